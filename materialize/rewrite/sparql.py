"""Rewrites a query into one that gives its certain answers on the raw data, in any store."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from materialize.limits import MAX_FOLDING_CHOICES
from materialize.owl.axioms import Unused
from materialize.query.certain.groups import MOST_SPELLED_OUT, Conjunction, any_of
from materialize.query.certain.remainders import SAME
from materialize.query.passes.balance import balance_lists
from materialize.query.passes.blank_nodes import with_variables
from materialize.query.passes.existentials import replace_patterns
from materialize.query.passes.paths import repair_paths
from materialize.query.passes.repairs import rename_local_variables
from materialize.query.printer import print_query
from materialize.query.scope import in_scope
from materialize.query.syntax import (
    TYPE,
    Basic,
    Element,
    Exists,
    Filter,
    Group,
    NegatedPath,
    Node,
    Select,
    TriplePattern,
    TripleTerm,
    Union,
    Variable,
)
from materialize.query.tree import Tree, blank_nodes, children, map_children, walk
from materialize.rewrite.datalog import SAME_AS, Argument, Atom
from materialize.rewrite.folding import Folder
from materialize.rewrite.patterns import NEVER, Writer, is_resource
from materialize.rewrite.theory import SCHEMA_PREDICATES, Theory
from materialize.rewrite.ucq import minimal_union
from materialize.rewrite.unfolding import AllOf, AnyOf, Equal, Formula, Unfolder, Walk

EQUALITY = (
    "it can make two names equal, which SPARQL cannot follow. "
    "That does no harm on data in which --violations finds nothing"
)
ASSERTED_EQUALITY = "SPARQL cannot follow it from one name to the other"


class Rewriting(NamedTuple):
    text: str
    unused: list[Unused]
    doubts: list[str]
    """What the query itself, and no axiom, is to blame for."""


def to_sparql(
    theory: Theory,
    text: str,
    base: str | None = None,
    name: str = "query",
    *,
    named_only: bool = False,
    ucq: bool = False,
) -> Rewriting:
    most = MAX_FOLDING_CHOICES if ucq else MOST_SPELLED_OUT
    folder = Folder(
        theory, text, base=base, name=name, named_only=named_only, most_spelled_out=most
    )
    rewriter = _Rewriter(theory, folder, ucq)
    query = replace_patterns(repair_paths(folder.query, folder.compilation), rewriter.rewrite)
    query = balance_lists(rename_local_variables(query, folder.compilation), None)
    lacking = (Unused(axiom, why) for axiom, why in rewriter.unfolder.unused.items())
    unused = [*theory.unused, *_equalities(theory), *lacking]
    return Rewriting(print_query(query), unused, list(dict.fromkeys(folder.doubts)))


def _equalities(theory: Theory) -> Iterator[Unused]:
    origins = (rule.origin for rule in theory.rules if rule.head.key == (SAME_AS, 2))
    yield from (Unused(origin, EQUALITY) for origin in dict.fromkeys(origins) if origin)
    if theory.asserts_equality:
        yield Unused("owl:sameAs", ASSERTED_EQUALITY)


class _Rewriter:
    def __init__(self, theory: Theory, folder: Folder, ucq: bool) -> None:
        self._theory = theory
        self._folder = folder
        self._ucq = ucq
        self._fresh = folder.fresh.variable
        self._writer = Writer(theory, self._fresh)
        self.unfolder = Unfolder(theory, self._fresh)

    def rewrite(self, pattern: Basic, existential: frozenset[Variable], distinct: bool) -> Element:
        known = len(self._folder.rules)
        folded = self._folder.fold(pattern, existential, distinct)
        self.unfolder.add(self._folder.rules[known:])
        shown = tuple(v for v in in_scope(pattern) if v not in existential)
        return (
            self._unfolded(folded, shown)
            if distinct and in_scope(pattern)
            else self._counted(folded)
        )

    def _counted(self, node: Tree) -> Tree:
        """A fact of the closure matches once, in however many ways the raw data imply it."""
        match node:
            case Basic(()):
                return node
            case Basic():
                columns = tuple(in_scope(node))
                pattern = with_variables(node, self._folder.fresh) if blank_nodes(node) else node
                unfolded = self._unfolded(pattern, columns)
                plain = Basic(_plain_triples(unfolded))
                if plain.triples and set(in_scope(plain)) == set(columns):
                    return plain
                if columns:
                    return Select(columns, unfolded, distinct=True)
                return Group((Filter(Exists(unfolded)),))
            case Select():
                return replace(node, where=self._unfolded(node.where, tuple(in_scope(node))))
            case Exists(pattern):
                return replace(node, pattern=self._unfolded(pattern, tuple(in_scope(pattern))))
        return map_children(node, self._counted)

    def _unfolded(self, pattern: Element, shown: tuple[Variable, ...]) -> Group:
        """The same solutions for the variables shown, each any number of times."""
        if self._ucq and (formula := self._formula(pattern)):
            union = minimal_union(formula, shown, self._fresh)
            branches = [self._writer.write(query) for query in union] or [NEVER]
            subjects = set.intersection(*(_subjects(Group(branch)) for branch in branches))
            tests = (is_resource(v) for v in shown if v in _subjects(pattern) - subjects)
            return Group((any_of(branches), *tests))
        if isinstance(pattern, Basic):
            return Group(self._basic(pattern))
        return _as_group(self._within(pattern))

    def _within(self, node: Tree) -> Tree:
        if isinstance(node, Group) and len(node.elements) == 1:
            return _as_group(self._within(node.elements[0]))
        if isinstance(node, Group) and all(isinstance(part, Basic) for part in node.elements):
            node = Basic(tuple(triple for part in children(node) for triple in part.triples))
        if isinstance(node, Basic):
            return Group(self._basic(node))
        return map_children(node, self._within)

    def _formula(self, pattern: Element) -> Formula | None:
        """None unless the pattern is made of joins and unions of atoms."""
        match pattern:
            case Basic(triples) if not any(map(_is_open, triples)):
                return self._conjunction(triples)
            case Group(parts) | Union(parts):
                formulas = tuple(filter(None, map(self._formula, parts)))
                if len(formulas) == len(parts):
                    return AllOf(formulas) if isinstance(pattern, Group) else AnyOf(formulas)
        return None

    def _basic(self, pattern: Basic) -> Conjunction:
        pattern = with_variables(pattern, self._folder.fresh)
        closed = tuple(triple for triple in pattern.triples if not _is_open(triple))
        others = (self._open(triple) for triple in pattern.triples if _is_open(triple))
        return (*self._writer.write(self._conjunction(closed)), *others)

    def _conjunction(self, triples: tuple[TriplePattern, ...]) -> AllOf:
        atoms, others = [], list[Formula]()
        for triple in triples:
            subject, predicate, object = _argument(triple.subject), triple[1], _argument(triple[2])
            if predicate == TYPE:
                atoms.append(Atom(str(object), (subject,)))
            elif isinstance(predicate, str):
                atoms.append(Atom(predicate, (subject, object)))
            elif predicate == SAME:
                others.append(Equal(subject, object))
            elif not isinstance(predicate, Variable):
                others.append(Walk(subject, self.unfolder.path(predicate), object))
        return AllOf((*self.unfolder.conjunction(atoms).parts, *others))

    def _open(self, triple: TriplePattern) -> Element:
        """A pattern that leaves its class or its property open matches each of them in turn."""
        subject, verb, object = triple
        options: list[Formula] = []
        if not (isinstance(subject, TripleTerm) or isinstance(object, TripleTerm)):
            for atom, tests in self._readings(subject, verb, object):
                if (formula := self.unfolder.conjunction([atom])) != AllOf((atom,)):
                    options.append(AllOf((*formula.parts, *tests)))
        derived = [self._writer.write(AnyOf(tuple(options)))] if options else []
        return any_of([(Basic((triple,)),), *derived])

    def _readings(
        self, subject: Argument, verb: object, target: Argument
    ) -> Iterator[tuple[Atom, list[Equal]]]:
        for predicate, arity in self._derived:
            name = TYPE if arity == 1 else predicate
            tests = [Equal(verb, name)] if isinstance(verb, Variable) else []
            if arity == 1 and isinstance(target, Variable):
                tests.append(Equal(target, predicate))
            elif arity == 1 and target != predicate:
                continue
            if not isinstance(verb, NegatedPath):
                if verb == name or isinstance(verb, Variable):
                    yield Atom(predicate, (subject, target)[:arity]), tests
                continue
            if name not in verb.forward and (verb.forward or not verb.backward):
                yield Atom(predicate, (subject, target)[:arity]), tests
            if verb.backward and name not in verb.backward and arity == 2:
                yield Atom(predicate, (target, subject)), []

    @cached_property
    def _derived(self) -> list[tuple[str, int]]:
        keys = dict.fromkeys(rule.head.key for rule in self._theory.rules)
        keys |= dict.fromkeys((predicate, 2) for predicate in sorted(SCHEMA_PREDICATES))
        return [key for key in keys if self._theory.is_shown(key)]


def _is_open(triple: TriplePattern) -> bool:
    subject, verb, object = triple
    return (
        isinstance(verb, Variable | NegatedPath)
        or (verb == TYPE and isinstance(object, Variable))
        or isinstance(subject, TripleTerm)
        or isinstance(object, TripleTerm)
    )


def _argument(node: Node) -> Argument:
    assert not isinstance(node, TripleTerm)
    return node


def _subjects(pattern: Element) -> set[Node]:
    return {node.subject for node in walk(pattern) if isinstance(node, TriplePattern)}


def _as_group(element: Element) -> Group:
    return element if isinstance(element, Group) else Group((element,))


def _plain_triples(element: Element) -> tuple[TriplePattern, ...]:
    """Its triple patterns, if it has nothing else."""
    if isinstance(element, Basic):
        return element.triples if all(type(t.predicate) is str for t in element.triples) else ()
    parts = list(map(_plain_triples, element.elements)) if isinstance(element, Group) else []
    return sum(parts, ()) if all(parts) else ()
