"""Reads and writes triples on the executors, as three columns of canonical N-Triples spellings."""

from __future__ import annotations

import os
from pathlib import Path
from urllib.parse import unquote, urlsplit

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as f

from materialize.errors import InputError
from materialize.read.faults import printable
from materialize.read.spelling import XSD_STRING, spell_iri, spell_literal
from materialize.spark.workspace import Workspace, location, pattern, union

COLUMNS = {"subject": "string", "predicate": "string", "object": "string"}

_PARQUET = ".parquet"
_LINES = tuple(syntax + packing for syntax in (".nt", ".nq") for packing in ("", ".gz", ".bz2"))

# For Java, whose possessive loops need no stack.
_CODE = r"\\u[0-9A-Fa-f]{4}|\\U[0-9A-Fa-f]{8}"
_IRI = rf'<[A-Za-z][A-Za-z0-9+.-]*+:(?:[^\x00-\x20<>"{{}}|^`\\]++|{_CODE})*+>'
_BLANK = r'_:[^\s<>".]++(?:\.++[^\s<>".#]++)*+'
_LANGUAGE = r"@[A-Za-z]++(?:-[A-Za-z0-9]++)*+(?:--ltr|--rtl)?"
_LITERAL = rf""""(?:[^"\\]++|\\[tbnrf"'\\]|{_CODE})*+"(?:\^\^{_IRI}|{_LANGUAGE})?"""
_NODE = f"{_IRI}|{_BLANK}"
_TERMS = rf"({_NODE})\s*+({_IRI})\s*+({_NODE}|{_LITERAL})\s*+({_NODE})?"
_STATEMENT = rf"(?s)^\uFEFF?\s*+{_TERMS}\s*+\.\s*+(?:#.*+)?\z"
_EMPTY = r"(?s)^\uFEFF?\s*+(?:#|\z)"
_UNUSUAL = rf"""\\[uU']|[\x00-\x1f\x7f\ufffe\uffff]|"@[^"]*[A-Z][^"]*\z|\Q^^<{XSD_STRING}>\E\z"""
"""Found in each term that may not be in its canonical spelling."""


def data_files(source: str) -> list[Path]:
    """The files that Spark is to read. None if the source is, or has, one of another syntax."""
    path = Path(source)
    files = [path] if path.is_file() else []
    for parent, folders, names in os.walk(path):
        folders[:] = sorted(name for name in folders if name[0] not in "._")
        files += [Path(parent, name) for name in sorted(names) if name[0] not in "._"]
    is_read = (
        file.name.endswith((_PARQUET, *_LINES)) and file.name[0] not in "._" for file in files
    )
    return files if all(is_read) else []


def read_triples(
    space: Workspace, files: list[Path], *, skip_invalid: bool
) -> tuple[DataFrame, list[str]]:
    """The triples, with repeats, and the warnings."""
    rows = space.save(_statements(space, files))
    flags = [
        f.sum(test.cast("long"))
        for test in (f.col("subject").isNull(), f.col("named"), _is_unusual())
    ]
    invalid, named, unusual = rows.agg(*flags).collect()[0]
    warnings = ["the parts have no named graphs, so they are merged"] if named else []
    if invalid:
        file, line = rows.where(f.col("subject").isNull()).select("file", "line").head(1)[0]
        where = printable(f"{unquote(urlsplit(file).path)}: not a triple: {line}")
        if not skip_invalid:
            raise InputError(f"{where}. Correct it, or drop such lines with --skip-invalid.")
        warnings.append(f"skipped {invalid:,} invalid, such as {where}")
    triples = rows.where(f.col("subject").isNotNull()).select(*COLUMNS)
    if unusual:
        canonical = f.udf(_canonical, "string", useArrow=False)
        respelled = triples.where(_is_unusual()).select(*map(canonical, COLUMNS))
        triples = triples.where(~_is_unusual()).union(respelled)
    return triples, warnings


def write_triples(triples: DataFrame, folder: Path, syntax: str) -> None:
    if syntax == "parquet":
        triples.write.mode("append").parquet(location(folder))
        return
    lines = triples.select(f.concat_ws(" ", *COLUMNS, f.lit(".")))
    lines.write.mode("append").text(location(folder))
    for checksum in folder.glob(".*.crc"):
        checksum.unlink()
    for part in folder.glob("part-*.txt"):
        part.rename(part.with_suffix(".nt"))


def _statements(space: Workspace, files: list[Path]) -> DataFrame:
    read, file = space.session.read, f.col("_metadata.file_path").alias("file")
    tables = [pattern(path) for path in files if path.suffix == _PARQUET]
    texts = [pattern(path) for path in files if path.suffix != _PARQUET]
    sources = [read.text(texts).select("value", file, file.alias("scope"))] if texts else []
    if tables:  # the parts of a table share their blank nodes
        line = f.concat_ws(" ", *COLUMNS, f.lit(".")).alias("value")
        folder = f.regexp_replace(f.col("_metadata.file_path"), "[^/]*$", "").alias("scope")
        sources.append(read.parquet(*tables).select(line, file, folder))
    lines = union(sources).where(~f.col("value").rlike(_EMPTY))
    # No line has a line feed, so one that does not match stays in one piece.
    terms = f.split(f.regexp_replace("value", _STATEMENT, "$1\n$2\n$3\n$4"), "\n")
    parsed, is_valid = lines.withColumn("terms", terms), f.size("terms") == 4
    return parsed.select(
        *(f.when(is_valid, _scoped(f.get("terms", n))).alias(c) for n, c in enumerate(COLUMNS)),
        (f.get("terms", 3) != "").alias("named"),
        "file",
        f.when(~is_valid, f.substring("value", 1, 200)).alias("line"),
    )


def _scoped(term: Column) -> Column:
    """Blank nodes of different files are different."""
    own = f.concat(f.lit("_:f"), f.hex(f.xxhash64("scope")), f.lit("_"), f.substr(term, f.lit(3)))
    return f.when(term.startswith("_:"), own).otherwise(term)


def _is_unusual() -> Column:
    return f.concat(*COLUMNS).rlike(_UNUSUAL)


def _canonical(term: str) -> str:
    import pyoxigraph as ox

    if term.startswith("_:"):
        return term
    (quad,) = ox.parse(f"<urn:s> <urn:p> {term} .", ox.RdfFormat.N_TRIPLES, lenient=True)
    if not isinstance(value := quad.object, ox.Literal):
        assert isinstance(value, ox.NamedNode)
        return spell_iri(value.value)
    language = term.rpartition("@")[2] if value.language else None
    return spell_literal(value.value, value.datatype.value, language)
