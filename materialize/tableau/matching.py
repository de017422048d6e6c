"""Matches keys and DL-safe rules against the named individuals of a complete graph."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import NamedTuple, TypeAlias

from materialize.owl.axioms import Argument, BuiltinAtom
from materialize.owl.normal_form import Class, Comparison, Membership, Relation, RuleAtom, SafeRule
from materialize.owl.roles import Role
from materialize.saturate.rule_plans import builtin_of
from materialize.tableau._view import Atom, Node, View
from materialize.tableau.safe_axioms import Key, SafeAxioms
from materialize.tableau.values import Values

Binding: TypeAlias = dict[Argument, Class]
"""The nominal of an individual or a literal for each variable."""


class Lemma(NamedTuple):
    """The premises imply one of the heads."""

    premises: list[Atom]
    heads: list[Atom]


class Matcher:
    """Each method yields the instances that the graph does not satisfy."""

    def __init__(
        self, axioms: SafeAxioms, values: Values, view: View, check_time: Callable[[], None]
    ) -> None:
        self.names = {view.node(nominal): nominal for nominal in axioms.named}
        self._axioms, self._values, self._view = axioms, values, view
        self._check_time = check_time

    def members(self, atom: Class) -> list[Node]:
        return [node for node in self._view.holders(atom) if node in self.names]

    def match_key(self, key: Key) -> Iterator[Lemma]:
        """Two named members of the class that share a value for each role are equal."""
        view, names = self._view, self.names
        owners: dict[tuple[Node, ...], tuple[Node, list[Atom]]] = {}
        for node in self.members(key.atom):
            for row in product(*(self._neighbours(node, role).items() for role in key.roles)):
                values = tuple(value for value, _ in row)
                premises = [
                    view.membership(node, key.atom),
                    *(f for _, facts in row for f in facts),
                ]
                premises += [view.membership(n, names[n]) for n in (node, *values) if n in names]
                first, earlier = owners.setdefault(values, (node, premises))
                if first != node:
                    yield Lemma(earlier + premises, [view.equality(first, node)])

    def match_rule(self, rule: SafeRule) -> Iterator[Lemma]:
        """x ≠ y in the body is x ≈ y in the head."""
        differences = [a for a in rule.body if isinstance(a, Comparison) and not a.same]
        unless = [atom._replace(same=True) for atom in differences]
        body = [a for a in rule.body if not isinstance(a, Comparison) or a.same]
        for binding, premises in self._join(body, rule):
            for head in [[atom] for atom in rule.head] or [[]]:
                heads = [self._ground(atom, binding) for atom in (*head, *unless)]
                if not any(atom is None or self._view.holds(atom) for atom in heads):
                    facts = [*premises, *self._identities(binding)]
                    yield Lemma(facts, [atom for atom in heads if atom is not None])

    def _join(
        self, body: Sequence[RuleAtom], rule: SafeRule
    ) -> Iterator[tuple[Binding, list[Atom]]]:
        atoms = rule.body + rule.head
        arguments = (a.arguments if isinstance(a, BuiltinAtom) else a[1:] for a in atoms)
        constants: Binding = {
            a: self._axioms.nominal(a) for each in arguments for a in each if isinstance(a, int)
        }
        stack: list[tuple[int, Binding, list[Atom]]] = [(0, constants, [])]
        while stack:
            self._check_time()
            done, binding, premises = stack.pop()
            if done == len(body):
                yield binding, premises
                continue
            for new, facts in self._solve(body[done], binding):
                stack.append((done + 1, binding | new, premises + facts))

    def _solve(self, atom: RuleAtom, binding: Binding) -> Iterator[tuple[Binding, list[Atom]]]:
        """The new bindings under which an atom holds, and the facts that make it hold."""
        match atom:
            case Membership(cls, argument) if self._values.is_data(cls):
                literals = [binding[argument]] if argument in binding else self._values.nominals()
                yield from (({argument: n}, []) for n in literals if self._values.is_in(n, cls))
            case Membership(cls, argument):
                for node in self._nodes(argument, binding) or self.members(cls):
                    if self._view.holds(fact := self._view.membership(node, cls)):
                        yield self._bind({argument: node}, binding), [fact]
            case Relation(role, subject, object):
                yield from self._solve_relation(role, subject, object, binding)
            case Comparison(_, first, second):
                nodes = {*self._nodes(first, binding), *self._nodes(second, binding)}
                if len(nodes) == 1:
                    known = binding[first if first in binding else second]
                    yield {a: known for a in (first, second) if a not in binding}, []
            case BuiltinAtom(_, (result, *_) as arguments):
                builtin = builtin_of(atom, self._axioms.terms)
                nominals = self._values.apply(builtin, [binding.get(a) for a in arguments])
                yield from (({result: nominal}, []) for nominal in nominals)

    def _solve_relation(
        self, role: Role, subject: Argument, object: Argument, binding: Binding
    ) -> Iterator[tuple[Binding, list[Atom]]]:
        if subject not in binding and object in binding and role not in self._axioms.marks:
            role, subject, object = role ^ 1, object, subject
        for node in self._nodes(subject, binding) or self.names:
            wanted = [node] if subject == object else self._nodes(object, binding)
            for other, facts in self._neighbours(node, role).items():
                if self._name(other) is not None and (not wanted or other in wanted):
                    yield self._bind({subject: node, object: other}, binding), facts

    def _ground(self, atom: RuleAtom, binding: Binding) -> Atom | None:
        """The atom of the graph for an atom of a head, or None if it is trivial."""
        view = self._view
        assert not isinstance(atom, BuiltinAtom)
        node, *others = (view.node(binding[argument]) for argument in atom[1:])
        match atom:
            case Membership(cls, _):
                return view.membership(node, cls)
            case Relation(role, _, _):
                return view.edge(node, role, *others)
        if not atom.same:
            return view.membership(node, self._axioms.other_than(binding[atom.second]))
        return None if node in others else view.equality(node, *others)

    def _neighbours(self, node: Node, role: Role) -> dict[Node, list[Atom]]:
        """The named individuals and the data nodes that are related to a node, and why."""
        view = self._view
        if role not in self._axioms.marks:
            edges = view.neighbours(node, role).items()
            return {n: [edge] for n, edge in edges if n in self.names or view.is_data(n)}
        if node not in self.names:
            return {}
        mark = self._axioms.marks[role][self.names[node]]
        name = view.membership(node, self.names[node])
        return {n: [name, view.membership(n, mark)] for n in self.members(mark)}

    def _name(self, node: Node) -> Class | None:
        if node in self.names:
            return self.names[node]
        return self._values.literal_of(self._view.label(node)) if self._view.is_data(node) else None

    def _nodes(self, argument: Argument, binding: Binding) -> list[Node]:
        return [self._view.node(binding[argument])] if argument in binding else []

    def _bind(self, nodes: dict[Argument, Node], binding: Binding) -> Binding:
        names = {a: self._name(node) for a, node in nodes.items() if a not in binding}
        return {argument: name for argument, name in names.items() if name is not None}

    def _identities(self, binding: Binding) -> Iterator[Atom]:
        """The facts that tie nominals to their nodes. A literal just computed has no node yet."""
        facts = (self._view.membership(self._view.node(n), n) for n in binding.values())
        return filter(self._view.holds, facts)
