"""The OWL 2 XML serialization, with SWRL rules. Most elements are constructors as they stand."""

import re
from typing import BinaryIO, TypeAlias

from materialize.read import safe_xml
from materialize.read.dataset import Dataset
from materialize.read.iris import resolve
from materialize.read.owl_syntax.context import Context
from materialize.read.owl_syntax.faults import Malformed, quote
from materialize.vocabulary import Term

_Attributes: TypeAlias = dict[str, str]

_XML = "http://www.w3.org/XML/1998/namespace"
_BASE, _LANGUAGE = f"{_XML} base", f"{_XML} lang"

_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")

_NAMED = {
    "Class",
    "Datatype",
    "ObjectProperty",
    "DataProperty",
    "AnnotationProperty",
    "NamedIndividual",
    "Variable",
    "BuiltInAtom",
}
_LEAVES = {"Prefix", "Import", "IRI", "AbbreviatedIRI", "AnonymousIndividual", "Literal"}


def parse(stream: BinaryIO, name: str, base: str, dataset: Dataset) -> None:
    context = Context(base, dataset)
    parser = safe_xml.create_parser(name)
    elements = _Elements(context)
    parser.CharacterDataHandler = elements.text.append
    try:
        safe_xml.parse(parser, stream, name, elements.start, elements.end)
    except Malformed as fault:
        raise fault.at(name, parser.CurrentLineNumber) from None
    context.declare_used()


class _Elements:
    def __init__(self, context: Context) -> None:
        self.text: list[str] = []
        self._context = context
        self._mapper = context.mapper
        self._bases = [context.base]
        self._abridged_base: str | None = None
        self._leaf: _Attributes | None = None
        """The attributes of the open element, if it is one that holds no others."""
        self._terms: dict[str, Term] = {}

    def start(self, tag: str, attributes: _Attributes) -> None:
        element = tag.rpartition(" ")[2]
        base = self._bases[-1]
        self._bases.append(resolve(base, attributes[_BASE]) if _BASE in attributes else base)
        self._refuse_text()
        if self._leaf is not None:
            raise Malformed(f"{quote(element)} stands where text belongs", "Write < as &lt;")
        if len(self._bases) == 2:
            self._start_ontology(element, attributes)
        elif element in _LEAVES:
            self._leaf = attributes
        else:
            self._mapper.open(element)
            if element in _NAMED:
                self._mapper.push(self._name(element, attributes))
            elif element.endswith("Cardinality"):
                count = _required(element, attributes, "cardinality")
                self._mapper.push(self._context.cardinality(count.strip().removeprefix("+")))
            elif element == "FacetRestriction":
                self._mapper.push(self._iri(_required(element, attributes, "facet")))

    def end(self, tag: str) -> None:
        if self._leaf is not None:
            self._end_leaf(tag.rpartition(" ")[2], self._leaf, "".join(self.text))
            self._leaf = None
            self.text.clear()
        else:
            self._refuse_text()
            if len(self._bases) > 2:
                self._mapper.close()
        self._bases.pop()

    def _refuse_text(self) -> None:
        if self.text:
            if text := "".join(self.text).strip():
                raise Malformed.expected("an element", text)
            self.text.clear()

    def _start_ontology(self, element: str, attributes: _Attributes) -> None:
        if element != "Ontology":
            raise Malformed.expected("the element Ontology", element)
        if _BASE in attributes and attributes[_BASE] == attributes.get("ontologyIRI"):
            self._abridged_base = self._bases[-1]
        keys = ("ontologyIRI", "versionIRI") if "ontologyIRI" in attributes else ()
        iris = [self._iri(attributes[key]) for key in keys if key in attributes]
        self._mapper.write(("Ontology", *iris))

    def _end_leaf(self, element: str, attributes: _Attributes, text: str) -> None:
        context, push = self._context, self._mapper.push
        match element:
            case "Literal":
                datatype = attributes.get("datatypeIRI")
                language = attributes.get(_LANGUAGE, "")
                push(context.literal(text, datatype and self._resolve(datatype), language))
            case "IRI":
                push(self._iri(text.strip()))
            case "AbbreviatedIRI":
                push(self._abbreviated(text.strip()))
            case "AnonymousIndividual":
                label = _required(element, attributes, "nodeID")
                push(context.anonymous(label.removeprefix("_:")))
            case "Import":
                self._mapper.write(("Import", context.iri(resolve(self._bases[-1], text.strip()))))
            case "Prefix":
                prefix = attributes.get("name", "").removesuffix(":")
                context.declare_prefix(prefix, self._resolve(_required(element, attributes, "IRI")))

    def _name(self, element: str, attributes: _Attributes) -> Term:
        if "abbreviatedIRI" in attributes:
            return self._abbreviated(attributes["abbreviatedIRI"])
        return self._iri(_required(element, attributes, "IRI"))

    def _abbreviated(self, name: str) -> Term:
        prefix, _, local = name.partition(":") if ":" in name else ("", "", name)
        return self._term(self._context.namespace(prefix) + local)

    def _iri(self, reference: str) -> Term:
        return self._term(self._resolve(reference))

    def _term(self, iri: str) -> Term:
        if iri not in self._terms:
            self._terms[iri] = self._context.iri(iri)
        return self._terms[iri]

    def _resolve(self, reference: str) -> str:
        if _SCHEME.match(reference):
            return reference
        base = self._bases[-1]
        # The OWL API makes the ontology's IRI the base, and then cuts it off the front of other
        # IRIs. What is left is no relative reference, unless it looks very much like one.
        if base == self._abridged_base and not reference.startswith(("#", "./", "../")):
            return base + reference
        return resolve(base, reference)


def _required(element: str, attributes: _Attributes, key: str) -> str:
    if key not in attributes:
        raise Malformed(f"{element} has no {key} attribute", "Add one")
    return attributes[key]
