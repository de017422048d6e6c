"""A server in a process of its own, on a free port of loopback, and a plain client for it."""

import http.client
import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode

import pytest

ROOT = Path(__file__).parents[2]
CLINIC = [ROOT / "ontologies" / name for name in ("clinic.ttl", "clinic-data.ttl")]
BACTERIAL = "SELECT DISTINCT ?who { ?who :hasDisorder/:causedBy [ a :Bacterium ] } ORDER BY ?who"
# Minutes of work in little memory.
HOPELESS = """?a ?b ?c . ?d ?e ?f FILTER EXISTS {
    ?g ?h ?i . ?j ?k ?l FILTER(SHA512(CONCAT(STR(?a), STR(?d), STR(?g), STR(?j))) = "") }"""
RUNAWAY = f"SELECT (COUNT(*) AS ?n) {{ {HOPELESS} }}"
ENDLESS = "SELECT * { ?a ?b ?c . ?d ?e ?f OPTIONAL { ?g ?h ?i . ?j ?k ?l } }"
FORM = {"Content-Type": "application/x-www-form-urlencoded"}

needs_proc = pytest.mark.skipif(not Path("/proc/self/stat").exists(), reason="needs /proc")


class Answer(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    text: str

    @property
    def json(self):
        assert self.status == 200, self.text
        return json.loads(self.text)

    @property
    def values(self):
        """The first column, without namespaces."""
        name, rows = self.json["head"]["vars"][0], self.json["results"]["bindings"]
        return [re.split("[#/]", row[name]["value"])[-1] for row in rows]


class Server:
    def __init__(self, *arguments, **environment):
        line = [sys.executable, "-m", "materialize", "serve", "--port", "0", *map(str, arguments)]
        self.process = subprocess.Popen(
            line, cwd=ROOT, env={**os.environ, **environment}, stderr=subprocess.PIPE, text=True
        )
        self.said = ""
        for message in self.process.stderr:
            self.said += message
            if found := re.match(r"serving (http://127.0.0.1:(\d+))/", message):
                self.url, self.port = found[1], int(found[2])
                return
        raise AssertionError(self.said)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        said = self.process.communicate(timeout=60)[1]
        assert "Traceback" not in said, said

    def send(self, method, target, body=None, headers=None):
        """The connection, with the request sent."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        connection.request(method, target, body, headers or {})
        return connection

    def request(self, *arguments, **options):
        return answer_of(self.send(*arguments, **options))

    def post(self, path, fields, headers=None):
        return self.request("POST", path, urlencode(fields, True), {**FORM, **(headers or {})})

    def begin(self, query):
        return self.send("GET", f"/sparql?{urlencode({'query': query})}")

    def query(self, text, headers=None, **fields):
        fields = {name.replace("_", "-"): value for name, value in fields.items()}
        return self.post("/sparql", {"query": text, **fields}, headers)

    def update(self, text, headers=None):
        return self.post("/sparql", {"update": text}, headers)

    def workers(self):
        """The seconds of CPU that each live child has used."""
        found = {int(path.name): _status(path.name) for path in Path("/proc").glob("[0-9]*")}
        return {
            pid: (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")
            for pid, fields in found.items()
            if fields and int(fields[1]) == self.process.pid
        }

    def busy_worker(self):
        """The one that goes on working."""
        before = self.workers()
        return eventually(
            lambda: [pid for pid, used in self.workers().items() if used > before.get(pid, 0) + 0.8]
        )[0]


def answer_of(connection):
    try:
        response = connection.getresponse()
        return Answer(response.status, response.headers, response.read().decode())
    finally:
        connection.close()


def eventually(condition):
    deadline = time.monotonic() + 40
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def is_alive(pid):
    return _status(pid) is not None


def _status(pid):
    try:
        fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return None
    return None if fields[0] == "Z" else fields
