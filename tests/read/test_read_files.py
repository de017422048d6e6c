"""Syntaxes, encodings, compression, folders and streams."""

import bz2
import gzip
import io
import json
import lzma
import re
import sys
import zipfile
from pathlib import Path

import pytest

from materialize import limits
from materialize.errors import InputError
from materialize.read import Terms, read
from materialize.vocabulary import RDF

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

TRIPLE = '<urn:s> <urn:p> "café"'
SAMPLES = {
    "ntriples": f"# comment\n{TRIPLE} .\n",
    "turtle": '# comment\n@prefix e: <urn:> .\ne:s e:p "café" .\n',
    "sparql-style": 'prefix e: <urn:>\ne:s e:p "café" .\n',
    "no-prefixes": '<urn:s>\n  <urn:p> "café" ; .\n',
    "trig": f"{{ {TRIPLE} }}\n",
    "rdfxml": f'<?xml version="1.0" encoding="UTF-8"?>\n<r:RDF xmlns:r="{RDF}" xmlns:e="urn:">\n'
    '<r:Description r:about="urn:s" e:p="café"/></r:RDF>\n',
    "jsonld": '{"@context": {"e": "urn:"},\n"@id": "e:s", "e:p": "café"}\n',
    "expanded": '[\n{"@id": "urn:s", "urn:p": "café"}]\n',
}


def zipped(members):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as zip_file:
        for name, content in members.items():
            zip_file.writestr(name, content)
    return archive.getvalue()


PACKERS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zstd": zstd.compress,
    "zip": lambda data: zipped({"content": data}),
}
SAVERS = {
    "utf-8": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    **{name: lambda text, pack=pack: pack(text.encode()) for name, pack in PACKERS.items()},
    "two-gzip-members": lambda text: b"".join(
        gzip.compress(part.encode()) for part in (text[:9], text[9:])
    ),
}


@pytest.mark.parametrize("saver", SAVERS)
@pytest.mark.parametrize("syntax", SAMPLES)
def test_the_content_decides(save, lines, syntax, saver):
    data = SAVERS[saver](SAMPLES[syntax])
    assert lines(save("my zoo #1.OWL", data)) == lines(io.BytesIO(data)) == [TRIPLE]


@pytest.mark.parametrize(
    "text",
    [
        "Prefix(:=<urn:>) Ontology(SubClassOf(:A :B))",
        "Prefix: : <urn:>\nOntology:\nClass: B\nClass: A SubClassOf: B",
        "format-version: 1.2\n\n[Term]\nid: X:A\nis_a: X:B\n",
        '<Ontology xmlns="http://www.w3.org/2002/07/owl#"><SubClassOf>'
        '<Class IRI="urn:A"/><Class IRI="urn:B"/></SubClassOf></Ontology>',
    ],
)
def test_the_owl_syntaxes_are_told_apart(save, lines, text):
    found = lines(save("a.owl", text.encode("utf-16")))
    assert any(re.search(r"A> <\S+subClassOf> <\S+B>", line) for line in found)


@pytest.mark.parametrize("name", ["a.ttl", "a.owl", "a"])
def test_n_quads_under_another_name(save, lines, name):
    assert lines(save(name, f"{TRIPLE} <urn:g> .\n")) == [f"{TRIPLE} <urn:g>"]


def test_a_named_syntax_settles_a_doubt(save, lines):
    path = save("a.nt", SAMPLES["no-prefixes"])
    assert lines(path, syntax="Turtle") == lines(path, syntax="ttl") == [TRIPLE]
    with pytest.raises(InputError, match="'yaml' is not a syntax"):
        read([path], syntax="yaml")


@pytest.mark.parametrize("declared", ["ISO-8859-1", "windows-1252", "UTF-16"])
def test_a_declared_encoding(save, lines, declared):
    text = SAMPLES["rdfxml"].replace("UTF-8", declared)
    assert lines(save("a.rdf", text.encode(declared.replace("16", "8")))) == [TRIPLE]
    assert lines(io.StringIO(text)) == [TRIPLE]


@pytest.mark.parametrize("syntax", SAMPLES)
def test_an_undeclared_encoding_is_named(save, syntax):
    text = SAMPLES[syntax]
    line = text[: text.index("é")].count("\n") + 1
    with pytest.raises(InputError, match=f"a.owl:{line}: the text is not UTF-8, but perhaps Latin"):
        read([save("a.owl", text.encode("latin-1"))])


