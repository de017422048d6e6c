"""The benchmarks' inputs. What has to be made is kept in build/benchmarks."""

from __future__ import annotations

import csv
import gzip
import lzma
import re
import shutil
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random

from benchmarks.harness import ROOT, SHARED, Missing, peer

CORPUS = SHARED / "corpus"
WORK = ROOT / "build" / "benchmarks"
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"


def scratch(name: str) -> Path:
    WORK.mkdir(parents=True, exist_ok=True)
    return WORK / name


def made(name: str, make: Callable[[Path], object]) -> Path:
    """A file that is made once."""
    path = scratch(name)
    if not path.exists():
        make(partial := scratch(f"partial-{name}"))
        partial.replace(path)
    return path


def written(name: str, lines: Callable[[], Iterator[str]]) -> Path:
    def write(path: Path) -> None:
        with path.open("w", encoding="utf-8") as stream:
            stream.writelines(lines())

    return made(name, write)


def corpus(relative: str) -> Path:
    if not (path := CORPUS / relative).exists():
        raise Missing("the corpus is absent")
    return path


def unpacked(path: Path) -> Path:
    def unpack(target: Path) -> None:
        with gzip.open(path) as packed, target.open("wb") as stream:
            shutil.copyfileobj(packed, stream)

    return made(path.stem, unpack) if path.suffix == ".gz" else path


def converted(name: str, inputs: list[Path], suffix: str) -> Path:
    return made(name + suffix, lambda path: peer("robot", "convert", *inputs, output=path))


def ontologies() -> dict[str, list[Path]]:
    """The ontologies whose hierarchies are known, with their files."""
    with corpus("expected/index.tsv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream, delimiter="\t"))
    return {row["name"]: [CORPUS / file for file in row["input"].split()] for row in rows}


def expected_pairs(name: str, *, elk: bool = False) -> set[str] | None:
    """The complete pairs as lines, if they are known, or those that ELK finds."""
    for variant in (".el", "") if elk else ("",):
        if (path := CORPUS / "expected" / f"{name}{variant}.tsv.xz").exists():
            return set(lzma.decompress(path.read_bytes()).decode().splitlines())
    return None


def lubm(universities: int) -> tuple[Path, Path]:
    """The ontology and data, both in N-Triples: LUBM(1), with its university renamed n times."""
    one = corpus("lubm/lubm1.nt.gz")

    def lines() -> Iterator[str]:
        text = gzip.decompress(one.read_bytes()).decode()
        for number in range(universities):
            yield re.sub(r"University0\b", f"University{number}", text)

    return ntriples(corpus("lubm/univ-bench.owl")), written(f"lubm{universities}.nt", lines)


def ntriples(source: Path) -> Path:
    import pyoxigraph as ox

    syntax = ox.RdfFormat.TURTLE if source.suffix == ".ttl" else ox.RdfFormat.RDF_XML

    def convert(path: Path) -> None:
        triples = ox.parse(path=source, format=syntax, base_iri=source.as_uri())
        ox.serialize(triples, path, ox.RdfFormat.N_TRIPLES)

    return made(f"{source.stem}.nt", convert)


def campus(universities: int) -> tuple[Path, Path]:
    """Data for the example university, about as much as LUBM has, for when the corpus is absent."""
    ontology = ROOT / "ontologies" / "university.ttl"
    base = re.findall(r"@prefix : +<(.*)>", ontology.read_text(encoding="utf-8"))[0]

    def lines() -> Iterator[str]:
        choose = Random(0).randrange
        for department in range(15 * universities):
            here = f"<{base}d{department}"
            yield f"{here}> {TYPE} <{base}Department> .\n"
            yield f"{here}> <{base}partOf> <{base}u{department // 15}> .\n"
            for n in range(100):
                yield f"{here}-teacher{n}> <{base}memberOf> {here}> .\n"
                yield f"{here}-teacher{n}> <{base}teaches> {here}-course{n}> .\n"
            for n in range(1300):
                kind = "Student" if n % 4 else "DoctoralStudent"
                yield f"{here}-student{n}> {TYPE} <{base}{kind}> .\n"
                yield f"{here}-student{n}> <{base}memberOf> {here}> .\n"
                for _ in range(3):
                    yield f"{here}-student{n}> <{base}takes> {here}-course{choose(100)}> .\n"

    return ntriples(ontology), written(f"campus{universities}.nt", lines)
