"""Modules by syntactic ⊥-locality (Cuenca Grau, Horrocks, Kazakov and Sattler 2008).

An axiom is *local* if it holds once every name outside a signature is empty. The others form a
module, which has every justification of what follows about that signature.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from materialize import vocabulary as v
from materialize.owl import axioms as ax
from materialize.owl.traversal import names
from materialize.vocabulary import Term

Watched: TypeAlias = tuple[Term, ...] | None
"""The names whose being empty makes a condition true, or None if it is not true."""

_NEVER_EMPTY = (
    *(v.OWL_THING, v.OWL_SAME_AS, v.OWL_DIFFERENT_FROM),
    *(v.OWL_TOP_OBJECT_PROPERTY, v.OWL_TOP_DATA_PROPERTY),
)


class Modules:
    """A local axiom is looked at again only when a name that it watches joins the signature."""

    def __init__(self, axioms: Sequence[ax.Axiom]) -> None:
        self._axioms = axioms
        self._watchers: dict[Term, list[int]] = defaultdict(list)
        self._global: list[int] = []
        signature = _Signature()
        for number, axiom in enumerate(axioms):
            if (watched := signature.local(axiom)) is None:
                self._global.append(number)
            for name in watched or ():
                self._watchers[name].append(number)

    def of(self, seeds: Iterable[Term]) -> list[int]:
        """The positions of the module's axioms, in the order in which the seeds reach them."""
        signature = _Signature()
        module: dict[int, None] = {}
        later: dict[Term, list[int]] = defaultdict(list)
        queue = signature.add(seeds)
        for number in self._global:
            module[number] = None
            queue += signature.add(_implied_names(self._axioms[number]))
        for name in queue:
            for number in dict.fromkeys((*self._watchers.get(name, ()), *later.pop(name, ()))):
                if number in module:
                    continue
                axiom = self._axioms[number]
                if (watched := signature.local(axiom)) is None:
                    module[number] = None
                    queue += signature.add(_implied_names(axiom))
                for other in watched or ():
                    later[other].append(number)
        return list(module)


def _implied_names(axiom: ax.Axiom) -> list[Term]:
    """A disjointness of names stays true when some of them are emptied."""
    if isinstance(axiom, ax.DisjointClasses):
        return names([operand for operand in axiom.operands if not isinstance(operand, int)])
    return names(axiom)


class _Signature:
    def __init__(self) -> None:
        self._names: set[Term] = set(_NEVER_EMPTY)
        self._known: dict[tuple[int, bool], Watched] = {}
        """By identity, since expressions share their parts."""

    def add(self, terms: Iterable[Term]) -> list[Term]:
        """Returns those that are new."""
        new = [term for term in dict.fromkeys(terms) if term not in self._names]
        self._names.update(new)
        return new

    def local(self, axiom: ax.Axiom) -> Watched:
        self._known.clear()
        empty, full, absent = self._empty, self._full, self._absent
        match axiom:
            case ax.SubClassOf():
                watched = empty(axiom.sub)
                return full(axiom.sup) if watched is None else watched
            case ax.EquivalentClasses(first, second):
                return _all((empty(first), empty(second)))
            case ax.DisjointClasses(classes):
                return _all_but_one(list(map(empty, classes)))
            case ax.DisjointProperties(properties):
                return _all_but_one(list(map(absent, properties)))
            case ax.EquivalentProperties(first, second):
                return _all((absent(first), absent(second)))
            case ax.HasKey(cls, properties):
                return _any((empty(cls), *map(absent, properties)))
            case ax.PropertyChain(chain):
                return _any(map(absent, chain))
            case ax.Rule(body):
                return _any(map(self._unmatched, body))
            case ax.SubPropertyOf(prop) | ax.NegativeAssertion(prop):
                return absent(prop)
            case ax.Domain(prop, filler) | ax.Range(prop, filler):
                return _any((absent(prop), full(filler)))
        if isinstance(axiom, ax.Reflexive | ax.Assertion):
            return None
        return absent(axiom.property)

    def _unmatched(self, atom: ax.Atom) -> Watched:
        if isinstance(atom, ax.ClassAtom):
            return self._empty(atom.filler)
        return self._absent(atom.property) if isinstance(atom, ax.PropertyAtom) else None

    def _absent(self, name: int) -> Watched:
        return None if abs(name) in self._names else (abs(name),)

    def _empty(self, filler: ax.Filler) -> Watched:
        if isinstance(filler, int):
            return () if filler == v.OWL_NOTHING else self._absent(filler)
        return self._is(filler, empty=True)

    def _full(self, filler: ax.Filler) -> Watched:
        if isinstance(filler, int):
            return () if filler == v.OWL_THING else None
        return self._is(filler, empty=False)

    def _is(self, filler: ax.Filler, *, empty: bool) -> Watched:
        if (key := (id(filler), empty)) not in self._known:
            self._known[key] = self._decide(filler, empty)
        return self._known[key]

    def _decide(self, filler: ax.Filler, empty: bool) -> Watched:
        same, opposite = (self._empty, self._full) if empty else (self._full, self._empty)
        match filler:
            case ax.And() | ax.Or():
                one_is_enough = isinstance(filler, ax.And) == empty
                return (_any if one_is_enough else _all)(map(same, filler.operands))
            case ax.Not(operand):
                return opposite(operand)
            case ax.AtLeast(0):
                return None if empty else ()
            case ax.Some() | ax.AtLeast() if empty:
                return self._absent(filler.property) or same(filler.filler)
            case ax.HasSelf(prop) if empty:
                return self._absent(prop)
            case ax.Only() if not empty:
                return self._absent(filler.property) or same(filler.filler)
            case ax.AtMost() if not empty:
                return self._absent(filler.property) or opposite(filler.filler)
        return None


def _any(conditions: Iterable[Watched]) -> Watched:
    return next((watched for watched in conditions if watched is not None), None)


def _all(conditions: Iterable[Watched]) -> Watched:
    found: dict[Term, None] = {}
    for watched in conditions:
        if watched is None:
            return None
        found.update(dict.fromkeys(watched))
    return tuple(found)


def _all_but_one(conditions: list[Watched]) -> Watched:
    if None in conditions:
        conditions.remove(None)
    return _all(conditions)
