"""From the triples of the data to the triples of the closure."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as f

from materialize.owl.axioms import Unused
from materialize.query.syntax import TYPE
from materialize.rewrite.datalog import SAME_AS, THING, is_helper
from materialize.rewrite.theory import Theory
from materialize.spark import faults
from materialize.spark.plan import SAME, Plan
from materialize.spark.rounds import FACT, Rounds, is_literal, renamed
from materialize.spark.triples import COLUMNS, read_triples
from materialize.spark.workspace import Workspace, union

_LEXICON = {"p": "int", "name": "string", "is_class": "boolean"}


class Closure(NamedTuple):
    asserted: DataFrame
    inferred: DataFrame
    clashes: list[str]
    unused: list[Unused]
    warnings: list[str]
    rounds: int


def closure(space: Workspace, theory: Theory, files: list[Path], *, skip_invalid: bool) -> Closure:
    own = space.save(space.table(COLUMNS, theory.facts()))
    asserted, unused, warnings = own, list(theory.unused), list[str]()
    if files:
        data, warnings = read_triples(space, files, skip_invalid=skip_invalid)
        asserted = space.save(own.union(data).distinct())
        unused += faults.axioms_in(asserted.join(own, list(COLUMNS), "left_anti"), theory)

    plan = Plan(theory, faults.required_ranges(theory))
    rounds = Rounds(space, plan)
    rounds.run(_facts(space, theory, plan, asserted))
    clashes = list(faults.clashes(theory, plan, rounds))
    unused += faults.unknown_values(plan, rounds)

    derived = _triples(space, plan, rounds)
    if rounds.names is not None:
        derived = _under_every_name(derived, asserted.where(_is_shared(theory)), rounds.names)
    derived = derived.where(~is_literal(f.col("subject"))).union(
        space.table(COLUMNS, theory.schema)
    )
    inferred = space.save(derived.distinct().join(asserted, list(COLUMNS), "left_anti"))
    return Closure(asserted, inferred, clashes, unused, warnings, rounds.count)


def _facts(space: Workspace, theory: Theory, plan: Plan, triples: DataFrame) -> DataFrame:
    """The triples that some rule reads."""
    rows = ((p, key[0], key[1] == 1) for key, p in plan.numbers.items() if not is_helper(key[0]))
    is_class = f.col("predicate") == TYPE
    keyed = triples.select(
        f.col("subject").alias("s"),
        f.when(is_class, "").otherwise(f.col("object")).alias("o"),
        f.when(is_class, f.col("object")).otherwise(f.col("predicate")).alias("name"),
        is_class.alias("is_class"),
    )
    facts = keyed.join(f.broadcast(space.table(_LEXICON, rows)), ["name", "is_class"])
    facts = facts.where((f.col("p") != SAME) | ~is_literal(f.col("o")))
    parts = [facts.select(*FACT), space.table(FACT, plan.facts)]
    if (THING, 1) in plan.numbers:
        individuals = _individuals(space, theory, triples)
        parts.append(individuals.select(f.lit(plan.numbers[THING, 1]), "s", f.lit("")))
    return union(parts)


def _individuals(space: Workspace, theory: Theory, triples: DataFrame) -> DataFrame:
    predicate, terms = f.col("predicate"), theory.dataset.terms
    typed = triples.where((predicate == TYPE) & ~f.col("object").isin(theory.reserved_classes))
    no_edges = {*theory.reserved_predicates, *theory.annotation_predicates} - {SAME_AS}
    edges = triples.where(~predicate.isin(sorted(no_edges)))
    ends = edges.select(f.explode(f.array("subject", "object")).alias("s"))
    schema = space.table({"s": "string"}, ([terms[term]] for term in theory.program.schema_terms))
    ends = ends.where(~is_literal(f.col("s"))).join(f.broadcast(schema), "s", "left_anti")
    return ends.union(typed.select("subject"))


def _triples(space: Workspace, plan: Plan, rounds: Rounds) -> DataFrame:
    rows = [(plan.numbers[key], key[0], key[1] == 1) for key in plan.shown]
    facts = rounds.facts(p for p, *_ in rows).join(f.broadcast(space.table(_LEXICON, rows)), "p")
    return facts.select(
        "s",
        f.when(f.col("is_class"), TYPE).otherwise(f.col("name")),
        f.when(f.col("is_class"), f.col("name")).otherwise(f.col("o")),
    ).toDF(*COLUMNS)


def _is_shared(theory: Theory) -> Column:
    """Whether an asserted triple also holds under the other names of its individuals."""
    predicate, cls = f.col("predicate"), f.col("object")
    is_named = cls.startswith("<") & ~cls.isin(*theory.reserved_classes, *theory.unshared_classes)
    return ~predicate.isin(theory.reserved_predicates) | ((predicate == TYPE) & is_named)


def _under_every_name(derived: DataFrame, asserted: DataFrame, names: DataFrame) -> DataFrame:
    everyone = names.union(names.select("least", "least").distinct())
    by_least = everyone.select("least", "name")
    is_type = f.col("predicate") == TYPE  # a class is not replaced, even if it is an individual too
    types = renamed(asserted.where(is_type), names, "subject").union(derived.where(is_type))
    edges = renamed(asserted.where(~is_type), names, "subject", "object")
    edges = edges.union(derived.where(~is_type))
    pairs = by_least.toDF("least", "subject").join(by_least.toDF("least", "object"), "least")
    same = pairs.where(f.col("subject") != f.col("object")).select(
        "subject", f.lit(SAME_AS), "object"
    )
    return union(
        [
            renamed(types.distinct(), by_least, "subject"),
            renamed(edges.distinct(), by_least, "subject", "object"),
            same,
        ]
    )
