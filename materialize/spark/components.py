"""Connected components, by the alternating algorithm of Kiveris et al. (2014)."""

from __future__ import annotations

from pyspark.sql import DataFrame
from pyspark.sql import functions as f

from materialize.spark.workspace import Workspace


def components(space: Workspace, pairs: DataFrame) -> DataFrame:
    """Each `name` that is not the least of its component, with that `least` one."""
    first, second = pairs.columns
    edges = space.save(_edges(pairs.select(f.greatest(first, second), f.least(first, second))))
    while not _are_stars(edges):
        edges = space.save(_small_star(_large_star(edges)))
    return edges


def _edges(pairs: DataFrame) -> DataFrame:
    return pairs.toDF("name", "least").where(f.col("name") != f.col("least")).distinct()


def _with_minimum(edges: DataFrame) -> DataFrame:
    minima = edges.groupBy("name").agg(f.min("least").alias("minimum"))
    return edges.join(minima, "name")


def _large_star(edges: DataFrame) -> DataFrame:
    """Each node hands its greater neighbours to the least node that it knows."""
    around = _with_minimum(edges.union(edges.select("least", "name")))
    greater = around.where(f.col("least") > f.col("name"))
    return _edges(greater.select("least", f.least("minimum", "name")))


def _small_star(edges: DataFrame) -> DataFrame:
    """Each node hands itself and its lesser neighbours to the least of them."""
    around = _with_minimum(edges)
    return _edges(around.select(f.explode(f.array("name", "least")), "minimum"))


def _are_stars(edges: DataFrame) -> bool:
    ends = edges.select("name").union(edges.select("least").distinct())
    return ends.groupBy("name").count().where(f.col("count") > 1).isEmpty()
