"""What is wrong with the data: its clashes, and the axioms in it that the driver never saw."""

from __future__ import annotations

from collections.abc import Iterator

from pyspark.sql import DataFrame
from pyspark.sql import functions as f

from materialize import vocabulary as names
from materialize.owl.axioms import Unused
from materialize.owl.datatypes import Opaque, ValueSpace, value_of, value_space
from materialize.owl.mapping import reserved
from materialize.query.syntax import TYPE
from materialize.rewrite.datalog import Key
from materialize.rewrite.theory import Theory
from materialize.saturate.data_values import UNKNOWN_VALUES
from materialize.spark.plan import Plan
from materialize.spark.rounds import Rounds, is_literal

IN_THE_DATA = "it is in the data, and only the ontology is compiled. Move it there"

_MOST_CLASHES = 100
_AXIOM_PREDICATES = {
    *reserved.AXIOM_PREDICATES,
    *reserved.CONSTRUCTORS,
    names.OWL_SOURCE_INDIVIDUAL,
    names.SWRL_HEAD,
} - {names.OWL_DIFFERENT_FROM}
_AXIOM_CLASSES = *reserved.OBJECT_CHARACTERISTICS, names.OWL_FUNCTIONAL_PROPERTY


def required_ranges(theory: Theory) -> dict[Key, tuple[ValueSpace, str]]:
    """The data ranges that rules put values in, each with its axiom."""
    signature, form = theory.signature, theory.program.form
    heads = {rule.head.key for rule in theory.rules if rule.body}
    return {
        key: (value_space(data_range, signature.terms), signature.describe(form.origins[cls]))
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

        def is_outside(p: int, literal: str) -> bool:
            return literal.startswith('"') and ranges[p][0].contains(value_of(literal)) is False

        outside = f.udf(is_outside, "boolean", useArrow=False)
        literals = rounds.facts(found).where(is_literal(f.col("s")))
        for p, literal, _ in literals.where(outside("p", "s")).head(_MOST_CLASHES):
            yield f"{literal} is outside a data range: {ranges[p][1]}"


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
