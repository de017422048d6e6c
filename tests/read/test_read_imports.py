"""Imports and JSON-LD contexts: on disk, through catalogs, and from a loopback server."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest

from materialize import limits
from materialize.errors import InputError
from materialize.read import read
from materialize.vocabulary import OWL, RDF, RDFS, SWRL


def ontology(iri, *imports, version=None):
    statements = [f"a <{OWL}Ontology>", *(f"<{OWL}imports> <{other}>" for other in imports)]
    statements += [f"<{OWL}versionIRI> <{version}>"] if version else []
    return f"<{iri}> {' ; '.join(statements)} .\n"


def catalog(entries):
    return f'<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{entries}</catalog>'


def names(dataset):
    return [Path(document.name).name for document in dataset.documents]


@pytest.fixture
def server(monkeypatch, tmp_path):
    """Serves `pages`, where a tuple is a redirect, and lists the `requests`."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.requests.append(self.path)
            page = server.pages.get(self.path)
            self.send_response(404 if page is None else 302 if isinstance(page, tuple) else 200)
            self.send_header("Location", page[0] if isinstance(page, tuple) else "")
            self.end_headers()
            self.wfile.write(page.encode() if isinstance(page, str) else b"")

        def log_message(self, *_):
            pass

    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "*")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.pages, server.requests = {}, []
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"other.ttl": ontology("urn:x:b")}, ["other.ttl"]),
        ({"other.ttl": ontology("urn:x:b#")}, ["other.ttl"]),
        ({"other.ttl": ontology("urn:other", version="urn:x:b")}, ["other.ttl"]),
        ({"other.ofn": "Ontology(<urn:x:b>)", "broken.ttl": "Ontology"}, ["other.ofn"]),
        ({"b.ttl": ontology("urn:wrong"), "c.ttl": ontology("urn:x:b")}, ["c.ttl"]),
        ({"b.ttl": "# padding\n" * 200_000 + ontology("urn:x:b")}, ["b.ttl"]),
        (
            {"b.ttl": ontology("urn:x:b", "urn:a", "urn:c"), "c.ttl": ontology("urn:c", "urn:x:b")},
            ["b.ttl", "c.ttl"],
        ),
        (
            {
                "b.ttl": ontology("urn:x:b"),
                "lib/my b.ttl": "",
                "catalog-v001.xml": catalog('<uri name="urn:x:b" uri="lib/my%20b.ttl"/>'),
            },
            ["my b.ttl"],
        ),
        (
            {
                "lib/b": "",
                "../catalog-v001.xml": catalog('<nextCatalog catalog="next.xml"/>'),
                "../next.xml": catalog(
                    '<nextCatalog catalog="next.xml"/><group xml:base="work/">'
                    '<rewriteURI uriStartString="urn:x:" rewritePrefix="lib/"/></group>'
                ),
            },
            ["b"],
        ),
    ],
)
def test_an_import_is_found_on_disk(save, files, expected):
    path = save("work/a.ttl", ontology("urn:a", "urn:x:b"))
    for name, content in files.items():
        save(f"work/{name}", content)
    dataset = read([path])
    assert (names(dataset), dataset.omissions, dataset.warnings) == (["a.ttl", *expected], [], [])
    assert names(read([path], follow_imports=False)) == ["a.ttl"]


def test_the_inputs_come_first_and_then_the_given_catalog(save):
    path = save("a.ttl", ontology("urn:a", "urn:b"))
    save("catalog-v001.xml", catalog('<uri name="urn:b" uri="a.ttl"/>'))
    given = save("other/map.xml", catalog('<uri name="urn:b" uri="mapped.ttl"/>'))
    save("other/mapped.ttl", "")
    second = save("elsewhere/input.ttl", ontology("urn:b"))
    assert names(read([path, second], catalog=given)) == ["a.ttl", "input.ttl"]
    assert names(read([path], catalog=given)) == ["a.ttl", "mapped.ttl"]


def test_an_import_may_name_a_file(save):
    save("lib/b.ttl", "")
    assert names(read([save("a.ttl", ontology("", "lib/b.ttl"))])) == ["a.ttl", "b.ttl"]


def test_the_built_in_vocabularies_need_no_file(save):
    assert not read([save("a.ttl", ontology("urn:a", OWL[:-1], RDF, RDFS, SWRL))]).omissions


def test_a_missing_import_is_an_omission(save):
    path = save("a.ttl", ontology("urn:a", "urn:b", "urn:b"))
    save("output.ttl", path.read_text() + ontology("urn:b"))
    dataset = read([path])
    reason = f"{path} imports it, but it was not found. Add its file to the inputs"
    assert dataset.omissions == [("Import(<urn:b>)", reason)]
    assert dataset.warnings == [f"Import(<urn:b>) is missing: {reason}."]


def test_a_merged_import_is_there_and_one_that_is_only_declared_is_not(save):
    assert not read(
        [save("merged/a.ttl", ontology("urn:a", "urn:b") + ontology("urn:b"))]
    ).omissions
    declared = f"""<Ontology xmlns:rdf="{RDF}" xmlns="{OWL}" rdf:about="urn:a">
    <imports><Ontology rdf:about="urn:b"/></imports></Ontology>"""
    text = f'<rdf:RDF xmlns:rdf="{RDF}">{declared}</rdf:RDF>'
    assert [what for what, _ in read([save("a.rdf", text)]).omissions] == ["Import(<urn:b>)"]


