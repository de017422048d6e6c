"""Semi-naive evaluation on DataFrames of facts, with equal names replaced by one of them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as f

from materialize.spark.components import components
from materialize.spark.plan import SAME, UNEQUAL_VALUE, Instance, Plan, Shape
from materialize.spark.workspace import Workspace, union

FACT = {"p": "int", "s": "string", "o": "string"}


class Rounds:
    def __init__(self, space: Workspace, plan: Plan) -> None:
        self._space = space
        self._plan = plan
        columns = dict.fromkeys(("p", "conclusion", "first", "second"), "int")
        self._inclusions = space.save(space.table(columns, plan.inclusions))
        self._known: list[DataFrame] = []
        self.predicates: set[int] = set()
        """Those that have a fact."""
        self.names: DataFrame | None = None
        """Each `name` that the facts no longer use, with the `least` one that stands for it."""
        self.count = 0

    def run(self, given: DataFrame) -> None:
        news = self._new(given, ())
        while True:
            recent = {row.p for row in news.select("p").distinct().collect()}
            if SAME in recent:
                news = self._merge(news)
                continue
            self._known.append(news)
            self.predicates |= recent
            if not (derived := list(self._derive(news, recent))):
                return
            self.count += 1
            news = self._new(
                union(frame for frame, _ in derived), (p for _, ps in derived for p in ps)
            )

    def facts(self, predicates: Iterable[int]) -> DataFrame:
        return _only(union(self._known), predicates)

    def _new(self, derived: DataFrame, heads: Iterable[int]) -> DataFrame:
        """With all that the rules without a join add, in one pass."""
        terms = f.array("s", "o")
        facts = derived.join(f.broadcast(self._inclusions), "p").select(
            f.col("conclusion").alias("p"),
            f.get(terms, f.col("first")).alias("s"),
            f.coalesce(f.get(terms, f.col("second")), f.lit("")).alias("o"),
        )
        has_literal = is_literal(f.col("s")) | is_literal(f.col("o"))
        unequal = f.when((f.col("p") == SAME) & has_literal, UNEQUAL_VALUE).otherwise(f.col("p"))
        facts = renamed(facts.withColumn("p", unequal), self.names, "s", "o")
        is_equality = f.col("p").isin(SAME, *self._plan.conflicts)
        facts = facts.where(~is_equality | (f.col("s") != f.col("o"))).distinct()
        if self._known:
            premises = set(heads)
            concluded = {q for p, q, *_ in self._plan.inclusions if p in premises}
            facts = facts.join(self.facts({*concluded, UNEQUAL_VALUE}), list(FACT), "left_anti")
        return self._space.save(facts.select(*FACT))

    def _merge(self, news: DataFrame) -> DataFrame:
        """Give each component one name. A fact that changes by that is new again."""
        space, is_same = self._space, f.col("p") == SAME
        merged = components(space, news.where(is_same).select("s", "o"))
        if self.names is None:
            self.names = merged
        else:
            earlier = renamed(self.names.toDF("old", "kept"), merged, "kept").select("old", "kept")
            self.names = space.save(merged.union(earlier))
        news = news.where(~is_same)
        if not self._known:
            return space.save(renamed(news, merged, "s", "o").distinct())
        known = union(self._known)
        unchanged = known
        for column in "s", "o":
            lost = merged.select(f.col("name").alias(column))
            unchanged = unchanged.join(lost, column, "left_anti")
        self._known = [space.save(unchanged.select(*FACT))]
        facts = renamed(known.union(news), merged, "s", "o").distinct()
        return space.save(facts.join(self._known[0], list(FACT), "left_anti"))

    def _derive(self, news: DataFrame, recent: set[int]) -> Iterator[tuple[DataFrame, list[int]]]:
        """For each shape of rule, and each premise that can be a new fact, one chain of joins."""
        for shape, instances in self._plan.joins.items():
            ready = [rule for rule in instances if self.predicates.issuperset(rule.body)]
            for position in range(len(shape.body)):
                if rules := [rule for rule in ready if rule.body[position] in recent]:
                    yield self._join(shape, rules, position, news), [rule.head for rule in rules]
                if len(self._known) == 1:  # every fact is new, so one position finds every match
                    break

    def _join(self, shape: Shape, rules: list[Instance], start: int, news: DataFrame) -> DataFrame:
        columns = {"head": "int"} | {f"p{n}": "int" for n in range(len(shape.body))}
        columns |= {f"c{n}": "string" for n in range(len(shape.head))}
        rows = ((rule.head, *rule.body, *rule.constants) for rule in rules)
        matches = f.broadcast(self._space.table(columns, rows))
        for position in _order(shape, start):
            predicates = (rule.body[position] for rule in rules)
            facts = _only(news, predicates) if position == start else self.facts(predicates)
            atom = _as_atom(facts, f"p{position}", shape.body[position])
            matches = matches.join(atom, [name for name in atom.columns if name in matches.columns])
        terms = [f.col(f"c{n}" if v is None else f"v{v}") for n, v in enumerate(shape.head)]
        return matches.select("head", *[*terms, f.lit("")][:2]).toDF(*FACT)


def is_literal(term: Column) -> Column:
    return term.startswith('"')


def renamed(frame: DataFrame, names: DataFrame | None, *columns: str) -> DataFrame:
    for column in columns if names is not None else ():
        assert names is not None
        joined = frame.join(names.toDF(column, "chosen"), column, "left")
        frame = joined.withColumn(column, f.coalesce("chosen", column)).select(*frame.columns)
    return frame


def _only(facts: DataFrame, predicates: Iterable[int]) -> DataFrame:
    # As one text: `isin` would make a call to the JVM for each number.
    return facts.where(f"p IN ({', '.join(map(str, sorted({-1, *predicates})))})")


def _as_atom(facts: DataFrame, predicate: str, variables: tuple[int, ...]) -> DataFrame:
    if len(set(variables)) < len(variables):
        facts, variables = facts.where(f.col("s") == f.col("o")), variables[:1]
    terms = (f.col(column).alias(f"v{v}") for column, v in zip("so", variables, strict=False))
    return facts.select(f.col("p").alias(predicate), *terms)


def _order(shape: Shape, start: int) -> list[int]:
    """Tests first, and a product only where nothing else is left."""
    order, bound = [start], set(shape.body[start])
    while left := [n for n in range(len(shape.body)) if n not in order]:
        order.append(
            min(
                left, key=lambda n: (bound.isdisjoint(shape.body[n]), len({*shape.body[n]} - bound))
            )
        )
        bound.update(shape.body[order[-1]])
    return order
