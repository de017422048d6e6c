"""A Spark session, and the folder in which it keeps what each step has computed."""

from __future__ import annotations

import json
import os
import re
import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import reduce
from itertools import count
from pathlib import Path

from py4j.protocol import Py4JError
from pyspark import SparkContext
from pyspark.errors import PySparkException
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as f

from materialize.errors import InputError, MaterializeError

_ON_THIS_MACHINE = re.compile(r"local(\[.*\])?|spark://(localhost|127\.0\.0\.1):\d+")
_LOOPBACK = "127.0.0.1"
_SETTINGS: dict[str, bool | float | int | str | None] = {
    "spark.log.level": "OFF",
    "spark.ui.showConsoleProgress": False,
    "spark.python.sql.dataFrameDebugging.enabled": False,
    # A broadcast goes through the driver, and IRIs compress so well that any data looks small.
    "spark.sql.autoBroadcastJoinThreshold": -1,
}


class Workspace:
    """A step's result is written as Parquet. That ends its lineage, and outlives an executor."""

    def __init__(self, session: SparkSession, folder: Path) -> None:
        self.session = session
        self._folder = folder
        self._steps = count()

    def save(self, frame: DataFrame) -> DataFrame:
        path = self._folder / str(next(self._steps))
        frame.write.parquet(location(path))
        return self.session.read.schema(frame.schema).parquet(pattern(path))

    def table(self, columns: dict[str, str], rows: Iterable[Sequence[object]]) -> DataFrame:
        """Rows from the driver. `createDataFrame` would start Python on the executors."""
        text = json.dumps([dict(zip(columns, row, strict=True)) for row in rows])
        fields = ", ".join(f"{name}: {kind}" for name, kind in columns.items())
        parsed = f.from_json(f.lit(text), f"array<struct<{fields}>>")
        return self.session.range(1, numPartitions=1).select(f.inline(parsed))


def union(frames: Iterable[DataFrame]) -> DataFrame:
    return reduce(lambda first, second: first.union(second), frames)


def location(path: Path) -> str:
    return "file:///" + path.absolute().as_posix().lstrip("/")


def pattern(path: Path) -> str:
    """Spark reads globs, and this one matches the path alone."""
    return re.sub(r"[][{}*?\\]", r"\\\g<0>", location(path))


@contextmanager
def workspace(master: str, folder: Path) -> Iterator[Workspace]:
    if not (shutil.which("java") or os.environ.get("JAVA_HOME")):
        raise InputError("--engine spark needs Java. Install Java 17 or later, or set JAVA_HOME.")
    try:
        with _session(master) as session:
            yield Workspace(session, folder)
    except (PySparkException, Py4JError) as error:
        cause = str(getattr(error, "java_exception", error)).strip()
        raise MaterializeError(f"Spark failed: {_without_stack(cause)}") from None
    finally:
        _end_java()
        shutil.rmtree(folder, ignore_errors=True)


def _end_java() -> None:
    """It ends when its input does. pyspark would leave it to outlive this process."""
    gateway = SparkContext._gateway
    if gateway and (java := gateway.proc):
        gateway.shutdown()
        java.communicate()
        SparkContext._gateway = SparkContext._jvm = None


def _session(master: str) -> SparkSession:
    builder = SparkSession.builder.master(master).appName("materialize").config(map=_SETTINGS)
    if is_here := _ON_THIS_MACHINE.fullmatch(master):
        os.environ.setdefault("SPARK_LOCAL_IP", _LOOPBACK)
        os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
        builder = builder.config("spark.ui.enabled", "false")
        builder = builder.config("spark.driver.host", _LOOPBACK)
    session = builder.getOrCreate()
    if is_here and not session.sparkContext.getConf().contains("spark.sql.shuffle.partitions"):
        cores = session.sparkContext.defaultParallelism
        session.conf.set("spark.sql.shuffle.partitions", str(2 * cores))
    return session


def _without_stack(message: str) -> str:
    lines = [line for line in message.splitlines() if line.strip() and not line[0].isspace()]
    return " ".join(dict.fromkeys(lines[:1] + lines[-1:]))
