"""`run`, `query` and `rewrite` with a mapping: what they print, and what they refuse."""

import json
import re
import shlex
import shutil
import sqlite3
from pathlib import Path

import duckdb
import psycopg
import pytest
from servers import create, postgres_url
from virtual import PREFIXES

from materialize.sql.engines import connect
from materialize.sql.engines.database import DatabaseError

SCRIPT = "CREATE TABLE t (id INTEGER PRIMARY KEY, name TEXT); INSERT INTO t VALUES (1, 'a b')"
TABLE = 'rr:logicalTable [ rr:tableName "t" ]'
SUBJECT = 'rr:subjectMap [ rr:template "http://example.org/{id}" ]'
ALL = "SELECT * { ?s :name ?o }"


def with_object(value, table=TABLE):
    pair = f"rr:predicate :name ; rr:objectMap [ {value} ]"
    return f"<#M> {table} ; {SUBJECT} ; rr:predicateObjectMap [ {pair} ] ."


def save(text):
    Path("m.ttl").write_text(PREFIXES + text)
    return "--mapping", "m.ttl"


@pytest.fixture
def mapping(command):
    return save(with_object('rr:column "name"'))


@pytest.fixture(scope="module")
def url(database):
    return database(SCRIPT)


def test_the_manual_shows_what_the_commands_print(project, command):
    for folder in "ontologies", "queries":
        shutil.copytree(project / folder, folder)
    manual = (project / "docs" / "databases.md").read_text(encoding="utf-8")
    console = "".join(re.findall(r"(?s)```console\n(.*?)```", manual)).replace("\\\n", "")
    steps = re.findall(r"(?m)^\$ materialize (.*)\n((?:[^$].*\n)*)", console)
    assert steps
    for line, shown in steps:
        assert command(*shlex.split(line)) == (0, shown, "")


def test_run_exports_the_closure(command, mapping, url, turtle_file):
    ontology = turtle_file(":name rdfs:domain :Named .")
    out = command("run", ontology, *mapping, "--database", url, "--inferred-only").out
    assert out.endswith("#type> <http://example.org/Named> .\n") and out.count("\n") == 1


def test_query_writes_each_format(command, mapping, url):
    def ask(query, to):
        return command("query", *mapping, "--database", url, "-q", query, "--to", to).out

    assert ask(ALL, "csv") == "s,o\r\nhttp://example.org/1,a b\r\n"
    assert json.loads(ask(ALL, "json"))["results"]["bindings"][0]["o"]["value"] == "a b"
    assert "<literal>a b</literal>" in ask(ALL, "xml")
    assert ask("ASK { ?s :name 'b' }", "table") == "false\n"
    assert ':name "a b"' in ask("CONSTRUCT WHERE { ?s :name ?o }", "ttl")


@pytest.mark.parametrize("connected", [True, False])
@pytest.mark.parametrize(
    "query", [ALL, "SELECT ?s ?o { ?s :name ?o , ?n FILTER(?n > 0.5 && ?o > 'a') }"]
)
def test_the_rewriting_runs_by_itself(command, url, engine, connected, query):
    numbered = with_object('rr:column "id"').replace("#M", "#N") * (query != ALL)
    mapping = save(with_object('rr:column "name"') + numbered)
    target = ("--database", url) if connected else ("--dialect", engine)
    status, sql, err = command("rewrite", *mapping, *target, "-q", query, "--to", "sql")
    assert (status, "types are unknown" in err) == (0, not connected)
    if engine == "postgres":
        with psycopg.connect(url) as connection:
            rows = connection.execute(sql).fetchall()
    else:
        connection = (duckdb if engine == "duckdb" else sqlite3).connect(url)
        rows = connection.execute(sql).fetchall()
        connection.close()
    assert rows == [("http://example.org/1", "a b")]


def test_other_dialects_come_from_sqlglot(command, mapping):
    flags = "rewrite", *mapping, "-q", "SELECT ?o { ?s :name ?o }", "--to", "sql", "--dialect"
    assert "AS `o`" in command(*flags, "mysql").out
    assert command(*flags, "nosuch").status == 2


@pytest.mark.parametrize(
    ("location", "table"),
    [
        ("t.csv", "t"),
        ("t.parquet", "t"),
        ("folder", "t"),
        (None, '\\"t.csv\\"'),
        ("duckdb:///t.csv", "t"),
    ],
)
def test_duckdb_reads_files(command, location, table):
    Path("folder").mkdir()
    for name in "t.csv", "t.parquet", "folder/t.parquet":
        duckdb.connect().execute(f"COPY (SELECT 1 AS id, 'x' AS name) TO '{name}'").close()
    flags = save(with_object('rr:column "name"', f'rr:logicalTable [ rr:tableName "{table}" ]'))
    out = command("run", *flags, *(["--database", location] if location else [])).out
    assert out == '<http://example.org/1> <http://example.org/name> "x" .\n'