def test_a_broken_import_is_an_error(save):
    save("b.ttl", ontology("urn:b") + "\nbroken .")
    with pytest.raises(InputError, match=r"b\.ttl:3: "):
        read([save("a.ttl", ontology("urn:a", "urn:b"))])


def test_a_broken_catalog_is_an_error_only_if_it_was_named(save):
    path, broken = save("a.ttl", ontology("urn:a", "urn:b")), save("catalog-v001.xml", "<catalog>")
    assert "The catalog was not used" in read([path]).warnings[0]
    with pytest.raises(InputError, match=r"catalog-v001\.xml:1: "):
        read([path], catalog=broken)


def test_nothing_is_requested_by_default(save, server):
    url = f"{server.url}/x"
    assert "--fetch-imports" in read([save("a.ttl", ontology("urn:a", url))]).warnings[0]
    with pytest.raises(InputError, match=r"the context \S+ is needed.*--fetch-imports"):
        read([save("a.jsonld", json.dumps({"@context": url}))])
    assert server.requests == []


@pytest.mark.parametrize(
    "root", [f'rdf:RDF xmlns:rdf="{RDF}"', f'Ontology xmlns="{OWL}"'], ids=["rdfxml", "owlxml"]
)
@pytest.mark.parametrize("dtd", ['[<!ENTITY e SYSTEM "{}">]', 'SYSTEM "{}"'])
def test_external_entities_are_never_requested(save, server, root, dtd):
    text = f"<!DOCTYPE x {dtd.format(server.url)}><{root}>&e;</{root.split()[0]}>"
    with pytest.raises(InputError, match="external"):
        read([save("a.owl", text)], fetch_imports=True)
    assert server.requests == []


def test_downloads_follow_redirects_and_are_cached(save, server):
    server.pages = {"/b": ("/moved",), "/moved": ontology("", "c"), "/c": ontology("", "b")}
    path = save("a.ttl", ontology("urn:a", f"{server.url}/b"))
    for _ in range(2):
        dataset = read([path], fetch_imports=True)
        assert (names(dataset), dataset.omissions) == (["a.ttl", "b", "c"], [])
    assert server.requests == ["/b", "/moved", "/c"]


@pytest.mark.parametrize(
    ("page", "limit", "cause"),
    [
        (None, {}, "404"),
        ("#" * 100, {"MAX_DOWNLOAD_BYTES": 99}, "larger than 99 bytes"),
        ("#", {"MAX_DOWNLOAD_SECONDS": -1}, "it took over"),
        ("#", {"MAX_DOWNLOADS": 0}, "downloads are the limit"),
    ],
)
def test_a_failed_download_is_an_omission(save, server, monkeypatch, page, limit, cause):
    server.pages["/b"] = page
    for name, value in limit.items():
        monkeypatch.setattr(limits, name, value)
    dataset = read([save("a.ttl", ontology("urn:a", f"{server.url}/b"))], fetch_imports=True)
    assert cause in dataset.omissions[0][1]


def test_a_download_cannot_name_local_files(save, server):
    private = save("private/p.ttl", ontology("urn:p")).as_uri()
    server.pages = {"/b": ontology("", private, "c"), "/c": (private,)}
    dataset = read([save("a.ttl", ontology("urn:a", f"{server.url}/b"))], fetch_imports=True)
    assert (names(dataset), len(dataset.omissions)) == (["a.ttl", "b"], 2)


def test_an_error_page_is_not_kept(save, server):
    path = save("a.ttl", ontology("urn:a", f"{server.url}/b"))
    server.pages["/b"] = "<html>Try later</html>"
    with pytest.raises(InputError, match="HTML page"):
        read([path], fetch_imports=True)
    server.pages["/b"] = ontology("")
    assert names(read([path], fetch_imports=True)) == ["a.ttl", "b"]


def test_contexts_from_the_web_a_catalog_and_a_file(save, server, lines):
    server.pages = {
        "/outer": json.dumps({"@context": ["inner", {"@base": "urn:wrong"}]}),
        "/inner": json.dumps({"@context": {"@version": 1.1, "@import": "a", "b": "urn:b"}}),
        "/a": json.dumps({"@context": {"a": "urn:a", "b": "urn:overridden"}}),
    }
    save("catalog-v001.xml", catalog('<uri name="urn:context" uri="c.json"/>'))
    save("c.json", json.dumps({"@context": {"c": "urn:c"}}))
    save("d.json", json.dumps({"@context": {"d": "urn:d"}}))
    contexts = [f"{server.url}/outer", "urn:context", "d.json"]
    path = save("a.jsonld", json.dumps({"@context": contexts, "@id": "", **{k: k for k in "abcd"}}))
    assert lines(path, fetch_imports=True) == [f'<{path.as_uri()}> <urn:{k}> "{k}"' for k in "abcd"]


def test_a_context_that_includes_itself_is_refused(save):
    with pytest.raises(InputError, match="includes itself"):
        read([save("a.jsonld", json.dumps({"@context": "a.jsonld"}))])
