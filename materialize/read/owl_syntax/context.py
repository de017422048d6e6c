"""What the readers share for the length of a document: its names and its mapper."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import TypeAlias

from materialize import limits
from materialize.read.dataset import Dataset
from materialize.read.iris import resolve
from materialize.read.owl_syntax._mapper import Mapper
from materialize.read.owl_syntax.faults import Malformed, quote
from materialize.read.owl_syntax.templates import DECLARED, TYPED_ENTITIES, USED, templates
from materialize.read.spelling import iri_of, spell_iri, spell_literal
from materialize.vocabulary import OWL, RDF, RDFS, SWRL, SWRLB, XSD, Term

Tree: TypeAlias = tuple["str | Node", ...]
"""The name of a constructor, followed by its operands."""
Node: TypeAlias = Tree | Term

STANDARD_PREFIXES = {
    "rdf": RDF,
    "rdfs": RDFS,
    "owl": OWL,
    "xsd": XSD,
    "xml": "http://www.w3.org/XML/1998/namespace",
    "swrl": SWRL,
    "swrlb": SWRLB,
}

# An expression has a rule, its body and an atom around it at most, and a facet or entity inside.
_MAX_CONSTRUCTORS = limits.MAX_EXPRESSION_DEPTH + 5


class Context:
    def __init__(self, base: str, dataset: Dataset) -> None:
        self.base = base
        self.terms = dataset.terms
        self.mapper = Mapper(templates(), dataset.terms, dataset.quads, _MAX_CONSTRUCTORS)
        self.prefixes = dict(STANDARD_PREFIXES)
        self._dataset = dataset
        self._anonymous: defaultdict[str, Term] = defaultdict(dataset.terms.blank)

    def declare_prefix(self, prefix: str, namespace: str) -> None:
        self.prefixes[prefix] = namespace
        self._dataset.prefixes.setdefault(prefix, namespace)

    def namespace(self, prefix: str) -> str:
        if prefix not in self.prefixes:
            raise Malformed(
                f"the prefix {quote(prefix + ':')} is not declared",
                "Declare it at the top of the file",
            )
        return self.prefixes[prefix]

    def resolve(self, reference: str) -> str:
        return resolve(self.base, reference)

    def iri(self, absolute: str) -> Term:
        return self.terms.intern(spell_iri(absolute))

    def relative(self, reference: str) -> Term:
        return self.iri(self.resolve(reference))

    def prefixed(self, name: str) -> Term:
        prefix, _, local = name.partition(":")
        return self.iri(self.namespace(prefix) + re.sub(r"\\(.)", r"\1", local))

    def anonymous(self, label: str) -> Term:
        return self._anonymous[label]

    def literal(self, lexical: str, datatype: str | None = None, language: str = "") -> Term:
        if datatype == RDF + "PlainLiteral":
            # Its lexical form ends in @ and a tag, which may be empty. Many writers omit both.
            tagged = re.fullmatch(r"(?s)(.*)@([A-Za-z]{2,8}(?:-[A-Za-z0-9]+)*|)", lexical)
            if tagged and not language:
                lexical, language = tagged.groups()
            datatype = None
        language = language.replace("_", "-")  # en_US is a common slip
        if language and not re.fullmatch(r"[A-Za-z]+(-[A-Za-z0-9]+)*(--ltr|--rtl)?", language):
            raise Malformed.expected("a language tag", language)
        return self.terms.intern(spell_literal(lexical, datatype, language))

    def cardinality(self, digits: str) -> Term:
        if not (digits.isascii() and digits.isdigit()):
            raise Malformed.expected("a cardinality", digits)
        return self.literal(digits, XSD + "nonNegativeInteger")

    def declare_used(self, entities: Iterable[str] = TYPED_ENTITIES) -> None:
        """Declare the undeclared properties and datatypes, whose kind RDF would otherwise lose."""
        for term, marks in self.mapper.marked().items():
            for entity in entities:
                missing = marks & USED[entity] and not marks & DECLARED[entity]
                if missing and not is_reserved(iri_of(self.terms[term])):
                    self.mapper.write(("Declaration", (entity, term)))


def is_reserved(iri: str) -> bool:
    return iri.startswith((RDF, RDFS, OWL, XSD))
