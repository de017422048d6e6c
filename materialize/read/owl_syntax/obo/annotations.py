"""The clauses and qualifiers that say nothing logical, as annotations."""

from typing import NamedTuple

from materialize.read.owl_syntax.context import Context, Tree
from materialize.read.owl_syntax.obo.identifiers import Identifiers
from materialize.read.owl_syntax.obo.stanzas import Clause, Value, Xref
from materialize.vocabulary import XSD, Term

SCOPES = ("EXACT", "BROAD", "NARROW", "RELATED")

_LOGICAL_QUALIFIERS = {
    "cardinality",
    "minCardinality",
    "maxCardinality",
    "all_some",
    "all_only",
    "gci_relation",
    "gci_filler",
}

_FLAGS = ("is_", "builtin")


class Statement(NamedTuple):
    """A property and a value, with annotations of their own."""

    property: Term
    value: Term
    annotations: list[Tree]

    def about(self, subject: Term) -> Tree:
        return ("AnnotationAssertion", *self.annotations, self.property, subject, self.value)

    def as_annotation(self) -> Tree:
        return ("Annotation", *self.annotations, self.property, self.value)


class Annotations:
    def __init__(self, identifiers: Identifiers, context: Context) -> None:
        self._identifiers = identifiers
        self._literal = context.literal

    def statement(self, clause: Clause) -> Statement:
        match clause.tag:
            case "def" | "expand_expression_to" | "expand_assertion_to":
                value = clause.value()
                return self.text(clause.tag, value.string(), self._of_value(value))
            case "synonym":
                return self._synonym(clause.value(), "RELATED")
            case "exact_synonym" | "broad_synonym" | "narrow_synonym" | "related_synonym":
                return self._synonym(clause.value(), clause.tag.removesuffix("_synonym").upper())
            case "xref" | "xref_analog" | "xref_unknown":
                xref, qualifiers = clause.xref()
                return self._xref(xref, self.of_qualifiers(qualifiers))
            case "property_value" | "relationship":
                return self._property_value(clause.value())
            case "subset" | "replaced_by" | "consider":
                value = clause.value()
                target = self._identifiers.term(value.word())
                return self.link(clause.tag, target, self._of_value(value))
        text, qualifiers = clause.text()
        if clause.tag.startswith(_FLAGS) and text in ("true", "false"):
            return self.flag(clause.tag, text, self.of_qualifiers(qualifiers))
        return self.text(clause.tag, text, self.of_qualifiers(qualifiers))

    def link(self, tag: str, value: Term, annotations: list[Tree] | None = None) -> Statement:
        return Statement(self._identifiers.property(tag), value, annotations or [])

    def text(self, tag: str, text: str, annotations: list[Tree] | None = None) -> Statement:
        return self.link(tag, self._literal(text), annotations)

    def flag(self, tag: str, truth: str, annotations: list[Tree] | None = None) -> Statement:
        return self.link(tag, self._literal(truth, XSD + "boolean"), annotations)

    def of_qualifiers(self, qualifiers: list[tuple[str, str]]) -> list[Tree]:
        return [
            self.text(key, text).as_annotation()
            for key, text in qualifiers
            if key not in _LOGICAL_QUALIFIERS
        ]

    def _of_value(self, value: Value) -> list[Tree]:
        xrefs = [self._xref(xref, []).as_annotation() for xref in value.xrefs]
        return xrefs + self.of_qualifiers(value.qualifiers)

    def _xref(self, xref: Xref, annotations: list[Tree]) -> Statement:
        if xref.description is not None:
            annotations = [self.text("name", xref.description).as_annotation(), *annotations]
        return self.text("xref", xref.id, annotations)

    def _synonym(self, value: Value, scope: str) -> Statement:
        annotations = self._of_value(value)
        for word in value.words:
            if word in SCOPES:
                scope = word
            else:
                kind = self.link("has_synonym_type", self._identifiers.term(word))
                annotations.append(kind.as_annotation())
        return self.text(scope, value.string(), annotations)

    def _property_value(self, value: Value) -> Statement:
        # The forms are `relation id`, `relation "text" datatype` and `relation word datatype`.
        identifiers = self._identifiers
        if not value.strings and len(value.words) < 3:
            target = identifiers.term(value.word(1))
        else:
            lexical, *datatype = [*value.strings[:1], *value.words[1:]]
            target = self._literal(lexical, identifiers.iri(datatype[0]) if datatype else None)
        return Statement(identifiers.term(value.word()), target, self._of_value(value))
