"""What only a process of its own can show: pipes, signals, limits and terminals."""

import http.server
import os
import signal
import subprocess
import sys
import threading
import time

import pytest

import materialize

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and pipes")

COUNT = "SELECT (COUNT(*) AS ?n) { ?x a :B }"


@pytest.fixture
def many(turtle_file):
    def save(count):
        facts = "".join(f":x{number} a :A .\n" for number in range(count))
        return turtle_file(f":A rdfs:subClassOf :B .\n{facts}", f"{count}.ttl")

    return save


def test_a_pipeline(spawn, turtle_file):
    ontology = turtle_file(":p rdfs:subPropertyOf :q .")
    process = spawn("run", ontology, "-", "--inferred-only", "--quiet", stdin=subprocess.PIPE)
    out, err = process.communicate(b"<u:a> <http://example.org/p> <u:b> .\n")
    assert (process.returncode, out, err) == (0, b"<u:a> <http://example.org/q> <u:b> .\n", b"")


@pytest.mark.parametrize("syntax", ["nt", "ttl"])
def test_output_is_the_same_on_every_run(spawn, clinic, university, syntax):
    runs = [
        spawn(
            "run", *clinic, *university, "--to", syntax, env={**os.environ, "PYTHONHASHSEED": seed}
        )
        for seed in ("1", "2")
    ]
    first, second = (run.communicate()[0] for run in runs)
    assert first == second != b""


@pytest.mark.parametrize(
    "arguments",
    [["run"], ["run", "--to", "ttl"], ["query", "-q", "SELECT * { ?s ?p ?o }", "--to", "json"]],
)
def test_a_closed_pipe_ends_quietly(spawn, many, arguments):
    process = spawn(*arguments, many(20_000))
    process.stdout.read(10)
    process.stdout.close()
    assert (process.wait(60), process.stderr.read()) == (0, b"")


@pytest.mark.parametrize(
    "arguments",
    [["run", "--to", "ttl"], ["query", "-q", "SELECT * { ?a ?b ?c . ?d ?e ?f }", "--to", "tsv"]],
)
def test_ctrl_c_ends_a_blocked_writer_and_a_runaway_query(spawn, many, arguments):
    process = spawn(*arguments, many(20_000))
    process.stdout.read(10)
    process.send_signal(signal.SIGINT)
    assert process.wait(60) in (130, -signal.SIGINT)
    assert process.stderr.read() == b""


@pytest.mark.parametrize("flag", ["-o", "--store"])
def test_a_full_disk_leaves_the_old_output(spawn, many, tmp_path, flag):
    import resource

    def files():
        return {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    small, large = many(1), many(20_000)
    assert spawn("run", small, flag, tmp_path / "out").wait() == 0
    before = files()
    process = spawn("run", large, flag, tmp_path / "out", preexec_fn=limit_file_size)
    assert process.wait() == 4
    assert b"Traceback" not in process.stderr.read()
    assert files() == before


def test_kill_9_leaves_the_old_store_or_the_new_one(spawn, many, tmp_path):
    old, new, store = many(1), many(3000), tmp_path / "place" / "kb"
    for delay in 0, 0.01, 0.03, 0.06, 0.1, 0.15:
        materialize.load(old, store=store).close()
        assert os.listdir(store.parent) == ["kb"]
        process = spawn("run", new, "--store", store)
        while process.poll() is None and len(os.listdir(store.parent)) == 1:
            time.sleep(0.001)
        time.sleep(delay)
        process.kill()
        process.wait()
        with materialize.open(store) as kb:
            (row,) = kb.query(COUNT)
            assert int(row.n) == kb.report.counts["inferred"] in (1, 3000)


def test_a_terminal_gets_control_characters_as_text(spawn, turtle_file):
    source = turtle_file(':a :p "[bold]\\u001b]0;title\\u0007" .')
    screen, terminal = os.openpty()
    process = spawn("query", source, "-q", "SELECT ?o { ?s ?p ?o }", "--to", "csv", stdout=terminal)
    assert process.wait() == 0
    assert b"[bold]\\u001B]0;title\\u0007" in os.read(screen, 4096)
    os.close(screen), os.close(terminal)


@pytest.mark.parametrize("arguments", [["run"], ["classify"], ["check"], ["query", "-q", "ASK {}"]])
def test_no_command_imports_rdflib_or_rich_in_a_pipeline(spawn, clinic, arguments):
    process = spawn(*arguments, *clinic, env={**os.environ, "PYTHONPROFILEIMPORTTIME": "1"})
    modules = {line.rpartition(b"|")[2].strip() for line in process.communicate()[1].splitlines()}
    assert process.returncode == 0
    assert b"materialize.reasoning" in modules
    assert not modules & {b"rdflib", b"rich"}


@pytest.fixture
def server():
    """A loopback server that notes each request and has nothing to give."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.server.requests.append(self.path)
            self.send_error(404)

        do_POST = do_GET

        def log_message(self, *_):
            pass

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests = []
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


IMPORT = "<u:o> <http://www.w3.org/2002/07/owl#imports> <URL> ."
CONTEXT = '{"@context": "URL", "@id": "u:a", "u:p": "b"}'
ENTITY = """<!DOCTYPE rdf:RDF [<!ENTITY e SYSTEM "URL">]>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="u:a"><rdf:value>&e;</rdf:value></rdf:Description></rdf:RDF>"""


@pytest.mark.parametrize(
    ("text", "query", "flag", "is_fetched"),
    [
        (IMPORT, "ASK {}", "--fetch-imports", True),
        (CONTEXT, "ASK {}", "--fetch-imports", True),
        (ENTITY, "ASK {}", "--fetch-imports", False),
        ("<u:a> <u:p> <u:b> .", "ASK { SERVICE <URL> { ?s ?p ?o } }", "--allow-service", True),
    ],
)
def test_only_a_flag_opens_the_network(spawn, server, tmp_path, text, query, flag, is_fetched):
    url = f"http://127.0.0.1:{server.server_port}/document"
    (tmp_path / "input").write_text(text.replace("URL", url))
    arguments = ["query", tmp_path / "input", "-q", query.replace("URL", url)]
    environment = {**os.environ, "XDG_CACHE_HOME": str(tmp_path), "no_proxy": "127.0.0.1"}
    for flags, expected in ([], False), ([flag], is_fetched):
        assert b"Traceback" not in spawn(*arguments, *flags, env=environment).communicate()[1]
        assert bool(server.requests) == expected