@pytest.mark.parametrize("packer", PACKERS)
def test_a_truncated_archive_is_an_error(save, packer):
    data = PACKERS[packer]("".join(f"<urn:{n}> <urn:p> _:a .\n" for n in range(999)).encode())
    with pytest.raises(InputError, match=f"a.nt: the {packer} data is truncated"):
        read([save("a.nt", data[:-9])])


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.ttl", "\nex:rex a ex:Dog .", ":2: the prefix ex: is not declared. Add an @prefix line"),
        ("a.ttl", "<urn:a> a <urn:B> ;\n", "the last statement is unfinished"),
        ("a.ttl", "\n<urn:a> a <urn:B .\n", ":2: an IRI is not closed"),
        ("a.ttl", "\n<urn:a> <urn:p> 'b .\n'", ":2: a string is not closed"),
        ("a.ttl", r"<urn:a> a <urn:b\u003E> .", ":1: an IRI has an escaped"),
        ("a.ttl", "<urn:a> a <urn:b> <urn:c> ; .", ":1: this is not valid Turtle"),
        ("a.jsonld", SAMPLES["jsonld"][:-4], ":2: this is not valid JSON, or is truncated"),
        ("a.jsonld", '{"@id": "urn:a", "@type": 1}', "this is not valid JSON-LD"),
        ("a.json", '{"name": "a"}', "this is JSON, but not JSON-LD"),
        ("a.owl", "\n<!DOCTYPE html>\n<p>Not found", "this is an HTML page"),
        ("a.nt", "<HTML><body>502", "this is an HTML page"),
        ("a.owl", '<?xml version="1.0"?><html lang="en"></html>', "this is an HTML page"),
        ("a.owl", "<Error><Code>Denied</Code></Error>", "its root is <Error>"),
        ("a.owl", "version https://git-lfs.github.com/spec/v1\n", "a Git LFS pointer"),
        ("a.owl", "", "the file is empty"),
        ("a.owl", b"\x89PNG\r\n\x1a\n\0\0", "this is binary data"),
        ("a.owl", '<?xml version="1.0" encoding="rot13"?>', "the encoding rot13 is not known"),
        ("a.ttl", SAMPLES["turtle"].encode("utf-16")[:-1], "so it is truncated"),
        ("a.zip", zipped({"a.txt": "", "b.txt": ""}), "the archive holds no RDF or OWL file"),
        ("a.ttl", "\x1b[31m a b .", r"\x1b"),
    ],
)
def test_bad_files_say_why(save, name, content, message):
    with pytest.raises(InputError, match=re.escape(message)) as caught:
        read([save(name, content)])
    assert name in str(caught.value)
    assert str(caught.value).isprintable()


@pytest.mark.parametrize(
    ("source", "message"),
    [("absent.ttl", "no such file"), ("http://a/b.ttl", "not downloaded"), (3, "not a source")],
)
def test_bad_sources_say_why(source, message):
    with pytest.raises(InputError, match=message):
        read([source])


@pytest.mark.parametrize(
    ("start", "opening", "middle", "closing", "limit"),
    [
        ("<urn:s> <urn:p>", "[ <urn:p> ", "1", "]", limits.MAX_NESTING),
        ("<urn:s> <urn:p>", "(", "1", ")", limits.MAX_NESTING),
        ("<urn:s> <urn:p>", "<<( _:s <urn:p> ", "1", ")>>", limits.MAX_TRIPLE_TERM_NESTING),
        ("<urn:s> <urn:p>", "<< _:s <urn:p> #>>\n", "1", ">>", limits.MAX_TRIPLE_TERM_NESTING),
        ("", '{"urn:p}": ', "1", "}", limits.MAX_JSON_NESTING),
    ],
)
def test_nesting_up_to_the_limit_and_past_it(save, start, opening, middle, closing, limit):
    def nested(depth):
        return save("a.ttl", start + opening * depth + middle + closing * depth + "." * bool(start))

    assert read([nested(limit)]).quads
    with pytest.raises(InputError, match=f"brackets nest over {limit:,} deep"):
        read([nested(limit + 1)])


def test_brackets_in_strings_comments_and_names_do_not_count(save):
    many = "<<" * 70
    text = f"""@prefix : <urn:#> . # {many}
    :a\\' :p "", '{many}\\'', \"\"\""{many}""\n\"\"\", '''''', "\\\\", <urn:\\u00E9cafe> ."""
    assert len(read([save("a.ttl", text)]).quads) == 6


def test_a_chain_of_json_ld_terms_is_limited(lines):
    def chain(length):
        context = {f"t{n}": f"t{n - 1}" if n else "urn:p" for n in reversed(range(length))}
        tree = {"@context": context, "@id": "urn:s", f"t{length - 1}": "café"}
        return io.StringIO(json.dumps(tree))

    assert lines(chain(limits.MAX_TERM_CHAIN)) == [TRIPLE]
    with pytest.raises(InputError, match="through over 64 others"):
        read([chain(limits.MAX_TERM_CHAIN + 1)])


