"""Times contenders side by side: interleaved, by the median, and only once their results check."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from statistics import geometric_mean, median
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
MATERIALIZE = [sys.executable, "-m", "materialize"]
TIME_LIMIT = 600
_TIMED_OUT = 124


class Cost(NamedTuple):
    wall: float
    cpu: float
    megabytes: float = 0.0
    """Peak resident memory, or 0 for a call in this process."""
    stopped: bool = False

    def __str__(self) -> str:
        if self.stopped:
            return f"stopped at {self.wall:.3g} s"
        if not self.cpu:  # an allowance, and no measurement
            return ""
        memory = f", {self.megabytes:,.0f} MB" if self.megabytes else ""
        return f"{self.wall:.3g} s ({self.cpu:.3g} s CPU{memory})"


class Missing(Exception):
    """A contender is not installed, or has failed."""


class Unfinished(Missing):
    """A contender was stopped at its time limit."""

    def __init__(self, limit: float) -> None:
        super().__init__(f"not finished in {limit:g} s")
        self.limit = limit


class WrongResult(Exception):
    """A contender's time does not count."""


class Contender(NamedTuple):
    run: Callable[[], Cost]
    check: Callable[[], bool] = lambda: True
    """Whether the last run's result is right."""


def process(*command: object, output: Path | None = None, limit: float = TIME_LIMIT) -> Cost:
    """The cost of one whole process. Its standard output goes to `output`."""
    # A child starts with its parent's peak memory, so a small process does the starting.
    launcher = [sys.executable, "-S", str(Path(__file__).with_name("launcher.py"))]
    with tempfile.TemporaryDirectory() as folder, open(output or os.devnull, "wb") as stdout:
        figures = Path(folder, "figures")
        words = [*launcher, str(figures), str(limit), *map(str, command)]
        done = subprocess.run(words, stdout=stdout, stderr=subprocess.PIPE, cwd=ROOT, check=False)
        if done.returncode == _TIMED_OUT:
            raise Unfinished(limit)
        if done.returncode:
            last = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            raise Missing(last or f"exit status {done.returncode}")
        return Cost(*map(float, figures.read_text().split()))


def call(function: Callable[[], object]) -> Cost:
    """The cost of a call in this process."""
    wall, cpu = time.perf_counter(), time.process_time()
    function()
    return Cost(time.perf_counter() - wall, time.process_time() - cpu)


def seconds(allowance: float) -> Contender:
    return Contender(lambda: Cost(allowance, 0))


def peer(name: str, task: str, *inputs: Path, output: Path, limit: float = TIME_LIMIT) -> Cost:
    runner = SHARED / "tools" / "peers" / "peer"
    if not runner.exists():
        raise Missing("not installed")
    return process(runner, name, task, *inputs, "-o", output, limit=limit)


def race(
    contenders: Mapping[str, Contender], runs: int, *, stopping: bool = False
) -> dict[str, Cost | str]:
    """Each contender's median cost, or the reason why it has none.

    With `stopping`, one that does not finish is charged its time limit.
    """
    costs: dict[str, list[Cost]] = {name: [] for name in contenders}
    failures: dict[str, Cost | str] = {}
    for run in range(runs):
        for name, contender in list(contenders.items())[:: -1 if run % 2 else 1]:
            if name in failures:
                continue
            try:
                costs[name].append(contender.run())
                if not contender.check():
                    raise WrongResult
            except Missing as error:
                failures[name] = f"missing: {error}"
                if stopping and isinstance(error, Unfinished):
                    failures[name] = Cost(error.limit, error.limit, stopped=True)
            except WrongResult:
                failures[name] = "wrong result"
    return {name: failures.get(name) or combined(costs[name], median) for name in contenders}


def combined(costs: Iterable[Cost], mean: Callable[[Sequence[float]], float]) -> Cost:
    figures = list(zip(*costs, strict=True))[:3]
    return Cost(*(mean(values) if all(values) else 0 for values in figures))


class Comparison(NamedTuple):
    """One line of the results: a figure of ours over the same figure of a peer."""

    workload: str
    ours: Cost | str
    peer: str
    theirs: Cost | str
    most: float | None = None
    """The target for the ratio."""
    figure: str = "wall"
    parts: Sequence[Comparison] = ()
    """What it sums up."""

    @property
    def ratio(self) -> float | None:
        if isinstance(self.ours, str) or isinstance(self.theirs, str):
            return None
        return getattr(self.ours, self.figure) / getattr(self.theirs, self.figure)

    def cells(self) -> list[object]:
        ratio = "" if self.ratio is None else f"{self.ratio:.3g}"
        missed = self.most and self.ratio and self.ratio > self.most
        target = f"{self.most:.3g}{', **missed**' if missed else ''}" if self.most else ""
        ours, theirs = (
            f"{cost.megabytes:,.0f} MB" if self.figure == "megabytes" and ratio else cost
            for cost in (self.ours, self.theirs)
        )
        return [self.workload, ours, self.peer, theirs, ratio, target]


def compare(
    workload: str,
    ours: Contender,
    peer: str,
    theirs: Contender,
    most: float | None,
    runs: int,
    *,
    stopping: bool = False,
) -> Comparison:
    costs = race({"ours": ours, "theirs": theirs}, runs, stopping=stopping)
    return Comparison(workload, costs["ours"], peer, costs["theirs"], most)


def summary(
    title: str,
    rows: Sequence[Comparison],
    most: float,
    mean: Callable[[Sequence[float]], float] = geometric_mean,
) -> Comparison:
    """One line for many, unless one of them has no ratio: then that one."""
    if failed := [row for row in rows if row.ratio is None]:
        return failed[0]
    ours, theirs = ([row.ours for row in rows], [row.theirs for row in rows])
    ours, theirs = combined(ours, mean), combined(theirs, mean)
    return Comparison(title, ours, rows[0].peer, theirs, most, parts=rows)


def nearest_to_target(rows: Sequence[Comparison]) -> Comparison:
    worst = max(rows, key=lambda row: row.ratio / row.most if row.ratio else float("inf"))
    return worst._replace(workload=f"… the worst, {worst.workload}")


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """In Markdown, a row as soon as it is known."""
    for row in header, ["---"] * len(header):
        print("|", " | ".join(row), "|")
    for cells in rows:
        print("|", " | ".join(map(str, cells)), "|", flush=True)
    print()
