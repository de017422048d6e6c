"""Fixtures for the tests that use the product as a whole."""

import signal
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

ROOT = Path(__file__).parent.parent
PREFIXES = """@prefix : <http://example.org/> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def project():
    return ROOT


@pytest.fixture
def shared_corpus():
    folder = ROOT.parent / "shared" / "corpus"
    if not folder.is_dir():
        pytest.skip("the corpus is not beside the project")
    return folder


@pytest.fixture
def clinic():
    return [ROOT / "ontologies" / name for name in ("clinic.ttl", "clinic-data.ttl")]


@pytest.fixture
def university():
    return [ROOT / "ontologies" / name for name in ("university.ttl", "university-data.ttl")]


@pytest.fixture
def turtle_file(tmp_path):
    """Saves Turtle or TriG that may use the usual prefixes undeclared."""

    def save(text, name="input.ttl"):
        (tmp_path / name).write_text(PREFIXES + text, encoding="utf-8")
        return tmp_path / name

    return save


@pytest.fixture
def command(capsysbinary, tmp_path, monkeypatch):
    """Runs a command in this process, in the test's own folder."""
    from materialize.cli import execute

    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = execute([str(argument) for argument in arguments])
        out, err = capsysbinary.readouterr()
        return Outcome(status, out.decode(), err.decode())

    return run


@pytest.fixture
def spawn():
    """Starts a command in a process of its own, which does not outlive the test."""
    processes = []

    def start(*arguments, **options):
        options = {"cwd": ROOT, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        line = [sys.executable, "-m", "materialize", *map(str, arguments)]
        # A test run in the background ignores SIGINT, and would pass that on.
        inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
        processes.append(subprocess.Popen(line, **options))
        signal.signal(signal.SIGINT, inherited)
        return processes[-1]

    yield start
    for process in processes:
        with process:
            process.kill()
