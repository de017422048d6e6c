"""RDF/XML, and the guards on XML."""

import io
import random
import re

import pyoxigraph
import pytest

from materialize import limits
from materialize.errors import InputError
from materialize.read import Dataset, read
from materialize.read._rdfxml import RdfXmlParser
from materialize.read._xml import XmlReader
from materialize.vocabulary import RDF, XSD

ROOT = f'<rdf:RDF xmlns:rdf="{RDF}" xmlns="urn:" xmlns:e="urn:" xml:base="http://b/d/f#x">'
ALL_FORMS = f"""{ROOT}
  <!-- a <comment> --><?note a > b ?>
  <A rdf:about="../a" e:name="v" xml:lang="en-GB">
    <p rdf:resource="#b" rdf:ID="said"/>
    <p>caf&#233; &#x1F600; é &lt;&amp;</p>
    <p rdf:datatype="{XSD}int">01</p>
    <p/>
    <p rdf:nodeID="n" e:name="w"/>
    <p rdf:parseType="Resource"><q>r</q></p>
    <p rdf:parseType="Collection"><B rdf:nodeID="n"/><rdf:Description rdf:about=""/></p>
    <p rdf:parseType="Collection"/>
    <p xmlns="urn:other:">
      <rdf:Bag xml:base="http://g/h"><rdf:li rdf:resource="i"/><rdf:li/></rdf:Bag></p>
    <q  >last</q  >
  </A>
</rdf:RDF>"""


def document(body, doctype=""):
    return f"{doctype}{ROOT}\n{body}</rdf:RDF>"


def canonical(quads):
    dataset = pyoxigraph.Dataset(quads)
    dataset.canonicalize(pyoxigraph.CanonicalizationAlgorithm.UNSTABLE)
    return set(dataset)


def test_the_grammar_agrees_with_pyoxigraph(lines):
    ours = "".join(f"{line} .\n" for line in lines(io.StringIO(ALL_FORMS)))
    theirs = pyoxigraph.parse(ALL_FORMS, pyoxigraph.RdfFormat.RDF_XML)
    assert canonical(pyoxigraph.parse(ours, pyoxigraph.RdfFormat.N_TRIPLES)) == canonical(theirs)


@pytest.mark.parametrize("size", [1, 2, 3, 7, 64])
def test_chunks_may_end_anywhere(lines, size):
    data = ALL_FORMS.replace("last", "<![CDATA[<a>]]]>").encode()
    dataset = Dataset()
    xml = XmlReader({"lt": "<", "amp": "&"}, 0)
    parser = RdfXmlParser(xml, dataset.terms, dataset.quads, "urn:")
    for start in range(0, len(data), size):
        parser.feed(data[start : start + size])
    parser.finish()
    assert lines(dataset) == lines(io.BytesIO(data))


@pytest.mark.parametrize(
    ("property_", "expected"),
    [
        ("<p>a<![CDATA[<b>&amp;]]><!-- c -->\r\nd&#13;</p>", r'"a<b>&amp;\nd\r"'),
        ("<p> </p>", '" "'),
        ('<p resource="x"/>', "<http://b/d/x>"),
        ("<p rdf:resource='a \"b\"\n>'/>", r"<http://b/d/a\u0020\u0022b\u0022\u0020\u003E>"),
        ('<p xml:base="g/h" rdf:resource="i"/>', "<http://b/d/g/i>"),
        ('<p xml:lang="">a</p>', '"a"'),
        ('<p xml:lang="en_US">a</p>', '"a"@en-us'),
        (
            '<p xmlns:its="http://www.w3.org/2005/11/its" xml:lang="ar" its:dir="rtl">a</p>',
            '"a"@ar--rtl',
        ),
        (
            '<p rdf:parseType="Literal">a &lt; <b z="1" e:y="&quot;"><e:c/></b></p>',
            r'"a &lt; <b xmlns=\"urn:\" xmlns:e=\"urn:\" z=\"1\" e:y=\"&quot;\"><e:c></e:c></b>"'
            f"^^<{RDF}XMLLiteral>",
        ),
        (
            '<p rdf:parseType="Triple"><rdf:Description rdf:about="urn:a" e:b="c"/></p>',
            '<<( <urn:a> <urn:b> "c" )>>',
        ),
    ],
)
def test_values(lines, property_, expected):
    text = document(f'<rdf:Description rdf:about="urn:s">{property_}</rdf:Description>')
    assert lines(io.StringIO(text)) == [f"<urn:s> <urn:p> {expected}"]


def test_rdf_type_as_an_attribute_of_a_property(lines):
    text = document('<rdf:Description about="urn:s"><p rdf:type="urn:T"/></rdf:Description>')
    assert lines(io.StringIO(text)) == ["<urn:s> <urn:p> _:b1", f"_:b1 <{RDF}type> <urn:T>"]


def test_an_annotation_reifies_its_triple(lines):
    text = document('<rdf:Description about="urn:s"><p rdf:annotation="urn:r"/></rdf:Description>')
    assert lines(io.StringIO(text))[1] == f'<urn:r> <{RDF}reifies> <<( <urn:s> <urn:p> "" )>>'


