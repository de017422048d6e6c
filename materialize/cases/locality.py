"""Modules by ⊥-locality (Cuenca Grau, Horrocks, Kazakov and Sattler 2008).

An axiom is local if it holds once every name outside a signature is made empty. A model of the
other axioms is then a model of them all.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

from materialize import vocabulary as names
from materialize.cases.bounds import TOP_PROPERTIES
from materialize.owl import axioms as ax
from materialize.vocabulary import OWL_NOTHING, OWL_THING, Term

_NEVER_EMPTY = TOP_PROPERTIES | {OWL_THING, names.OWL_SAME_AS, names.OWL_DIFFERENT_FROM}


def signature(parts: Iterable[object]) -> set[Term]:
    """The classes and properties of some axioms or expressions."""
    found, seen, pending = set(), set(), list(parts)
    while pending:
        part = pending.pop()
        if type(part) is int:
            found.add(abs(part))
        elif id(part) not in seen:  # an expression may be shared many times over
            seen.add(id(part))
            pending += _parts(part)
    return found


def _parts(whole: object) -> Iterable[object]:
    match whole:
        case tuple():
            return whole
        case ax.AtLeast(_, prop, filler) | ax.AtMost(_, prop, filler):
            return prop, filler
        case ax.ClassAssertion(name) | ax.ClassAtom(name):
            return (name,)
        case ax.PropertyAssertion(name) | ax.NegativeAssertion(name) | ax.PropertyAtom(name):
            return (name,)
        case ax.OneOf() | ax.SameIndividual() | ax.DifferentIndividuals() | ax.BuiltinAtom():
            return ()
    fields = () if isinstance(whole, ax.DataRange) else whole.__match_args__  # type: ignore[attr-defined]
    return [getattr(whole, name) for name in fields]


class Modules:
    def __init__(self, axioms: list[ax.Axiom]) -> None:
        self._axioms = axioms

    def module(self, seed: Iterable[Term]) -> list[ax.Axiom]:
        """The axioms that bear on these names, in their order."""
        locality = _Locality(seed)
        module: dict[int, ax.Axiom] = {}
        pending = set(range(len(self._axioms)))
        while pending:
            position = pending.pop()
            axiom = self._axioms[position]
            if module.get(position) is not axiom and (part := locality.nonlocal_part(axiom)):
                module[position] = part
                used = self._signatures[position] if part is axiom else signature([part])
                for name in used - locality.names:
                    pending.update(self._uses[name])
                locality.names |= used
        return [module[position] for position in sorted(module)]

    @cached_property
    def _signatures(self) -> list[set[Term]]:
        return [signature([axiom]) for axiom in self._axioms]

    @cached_property
    def _uses(self) -> dict[Term, list[int]]:
        uses = defaultdict(list)
        for position, used in enumerate(self._signatures):
            for name in used:
                uses[name].append(position)
        return uses


class _Locality:
    def __init__(self, seed: Iterable[Term]) -> None:
        self.names = {*seed, *_NEVER_EMPTY}
        self._values: dict[int, bool | None] = {}

    def nonlocal_part(self, axiom: ax.Axiom) -> ax.Axiom | None:
        self._values.clear()
        if isinstance(axiom, ax.DisjointClasses):
            operands = tuple(cls for cls in axiom.operands if self._value(cls) is not False)
            whole = len(operands) == len(axiom.operands)
            return axiom if whole else ax.DisjointClasses(operands) if len(operands) > 1 else None
        return None if self._is_local(axiom) else axiom

    def _is_local(self, axiom: ax.Axiom) -> bool:
        value, is_empty = self._value, self._is_empty
        match axiom:
            case ax.SubClassOf(sub, sup):
                return value(sub) is False or value(sup) is True
            case ax.EquivalentClasses(first, second):
                return value(first) is not None and value(first) is value(second)
            case ax.EquivalentProperties(first, second):
                return is_empty(first) and is_empty(second)
            case ax.PropertyChain(chain):
                return any(map(is_empty, chain))
            case ax.DisjointProperties(properties):
                return sum(not is_empty(prop) for prop in properties) < 2
            case ax.HasKey(cls, properties):
                return value(cls) is False or any(map(is_empty, properties))
            case ax.Rule(body):
                return any(self._fails(body))
            case ax.Reflexive():
                return False
        return is_empty(getattr(axiom, axiom.__match_args__[0]))  # the property that it is about

    def _fails(self, body: Iterable[ax.Atom]) -> Iterator[bool]:
        for atom in body:
            if isinstance(atom, ax.ClassAtom):
                yield self._value(atom.filler) is False
            elif isinstance(atom, ax.PropertyAtom):
                yield self._is_empty(atom.property)

    def _is_empty(self, prop: ax.Property) -> bool:
        return abs(prop) not in self.names

    def _value(self, cls: ax.Filler) -> bool | None:
        """True if the expression now holds of everything, and False if of nothing."""
        if isinstance(cls, int):
            empty = cls == OWL_NOTHING or cls not in self.names
            return False if empty else True if cls == OWL_THING else None
        if id(cls) not in self._values:
            self._values[id(cls)] = self._evaluate(cls)
        return self._values[id(cls)]

    def _evaluate(self, cls: ax.Filler) -> bool | None:
        match cls:
            case ax.And(operands) | ax.Or(operands):
                values, decisive = set(map(self._value, operands)), isinstance(cls, ax.Or)
                return decisive if decisive in values else None if None in values else not decisive
            case ax.Not(operand):
                return None if (value := self._value(operand)) is None else not value
            case ax.AtLeast(0):
                return True
            case ax.Some(prop, filler) | ax.AtLeast(_, prop, filler):
                return False if self._is_empty(prop) or self._value(filler) is False else None
            case ax.Only(prop, filler):
                return self._is_empty(prop) or self._value(filler) or None
            case ax.AtMost(_, prop, filler):
                return self._is_empty(prop) or self._value(filler) is False or None
            case ax.HasSelf(prop):
                return False if self._is_empty(prop) else None
        return None
