"""DL-safe rules, evaluated over the named individuals and the literals."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import TypeAlias

from materialize.errors import InputError
from materialize.limits import MAX_COMPUTED_VALUES, MAX_COMPUTING_ROUNDS
from materialize.owl.axioms import Argument, Axiom, BuiltinAtom, Variable
from materialize.owl.datatypes import Opaque
from materialize.owl.normal_form import (
    LITERAL,
    NOTHING,
    Comparison,
    Membership,
    Relation,
    RuleAtom,
    SafeRule,
)
from materialize.owl.roles import Role
from materialize.read._terms import HIDDEN
from materialize.saturate._individuals import Individuals
from materialize.saturate._witnesses import Witnesses
from materialize.saturate.data_values import DataValues
from materialize.saturate.program import Program
from materialize.saturate.rule_plans import Plan, Predicate, UnusableError, builtin_of, plan
from materialize.vocabulary import Term

Binding: TypeAlias = dict[Variable, Term]

MAYBE_DIFFERENT = "it asks whether individuals differ, which was decided from their classes alone"
UNKNOWN_VALUE = "a built-in met a literal whose value is unknown"


class SafeRules:
    def __init__(
        self, program: Program, witnesses: Witnesses, individuals: Individuals, values: DataValues
    ) -> None:
        self._program = program
        self._witnesses = witnesses
        self._individuals = individuals
        self._values = values
        self._plans: list[Plan] = []
        self._doubts: dict[Axiom, str] = {}
        self.violations: dict[Axiom, Binding] = {}
        """The rules with an empty head whose body holds."""
        self.different: dict[tuple[Term, Term], Axiom] = {}
        """The pairs that a rule's head declares to be different."""
        for rule in program.form.rules:
            try:
                self._plans.append(plan(rule, program.dataset.terms))
            except UnusableError as error:
                self._doubts[rule.origin] = str(error)
        self._most_values = len(values) + MAX_COMPUTED_VALUES + 2 * len(program.dataset.quads)
        self._computing_rounds = 0

    def doubts(self) -> Iterator[tuple[Axiom, str]]:
        yield from self._doubts.items()
        yield from self._undecided.items() if self._plans else ()

    def apply(self) -> bool:
        """Apply the rules until they add nothing by themselves. Returns whether they added any."""
        if not self._plans:
            return False
        self._start_round()
        known_values = len(self._values)
        for rule_plan in self._plans:
            self._fire(rule_plan.rule, rule_plan.order, {})
        while self._news:
            # The newest first: a rule that never ends then reaches the limit soonest.
            predicate, row = self._news.pop()
            for rule_plan in self._plans:
                for atom, rest in rule_plan.triggers.get(predicate, ()):
                    if (binding := self._bind(atom[1:], row, {})) is not None:
                        self._fire(rule_plan.rule, rest, binding)
        self._computing_rounds += len(self._values) > known_values
        return self._changed

    def _start_round(self) -> None:
        self._changed = False
        self._news: list[tuple[Predicate, tuple[Term, ...]]] = []
        self._undecided: dict[Axiom, str] = {}
        self._members = cache(self._read_members)
        self._premises_above = cache(self._find_premises_above)
        self._edges: dict[Role, dict[Term, dict[Term, None]]] = {}
        kind = self._program.dataset.terms.kind
        for role in {role for rule_plan in self._plans for role in rule_plan.rule.roles()}:
            for direction in role, role ^ 1:
                edges = self._edges[direction] = defaultdict(dict)
                for subject, object in self._individuals.pairs(direction):
                    if HIDDEN not in (kind(subject), kind(object)):
                        edges[subject][object] = None

    def _read_members(self, cls: int) -> dict[Term, None]:
        members = self._individuals.of_kinds(self._witnesses.with_type(cls))
        return {m: None for m in members if self._program.dataset.terms.kind(m) != HIDDEN}

    # Bodies

    def _fire(self, rule: SafeRule, body: tuple[RuleAtom, ...], binding: Binding) -> None:
        self._rule = rule
        for match in self._matches(body, binding):
            if not rule.head:
                self.violations.setdefault(rule.origin, match)
            for atom in rule.head:
                self._conclude(atom, match)

    def _matches(self, body: tuple[RuleAtom, ...], binding: Binding) -> Iterator[Binding]:
        if not body:
            yield binding
            return
        for extended in self._extensions(body[0], binding):
            if extended is not None:
                yield from self._matches(body[1:], extended)

    def _extensions(self, atom: RuleAtom, binding: Binding) -> list[Binding | None]:
        if isinstance(atom, BuiltinAtom):
            return self._solve(atom, binding)
        arguments = atom[1:]
        known = [self._look_up(argument, binding) for argument in arguments]
        rows: list[tuple[Term, ...]]
        match atom, known:
            case Membership(cls, _), [None]:
                rows = [(member,) for member in self._members(cls)]
            case Membership(cls, _), [int(member)]:
                return [binding] if self._is_member(member, cls) else []
            case Relation(role, _, _), [None, None]:
                rows = [(s, o) for s, objects in self._edges[role].items() for o in objects]
            case Relation(role, _, _), [int(subject), None]:
                rows = [(subject, object) for object in self._edges[role].get(subject, ())]
            case Relation(role, _, _), [None, int(object)]:
                rows = [(subject, object) for subject in self._edges[role ^ 1].get(object, ())]
            case Relation(role, _, _), [int(subject), int(object)]:
                return [binding] if object in self._edges[role].get(subject, ()) else []
            case Comparison(False, _, _), [int(first), int(second)]:
                return [binding] if self._differ(first, second) else []
            case _:
                rows = [(term, term) for term in set(known) if term is not None]
        return [self._bind(arguments, row, binding) for row in rows]

    def _look_up(self, argument: Argument, binding: Binding) -> Term | None:
        if isinstance(argument, Variable):
            return binding.get(argument)
        if self._values.is_literal(argument):
            self._values.value(argument)
        return self._individuals.representative(argument)

    def _bind(
        self, arguments: tuple[Argument, ...], row: tuple[Term, ...], binding: Binding
    ) -> Binding | None:
        binding = dict(binding)
        for argument, term in zip(arguments, row, strict=True):
            if isinstance(argument, Variable):
                binding.setdefault(argument, term)
            if self._look_up(argument, binding) != term:
                return None
        return binding

    def _is_member(self, term: Term, cls: int) -> bool:
        if self._values.is_literal(term) and (cls == LITERAL or cls in self._values.spaces):
            return cls == LITERAL or bool(
                self._values.spaces[cls].contains(self._values.value(term))
            )
        return term in self._members(cls)

    def _solve(self, atom: BuiltinAtom, binding: Binding) -> list[Binding | None]:
        terms = [self._look_up(argument, binding) for argument in atom.arguments]
        if not all(term is None or self._values.is_literal(term) for term in terms):
            return []
        arguments = [None if term is None else self._values.value(term) for term in terms]
        if any(isinstance(argument, Opaque) for argument in arguments):
            self._undecided[self._rule.origin] = UNKNOWN_VALUE
        results = builtin_of(atom, self._program.dataset.terms).solve(arguments)
        if terms[0] is not None:
            return [binding for _ in results]
        find = self._individuals.representative
        literals = [find(self._values.literal(value)) for value in results]
        if len(self._values) > self._most_values or self._computing_rounds > MAX_COMPUTING_ROUNDS:
            raise InputError(
                f"{self._program.renderer.axiom(self._rule.origin)}: this rule keeps computing new "
                f"values, past the limit of {MAX_COMPUTED_VALUES:,} values or "
                f"{MAX_COMPUTING_ROUNDS} rounds. Add a condition that stops it."
            )
        return [self._bind(atom.arguments[:1], (literal,), binding) for literal in literals]

    def _differ(self, first: Term, second: Term) -> bool:
        if first == second:
            return False
        if self._values.is_literal(first) or self._values.is_literal(second):
            return self._values.are_distinct(first, second)
        if (first, second) in self.different or (second, first) in self.different:
            return True
        witnesses, kind = self._witnesses, self._individuals.kind
        both = witnesses.with_seed(witnesses.seed(kind(first)) + witnesses.seed(kind(second)))
        witnesses.saturate()
        if not (differ := witnesses.has_type(both, NOTHING)):
            self._undecided[self._rule.origin] = MAYBE_DIFFERENT
        return differ

    # Heads

    def _conclude(self, atom: RuleAtom, binding: Binding) -> None:
        assert not isinstance(atom, BuiltinAtom)
        terms = [binding[a] if isinstance(a, Variable) else a for a in atom[1:]]
        known = [self._look_up(argument, binding) for argument in atom[1:]]
        match atom, known:
            case Membership(cls, _), [int(member)]:
                if self._individuals.tell(member, [cls]):
                    self._changed = True
                    self._record_member(cls, member)
            case Relation(role, _, _), [int(subject), int(object)]:
                if self._individuals.relate(terms[0], role, terms[1]):
                    self._changed = True
                    self._record_edge(role, subject, object)
            case Comparison(same, _, _), [int(first), int(second)]:
                if self._values.is_literal(first) or self._values.is_literal(second):
                    if self._values.are_distinct(first, second) if same else first == second:
                        self.violations.setdefault(self._rule.origin, binding)
                elif same:
                    self._changed |= self._individuals.merge(first, second)
                elif (first, second) not in self.different:
                    self.different[first, second] = self._rule.origin
                    self._changed = True

    def _record_member(self, cls: int, member: Term) -> None:
        for sup in self._premises_above(cls):
            if member not in self._members(sup):
                self._members(sup)[member] = None
                self._news.append(((Membership, sup), (member,)))

    def _find_premises_above(self, cls: int) -> list[int]:
        witness = self._witnesses.with_seed([cls])
        self._witnesses.saturate()
        return sorted(self._program.form.classes_in_rules() & {*self._witnesses.types(witness)})

    def _record_edge(self, role: Role, subject: Term, object: Term) -> None:
        for sup in self._program.form.roles.above(role) & self._edges.keys():
            if object not in self._edges[sup][subject]:
                self._edges[sup][subject][object] = self._edges[sup ^ 1][object][subject] = None
                self._news.append(((Relation, sup), (subject, object)))
                self._news.append(((Relation, sup ^ 1), (object, subject)))