def test_as_old_tools_wrote_it(save, lines):
    doctype = """<?xml version='1.0' encoding='ISO-8859-1'?>
    <!DOCTYPE rdf:RDF SYSTEM "unread.dtd" [
      <!ENTITY inner '&outer;é#'> <!ENTITY outer 'urn:a&amp;'> <!ENTITY unused SYSTEM "unread">
    ]>"""
    text = document('<A rdf:ID="1.0"/><A rdf:ID="1.0"/><A rdf:about="&inner;x"/>', doctype)
    subjects = [line.split()[0] for line in lines(save("a.owl", text.encode("latin-1")))]
    assert subjects == ["<http://b/d/f#1.0>", "<http://b/d/f#1.0>", "<urn:a&é#x>"]


def test_the_root_may_be_a_node(lines):
    text = f'<e:A xmlns:e="urn:" xmlns:rdf="{RDF}" rdf:about="urn:a"/>'
    assert lines(io.StringIO(text)) == [f"<urn:a> <{RDF}type> <urn:A>"]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("<A></B>", "expected </A>"),
        ("<x:A/>", "the prefix x: is not declared"),
        ('<A e:p="a" e:p="b"/>', "the attribute e:p is repeated"),
        ('<A p="a"/>', "the attribute p is not RDF"),
        ("<A e:p=a/>", "a tag is not well formed"),
        ('<A e:p="a/><A e:p="b"/>', "a tag is not well formed"),
        ('<A e:p="a & b"/>', "an & starts no entity reference"),
        ('<A e:p="&nbsp;"/>', "&nbsp; is not declared"),
        ('<A e:p="&#xD800;"/>', "&#xD800; is not declared"),
        ('<A rdf:about="a" rdf:ID="b"/>', "the attributes of <A> do not fit"),
        ('<A rdf:resource="a"/>', "the attributes of <A> do not fit"),
        ('<A><p rdf:about="a"/></A>', "the attributes of <p> do not fit"),
        ("<A>text</A>", "text stands beside the element <A>"),
        ('<A><p rdf:resource="a">text</p></A>', "text stands beside the element <p>"),
        ("<A><p><B/><C/></p></A>", "<C> cannot stand here"),
        ('<A xml:lang="e n" e:p="a"/>', "e n is not a language tag"),
        ('<A><p rdf:parseType="Triple"/></A>', "a triple term holds more or less"),
        ("\0\0", "there is a zero byte"),
        ("</rdf:RDF><rdf:RDF>", "an element follows the root element"),
        ("</rdf:RDF>text<!--", "text follows the root element"),
    ],
)
def test_faults_have_a_line_and_a_cause(save, body, cause):
    path = save("a.rdf", document(body, "<!-- a\ncomment -->\n" + " " * 512))
    with pytest.raises(InputError, match=re.escape(f"a.rdf:4: {cause}")):
        read([path])


def test_every_truncation_is_an_error():
    data = ALL_FORMS.encode()
    for size in range(len(ROOT) // 2, len(data)):
        with pytest.raises(InputError, match="truncated"):
            read([io.BytesIO(data[:size])])


def test_damage_is_read_or_refused_and_leaves_valid_terms(lines):
    chance, refused = random.Random(1), 0
    for _ in range(1500):
        data = bytearray(ALL_FORMS.encode())
        for _ in range(2):
            at = chance.randrange(len(data))
            data[at : at + chance.randrange(3)] = chance.choice(b"<>&\"'/=!?: \n\xc3").to_bytes()
        try:
            found = lines(io.BytesIO(data))
        except InputError:
            refused += 1
        else:
            again = lines(io.StringIO("".join(f"{line} .\n" for line in found)), syntax="nt")
            assert len(again) == len(found)
    assert 0 < refused < 1500


def laughs(levels):
    return '<!ENTITY e0 "ha">' + "".join(
        f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(levels)
    )


@pytest.mark.parametrize(
    ("declarations", "use", "cause"),
    [
        (laughs(12), "&e12;", "entities expand to over"),
        (laughs(5), "&e5;" * 100, "entity references expand far beyond"),
        ('<!ENTITY a "&b;"><!ENTITY b "&a;">', "&a;", "entities are circular"),
        ("".join(f'<!ENTITY e{n} "">' for n in range(10_001)), "", "over 10,000 entities"),
        ('<!ENTITY a SYSTEM "secret.txt">', "&a;", "external entities are never read"),
        ('<!ENTITY a "<B/>">', "&a;", "&a; is not declared as plain text"),
        ('<!ATTLIST A e:p CDATA "a">', "", "the DTD gives e:p a default value"),
    ],
    ids=["nested", "repeated", "circular", "many", "external", "markup", "default"],
)
def test_entities_that_are_refused(save, declarations, use, cause):
    save("secret.txt", "secret")
    path = save("a.rdf", document(f"<A><p>{use}</p></A>", f"<!DOCTYPE rdf:RDF [{declarations}]>"))
    with pytest.raises(InputError, match=re.escape(cause)):
        read([path])


@pytest.mark.parametrize("start", ["<A><p>", "<!--", '<A e:p="'])
def test_an_endless_token_is_refused(start):
    with pytest.raises(InputError, match="a tag or a text is over"):
        read([io.BytesIO((ROOT + start).encode() + b"x" * (limits.MAX_LINE_BYTES + 1))])


def test_nesting_is_limited_but_holds_a_long_list():
    def nested(depth):
        return io.StringIO(document("<A><p>" * depth + "</p></A>" * depth))

    assert len(read([nested(100_000)]).quads) == 200_000
    with pytest.raises(InputError, match="elements nest over 250,000 deep"):
        read([nested(limits.MAX_NESTING // 2)])
