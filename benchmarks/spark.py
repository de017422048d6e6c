"""The closure on Spark against the local engine's: whether it is the same, and what it costs.

python -m benchmarks.spark [--universities 10] [--data lubm|families] [--master local|standalone]
"""

from __future__ import annotations

import os
import re
import resource
import socket
import subprocess
import sys
import tempfile
import time
from argparse import ArgumentParser
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from importlib.util import find_spec
from pathlib import Path
from random import Random

from benchmarks.data import TYPE, lubm, scratch, written
from benchmarks.harness import MATERIALIZE, ROOT, Missing, print_table, process

LOOPBACK = "127.0.0.1"
TIME_LIMIT = 3600

_FAMILY = """@prefix : <http://example.org/> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:mother a owl:FunctionalProperty ; rdfs:subPropertyOf :parent ; rdfs:range :Woman .
:parent rdfs:subPropertyOf :ancestor ; owl:inverseOf :child ; rdfs:domain :Person .
:ancestor a owl:TransitiveProperty .
:grandparent owl:propertyChainAxiom ( :parent :parent ) .
:mailbox a owl:InverseFunctionalProperty .
:Mother owl:equivalentClass [ owl:intersectionOf
    ( :Woman [ owl:onProperty :child ; owl:someValuesFrom :Person ] ) ] .
"""


def families(count: int) -> tuple[Path, Path]:
    """Family trees in which people have several names, which only reasoning brings together."""

    def lines() -> Iterator[str]:
        choose, base = Random(0).randrange, "<http://example.org/"
        for family in range(count):
            for member in range(1, 8):
                me, mother = (f"{base}f{family}-{n}" for n in (member, 2 * member))
                yield f'{me}> {TYPE} {base}Person> .\n{me}> {base}name> "{member}" .\n'
                yield f"{me}> {base}mother> {mother}> .\n"
                yield f"{me}> {base}parent> {base}f{family}-{2 * member + 1}> .\n"
                yield [
                    f"{me}> <http://www.w3.org/2002/07/owl#sameAs> {me}-alias> .\n",
                    f"{me}> {base}mailbox> {me}-box> .\n{me}-b> {base}mailbox> {me}-box> .\n"
                    f"{me}-b> {base}mother> {mother}-c> .\n",
                    "",
                ][choose(3)]

    return written("family.ttl", lambda: iter([_FAMILY])), written(f"families{count}.nt", lines)


@contextmanager
def standalone_cluster() -> Iterator[str]:
    """A master and two workers of one core each, all on loopback."""
    spec = find_spec("pyspark")
    assert spec and spec.origin
    launch = str(Path(spec.origin).with_name("bin") / "spark-class")
    with socket.create_server((LOOPBACK, 0)) as probe:
        port = probe.getsockname()[1]
    url, common = f"spark://{LOOPBACK}:{port}", ["--host", LOOPBACK, "--webui-port", "0"]
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        settings = Path(folder, "spark.conf")
        settings.write_text("spark.master.rest.enabled false\nspark.ui.enabled false\n")
        environment = os.environ | {"SPARK_LOCAL_IP": LOOPBACK, "PYSPARK_PYTHON": sys.executable}
        environment |= {"SPARK_DAEMON_MEMORY": "256m", "PYTHONPATH": str(ROOT)}

        def start(daemon: str, *arguments: str) -> None:
            command = [launch, f"org.apache.spark.deploy.{daemon}", *common]
            command += ["--properties-file", str(settings), *arguments]
            quiet = subprocess.DEVNULL
            child = subprocess.Popen(command, env=environment, stdout=quiet, stderr=quiet)
            stack.enter_context(child)
            stack.callback(child.terminate)

        start("master.Master", "--port", str(port))
        _await(port)
        for number in range(2):
            start("worker.Worker", "-c", "1", "-m", "1g", "-d", f"{folder}/{number}", url)
        yield url


def _await(port: int) -> None:
    for _ in range(300):
        with socket.socket() as probe:
            if probe.connect_ex((LOOPBACK, port)) == 0:
                return
        time.sleep(1)
    raise Missing("Spark's master did not start")


def fingerprint(files: Iterable[Path]) -> tuple[int, int]:
    """The number of lines and a digest, whatever their order and their blank nodes' labels."""
    count = digest = 0
    for file in files:
        with file.open("rb") as stream:
            for line in stream:
                count += 1
                digest += hash(re.sub(rb"_:\S+", b"_:", line) if b"_:" in line else line)
    return count, digest


def rows(inputs: dict[str, tuple[Path, Path]], masters: list[str]) -> Iterator[list[object]]:
    file, folder = scratch("closure.nt"), scratch("closure-parts")
    for name, sources in inputs.items():
        local = process(*MATERIALIZE, "run", *sources, "-o", file)
        expected = fingerprint([file])
        yield [name, "local engine", f"{expected[0]:,}", "", *_seconds(local.wall, local.cpu)]
        for master in masters:
            with nullcontext("local[2]") if master == "local" else standalone_cluster() as url:
                before = _spent()
                flags = "--engine", "spark", "--master", url, "-o", folder
                wall = process(*MATERIALIZE, "run", *sources, *flags, limit=TIME_LIMIT).wall
            found = fingerprint(folder.glob("*.nt"))
            same = "same" if found == expected else "DIFFERENT"
            costs = _seconds(wall, _spent() - before)
            yield [name, f"Spark, {master}", f"{found[0]:,}", same, *costs]


def _seconds(*figures: float) -> list[str]:
    return [f"{figure:.3g}" for figure in figures]


def _spent() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--universities", type=int, default=1)
    parser.add_argument("--data", action="append", choices=["lubm", "families"])
    parser.add_argument("--master", action="append", choices=["local", "standalone"])
    flags = parser.parse_args()
    makers = {"lubm": lambda: lubm(flags.universities), "families": lambda: families(200)}
    try:
        if not find_spec("pyspark"):
            raise Missing("pyspark is not installed")
        inputs = {name: makers[name]() for name in flags.data or makers}
        header = ["data", "engine", "triples", "closure", "seconds", "CPU seconds"]
        print_table(header, rows(inputs, flags.master or ["local"]))
    except Missing as error:
        print(f"missing: {error}")


if __name__ == "__main__":
    main()