def test_compression_is_limited(save):
    data = b""
    for _ in range(limits.MAX_COMPRESSION_LAYERS + 1):
        data = gzip.compress(data)
    with pytest.raises(InputError, match="compressed over 4 times"):
        read([save("a.nt.gz", data)])


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.nt", "<urn:a b> <urn:%zz> <urn:a#b#c> ."),
        ("a.ttl", "<urn:a b> <urn:%zz> <urn:a#b#c> ."),
        ("a.jsonld", '{"@id": "urn:a b", "urn:%zz": {"@id": "urn:a#b#c"}}'),
    ],
)
def test_invalid_iris_are_kept_with_one_warning(save, lines, name, text):
    dataset = read([save(name, text)])
    assert lines(dataset) == [r"<urn:a\u0020b> <urn:%zz> <urn:a#b#c>"]
    assert [w[:45] for w in dataset.warnings] == ["3 IRIs are invalid but kept, such as <urn:a b"]


@pytest.mark.parametrize(("invalid", "omissions"), [({}, 0), ({"urn:q": {"@id": "urn:a b"}}, 1)])
def test_json_ld_keys_that_are_not_iris_are_ignored(lines, invalid, omissions):
    tree = {"@id": "urn:s", "note": {"@id": "urn:x", "urn:p": 1}, "urn:p": "café", **invalid}
    dataset = read([io.StringIO(json.dumps(tree))])
    assert (lines(dataset), len(dataset.omissions)) == ([TRIPLE], omissions)
    assert "such as 'note'" in dataset.warnings[0]


@pytest.mark.parametrize("name", ["a b.ttl", "a b.nt"])
def test_relative_iris_start_from_the_file(save, lines, name):
    text = b"<> <#p> <../o> ."
    path = save(name, text)
    expected = [f"<{path.as_uri()}> <{path.as_uri()}#p> <{path.parent.with_name('o').as_uri()}>"]
    assert lines(path) == lines(save(f"{name}.gz", gzip.compress(text))) == expected


def test_blank_nodes_are_numbered_as_they_occur(save, lines):
    text = "[] <urn:p> _:b1 ."
    first, second = save("a.ttl", text), save("b.ttl", text)
    assert lines(first, second, first) == ["_:b1 <urn:p> _:b2", "_:b3 <urn:p> _:b4"]


def test_a_shared_table_gets_new_blank_nodes(save, lines):
    terms, path = Terms(), save("a.nt", "_:b1 <urn:p> <urn:o> .")
    assert [lines(path, terms=terms)[0][:4] for _ in range(2)] == ["_:b1", "_:b2"]


def test_the_first_use_of_a_prefix_wins(save):
    other = save("b.ttl", "@prefix e: <urn:other:> . @prefix : <urn:f:> .")
    dataset = read([save("a.rdf", SAMPLES["rdfxml"]), other])
    assert dataset.prefixes == {"r": RDF, "e": "urn:", "": "urn:f:"}


MEMBERS = {
    "z.TTL": SAMPLES["turtle"],
    "a/b.nt.gz": gzip.compress(SAMPLES["ntriples"].encode()),
    "catalog-v001.xml": '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"/>',
    "package.json": '{"name": "zoo"}',
    "README.md": "# Zoo",
    ".git/old.ttl": "not read",
}


def test_a_folder_and_an_archive_give_their_documents(save, tmp_path):
    for name, content in MEMBERS.items():
        save(f"zoo/{name}", content)
    for source in (tmp_path / "zoo", save("zoo.zip", zipped(MEMBERS))):
        documents = read([source]).documents
        assert {Path(document.name).name for document in documents} == {"z.TTL", "b.nt.gz"}
        assert [document.quads for document in documents] == [range(1), range(1, 2)]


def test_standard_input(monkeypatch, lines):
    data = gzip.compress(f"{TRIPLE} .\nbroken\n{TRIPLE} .\n".encode())
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    dataset = read(["-"], skip_invalid=True)
    assert lines(dataset) == [TRIPLE] * 2
    assert dataset.warnings[0].startswith("<stdin>:2: skipped 1 invalid line,")


@pytest.mark.parametrize("name", ["a.nt", "a.ttl"])
def test_progress_ends_at_the_size_and_may_interrupt(save, name):
    path, calls = save(name, f"{TRIPLE} .\n" * 120_000), []
    assert len(read([path], progress=lambda *call: calls.append(call)).quads) == 120_000
    assert calls[-1] == (str(path), path.stat().st_size, path.stat().st_size)

    def interrupt(_, done, total):
        if done == total:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        read([path], progress=interrupt)
