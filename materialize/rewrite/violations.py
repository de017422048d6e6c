"""The query that finds what contradicts the ontology, on the raw data."""

from __future__ import annotations

from collections import defaultdict

from materialize.owl.axioms import Unused
from materialize.query.certain.groups import Conjunction, any_of
from materialize.query.passes.balance import balance_lists
from materialize.query.printer import print_query
from materialize.query.syntax import (
    Call,
    Expression,
    Filter,
    Group,
    Operation,
    Query,
    Select,
    Values,
    Variable,
)
from materialize.query.tree import Names
from materialize.read.spelling import spell_literal
from materialize.rewrite.datalog import (
    CONFLICT,
    DIFFERENT_FROM,
    NOTHING,
    SAME_AS,
    Argument,
    Atom,
    Rule,
    X,
    variables_of,
)
from materialize.rewrite.doubts import unchecked_ranges
from materialize.rewrite.patterns import Writer
from materialize.rewrite.sparql import Rewriting
from materialize.rewrite.theory import Theory
from materialize.rewrite.unfolding import AllOf, AnyOf, Equal, Unfolder

RANGE = "the query does not test whether values lie in its data range"

_AXIOM, _INDIVIDUAL = Variable("axiom"), Variable("individual")
_ASSERTED = [
    Rule(Atom(NOTHING, (X,)), (Atom(DIFFERENT_FROM, (X, X)),), "owl:differentFrom"),
]


def violations(theory: Theory) -> Rewriting:
    """A row for each axiom and each individual at which it fails. As in DL-Lite, different names
    are taken to be different individuals, so two values of a functional property are a violation.
    """
    fresh = Names([_AXIOM, _INDIVIDUAL]).variable
    clash = NOTHING, 1
    unfolder, writer = Unfolder(theory, fresh), Writer(theory, fresh)
    by_axiom: dict[str, list[Conjunction]] = defaultdict(list)
    by_axiom["owl:Nothing"].append(writer.write(Atom(NOTHING, (_INDIVIDUAL,))))
    for rule in *theory.rules, *_ASSERTED:
        if rule.head.key not in (clash, (SAME_AS, 2), (CONFLICT, 2)):
            continue
        terms: dict[Argument, Argument] = {v: fresh() for v in variables_of(rule.body)}
        culprit = rule.head.arguments[0] if X not in terms else X
        terms |= {culprit: _INDIVIDUAL} if isinstance(culprit, Variable) else {}
        parts = unfolder.conjunction(atom.substitute(terms) for atom in rule.body).parts
        if AnyOf(()) not in parts:
            named = () if isinstance(culprit, Variable) else (Equal(_INDIVIDUAL, culprit),)
            tests = () if rule.head.key == clash else (_differ(rule.head.substitute(terms)),)
            pattern = writer.write(AllOf((*parts, *named)))
            by_axiom[rule.origin or "owl:Nothing"].append((*pattern, *tests))
    branches = [
        (any_of(patterns), Values((_AXIOM,), ((spell_literal(axiom),),)))
        for axiom, patterns in by_axiom.items()
    ]
    body = Select((_AXIOM, _INDIVIDUAL), Group((any_of(branches),)), distinct=True)
    query = Query("select", body, prefixes=tuple(theory.dataset.prefixes.items()))
    unused = [
        *theory.unused,
        *(Unused(axiom, why) for axiom, why in unfolder.unused.items()),
        *(Unused(axiom, RANGE) for axiom in unchecked_ranges(theory.signature)),
    ]
    return Rewriting(print_query(balance_lists(query, None)), unused, [])


def _differ(equality: Atom) -> Filter:
    """`=` is an error on literals that a store cannot compare."""
    pair: tuple[Expression, ...] = equality.arguments
    same = Call("COALESCE", (Operation("=", pair), Call("SAMETERM", pair)))
    return Filter(Operation("!", (same,)))