def test_duckdb_fetches_no_extension(tmp_path):
    with connect(None, tmp_path) as database:
        sql = "SELECT value FROM duckdb_settings() WHERE name LIKE 'auto%_known_extensions'"
        assert list(database.rows(sql)) == [[("false",), ("false",)]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (":a :b :c .", "m.ttl: it has no triples map."),
        (f"<#M> {TABLE} .", "<M>: 0 values of rr:subjectMap or rr:subject are given."),
        (with_object('rr:colum "name"'), "R2RML has no rr:colum."),
        (with_object('rr:column "nam"'), 'its table has no column nam. Use one of "id", "name".'),
        (with_object('rr:template "{name"'), "the braces of the template '{name'"),
        (with_object('rr:column "name" ; rr:language "en" ; rr:datatype xsd:int'), "exclude each"),
        (with_object("rr:parentTriplesMap :No"), "is no triples map"),
        (with_object('rr:column "name" ; rr:termType rr:IRI'), "<a b>, which is not an absolute"),
        (with_object('rr:column "a"', 'rr:logicalTable [ rr:tableName "u" ]'), "the rr:tableName"),
        (with_object('rr:column "a"', 'rr:logicalTable [ rr:tableName "t; x" ]'), "not the name"),
    ],
)
def test_a_bad_mapping_says_why_and_writes_nothing(command, url, text, message):
    for task in ["run"], ["query", "-q", ALL, "--to", "csv"]:
        status, out, err = command(*task, *save(text), "--database", url, "-o", "out")
        assert (status, out, Path("out").exists()) == (2, "", False)
        assert message in err


@pytest.mark.parametrize(
    "sql",
    ["DELETE FROM t RETURNING *", "SELECT * FROM t) AS a; DELETE FROM t; SELECT * FROM (SELECT 1"],
)
def test_a_mapping_cannot_write(command, url, sql):
    flags = save(with_object('rr:column "name"', f'rr:logicalTable [ rr:sqlQuery "{sql}" ]'))
    assert command("run", *flags, "--database", url).status == 2
    assert "a b" in command("run", *save(with_object('rr:column "name"')), "--database", url).out


def test_the_connection_is_read_only(url, tmp_path):
    with (
        connect(url, tmp_path) as database,
        pytest.raises(DatabaseError, match=r"read.?only|SELECT"),
    ):
        list(database.rows("DELETE FROM t RETURNING id"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "--database", "a.db"], "--database needs --mapping"),
        (["run", "--mapping", "m.ttl", "--database", "a.db"], "a.db: no such file or folder"),
        (["run", "--mapping", "m.ttl", "--database", "m.ttl"], "Check the file"),
        (["run", "--mapping", "m.ttl", "--database", "sqlite:m.ttl"], "Check the file"),
        (
            ["run", "--mapping", "m.ttl", "--database", "t.csv", "-o", "t.csv", "--to", "nt"],
            "an input",
        ),
        (["rewrite", "m.ttl", "-q", ALL, "--to", "sql"], "Give --mapping"),
        (["query", "--mapping", "m.ttl", "-q", ALL, "--show-sparql"], "rewrite --to sql"),
    ],
)
def test_wrong_usage(command, mapping, arguments, message):
    Path("t.csv").write_text("id,name\n1,a\n")
    status, _, err = command(*arguments)
    assert (status, message in err, Path("a.db").exists()) == (2, True, False), err


def test_strict_refuses_answers_that_may_be_incomplete(command, mapping, url, turtle_file):
    line = "query", turtle_file(":1 owl:sameAs :2 ."), *mapping, "--database", url, "-q", ALL
    assert "may be incomplete" in command(*line).err
    assert command(*line, "--strict")[:2] == (3, "")


def test_a_password_is_never_shown(command, mapping, postgres):
    owner = create("postgres", postgres, SCRIPT)
    with psycopg.connect(owner, autocommit=True) as connection:
        connection.execute(
            "CREATE ROLE reader LOGIN PASSWORD 'hidden@1'; GRANT SELECT ON t TO reader"
        )

    def url(user):
        return postgres_url(postgres, owner.rpartition("/")[2], user)

    right = url("reader:hidden%401")
    done = command("run", *mapping, "--database", right, "--report", "report.json")
    assert done.status == 0 and "hidden" not in done.err + Path("report.json").read_text()
    for flags in (
        ["--database", url("reader:hidden2")],
        ["--database", url("reader:hidden%zz")],
        ["--database", url("reader") + "?password=hidden2&nosuch=1"],
        ["--database", right.replace("postgresql", "mysql")],
        ["--database", "user=reader password=hidden2"],
        ["--databse", right],
        [f"--databse={right}"],
        ["--database", right, right],
    ):
        status, _, err = command("run", *mapping, *flags)
        assert status == 2 and "hidden" not in err, err
