"""What is wrong with the data: its clashes, and the axioms in it that the driver never saw."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import cast

from pyspark.sql import DataFrame
from pyspark.sql import functions as f

from materialize import vocabulary as names
from materialize.owl.axioms import DataRange, Unused
from materialize.owl.datatypes import Opaque, ValueSpace, value_of, value_space
from materialize.owl.mapping import reserved
from materialize.query.syntax import TYPE
from materialize.read._terms import Terms
from materialize.rewrite.datalog import Key
from materialize.rewrite.theory import Theory
from materialize.saturate.data_values import UNKNOWN_VALUES
from materialize.spark.plan import Plan
from materialize.spark.rounds import Rounds, is_literal
from materialize.vocabulary import Term

IN_THE_DATA = "it is in the data, and only the ontology is compiled. Move it there"

_MOST_CLASHES = 100
_AXIOM_PREDICATES = {
    *reserved.AXIOM_PREDICATES,
    *reserved.CONSTRUCTORS,
    names.OWL_SOURCE_INDIVIDUAL,
    names.SWRL_HEAD,
} - {names.OWL_DIFFERENT_FROM}
_AXIOM_CLASSES = *reserved.OBJECT_CHARACTERISTICS, names.OWL_FUNCTIONAL_PROPERTY


class _Spellings(dict[Term, str]):
    """Keeps the terms that are looked up in it."""

    def __init__(self, terms: Terms) -> None:
        self._terms = terms

    def __missing__(self, term: Term) -> str:
        return self.setdefault(term, self._terms[term])


class Range:
    """A data range that can be sent to an executor, which a value space and a term table cannot."""

    def __init__(self, data_range: DataRange, terms: Terms, axiom: str) -> None:
        value_space(data_range, cast(Terms, used := _Spellings(terms)))
        self._data_range, self._terms, self.axiom = data_range, dict(used), axiom

    def excludes(self, term: str) -> bool:
        return term.startswith('"') and self._space.contains(value_of(term)) is False

    @cached_property
    def _space(self) -> ValueSpace:
        return value_space(self._data_range, cast(Terms, self._terms))


def required_ranges(theory: Theory) -> dict[Key, Range]:
    """The data ranges that rules put values in."""
    signature, form = theory.signature, theory.program.form
    heads = {rule.head.key for rule in theory.rules if rule.body}
    return {
        key: Range(data_range, signature.terms, signature.describe(form.origins[cls]))
        for cls, data_range in form.data_ranges.items()
        if (key := signature.member(cls).key) in heads
    }


def clashes(theory: Theory, plan: Plan, rounds: Rounds) -> Iterator[str]:
    """Values are compared by Python on the executors, but only if there are any to compare."""
    if found := rounds.predicates.intersection(plan.clashes):
        for p, individual, _ in rounds.facts(found).head(_MOST_CLASHES):
            yield f"{individual} contradicts the ontology: {plan.clashes[p]}"
    if found := rounds.predicates.intersection(plan.conflicts):
        pairs = rounds.facts(found).where(f.col("s") < f.col("o"))
        differ = f.udf(_differ, "boolean", useArrow=False)
        for p, first, second in pairs.where(differ("s", "o")).head(_MOST_CLASHES):
            yield f"{first} and {second} differ, but must be one value: {plan.conflicts[p]}"
    ranges = {plan.numbers[key]: each for key, each in required_ranges(theory).items()}
    if found := rounds.predicates.intersection(ranges):
        outside = f.udf(lambda p, term: ranges[p].excludes(term), "boolean", useArrow=False)
        literals = rounds.facts(found).where(is_literal(f.col("s")))
        for p, literal, _ in literals.where(outside("p", "s")).head(_MOST_CLASHES):
            yield f"{literal} is outside a data range: {ranges[p].axiom}"


def unknown_values(plan: Plan, rounds: Rounds) -> Iterator[Unused]:
    if found := rounds.predicates.intersection(plan.conflicts):
        unknown = f.udf(lambda *pair: _differ(*pair) is None, "boolean", useArrow=False)
        for (p,) in rounds.facts(found).where(unknown("s", "o")).select("p").distinct().collect():
            yield Unused(plan.conflicts[p], UNKNOWN_VALUES)


def _differ(first: str, second: str) -> bool | None:
    values = [value_of(term) for term in (first, second) if term.startswith('"')]
    if len(values) < 2 or any(isinstance(value, Opaque) for value in values):
        return None
    return values[0] != values[1]


def axioms_in(triples: DataFrame, theory: Theory) -> Iterator[Unused]:
    """One example for each predicate or class of OWL that the triples use."""
    predicates = theory.program.structural_predicates.intersection(_AXIOM_PREDICATES)
    classes = () if theory.program.rdfs_only else _AXIOM_CLASSES
    words = [names.SPELLINGS[term] for term in (*predicates, *classes)]
    predicate, object = f.col("predicate"), f.col("object")
    word = f.when(predicate == TYPE, object).otherwise(predicate)
    ontologies = theory.dataset.quads.instances([names.OWL_ONTOLOGY]).get(names.OWL_ONTOLOGY, [])
    is_read = object.isin([theory.dataset.terms[term] for term in ontologies])
    is_import = (predicate == names.SPELLINGS[names.OWL_IMPORTS]) & ~is_read
    examples = triples.where(word.isin(words) | is_import).groupBy(word.alias("word"))
    for _, example in sorted(examples.agg(f.min(f.concat_ws(" ", *triples.columns))).collect()):
        yield Unused(example, IN_THE_DATA)
