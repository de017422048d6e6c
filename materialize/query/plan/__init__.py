"""Join order from the store's own counts, since Oxigraph keeps none."""

from dataclasses import replace

from materialize.query.compilation import Compilation
from materialize.query.plan.planner import Planner, Setting
from materialize.query.syntax import Query


def order_joins(query: Query, compilation: Compilation) -> Query:
    """Fix the order and the method of every join.

    Given   fewer departments than students
    Before  ?x a :Student . ?x :memberOf ?d . ?d a :Department
    After   ?d a :Department LATERAL { ?x :memberOf ?d } LATERAL { ?x a :Student }
    """
    planner = Planner(compilation.statistics, compilation.fresh)
    setting = Setting(once=True, to_the_end=query.form != "ask")
    return replace(query, body=planner.plan(query.body, setting).tree)
