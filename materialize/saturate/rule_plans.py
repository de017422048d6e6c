"""The order in which the atoms of a DL-safe rule are matched."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from materialize.owl.axioms import BuiltinAtom, Variable
from materialize.owl.normal_form import THING, Comparison, Membership, Relation, RuleAtom, SafeRule
from materialize.read._terms import Terms
from materialize.read.spelling import iri_of

if TYPE_CHECKING:
    from materialize.owl.builtins import Builtin

Predicate: TypeAlias = tuple[type, int]
"""`Relation` and a role, or `Membership` and a class."""


class UnusableError(Exception):
    """A rule cannot be evaluated. The message says why."""


class Plan(NamedTuple):
    rule: SafeRule
    order: tuple[RuleAtom, ...]
    triggers: dict[Predicate, list[tuple[Relation | Membership, tuple[RuleAtom, ...]]]]
    """For a new fact: each atom that it can match, and the order of the other atoms."""


def builtin_of(atom: BuiltinAtom, terms: Terms) -> Builtin:
    from materialize.owl.builtins import BUILTINS

    if (builtin := BUILTINS.get(iri_of(terms[atom.builtin]))) is None or not atom.arguments:
        raise UnusableError(f"the built-in {terms[atom.builtin]} is not supported")
    return builtin


def plan(rule: SafeRule, terms: Terms) -> Plan:
    if any(isinstance(atom, BuiltinAtom) for atom in rule.head):
        raise UnusableError("it has a built-in in its head")
    # A variable that is only compared, or only in the head, ranges over all named individuals.
    bound = _variables(atom for atom in rule.body if not isinstance(atom, Comparison))
    free = [variable for variable in _variables(rule.body + rule.head) if variable not in bound]
    body = [*rule.body, *(Membership(THING, variable) for variable in free)]
    triggers = defaultdict(list)
    for position, atom in enumerate(body):
        if isinstance(atom, Relation | Membership):
            others = body[:position] + body[position + 1 :]
            triggers[type(atom), atom[0]].append((atom, _order(others, _variables([atom]), terms)))
    return Plan(rule, _order(body, {}, terms), triggers)


def _variables(atoms: Iterable[RuleAtom]) -> dict[Variable, None]:
    arguments = (a.arguments if isinstance(a, BuiltinAtom) else a[1:] for a in atoms)
    return {a: None for each in arguments for a in each if isinstance(a, Variable)}


def _order(
    atoms: list[RuleAtom], bound: dict[Variable, None], terms: Terms
) -> tuple[RuleAtom, ...]:
    """Tests first, then atoms that share a variable with those before."""

    def cost(atom: RuleAtom) -> int:
        variables = _variables([atom])
        unbound = [variable for variable in variables if variable not in bound]
        if isinstance(atom, BuiltinAtom):
            result, *inputs = atom.arguments
            computes = builtin_of(atom, terms).computes and unbound == [result]
            return 0 if not unbound else 3 if computes and result not in inputs else _NOT_YET
        if not unbound:
            return 0
        if isinstance(atom, Comparison):
            return 1 if atom.same and len(unbound) < len(variables) else _NOT_YET
        return 1 if len(unbound) < len(atom) - 1 else 2

    atoms, order = list(atoms), []
    while atoms:
        order.append(atoms.pop(min(range(len(atoms)), key=lambda i: cost(atoms[i]))))
        if cost(order[-1]) == _NOT_YET:
            raise UnusableError("a built-in has an argument that no other atom binds")
        bound = bound | _variables(order[-1:])
    return tuple(order)


_NOT_YET = 4
