"""Stanzas as axioms."""

from collections.abc import Iterator
from io import BytesIO

from materialize.read.owl_syntax.context import Context, Node, Tree
from materialize.read.owl_syntax.faults import Malformed, quote
from materialize.read.owl_syntax.functional import Document
from materialize.read.owl_syntax.obo.annotations import SCOPES, Annotations
from materialize.read.owl_syntax.obo.identifiers import OBO, OBO_IN_OWL, Identifiers
from materialize.read.owl_syntax.obo.stanzas import Clause, Stanza, Value
from materialize.vocabulary import Term

_ENTITY_OF_STANZA = {"Term": "Class", "Typedef": "ObjectProperty", "Instance": "NamedIndividual"}

# The tags that relate a stanza's entity to one other.
_BINARY_AXIOMS = {
    ("Class", "is_a"): "SubClassOf",
    ("Class", "equivalent_to"): "EquivalentClasses",
    ("Class", "disjoint_from"): "DisjointClasses",
    ("ObjectProperty", "is_a"): "SubObjectPropertyOf",
    ("ObjectProperty", "equivalent_to"): "EquivalentObjectProperties",
    ("ObjectProperty", "disjoint_from"): "DisjointObjectProperties",
    ("ObjectProperty", "inverse_of"): "InverseObjectProperties",
    ("ObjectProperty", "domain"): "ObjectPropertyDomain",
    ("ObjectProperty", "range"): "ObjectPropertyRange",
    ("AnnotationProperty", "is_a"): "SubAnnotationPropertyOf",
}

_CHARACTERISTICS = {
    "is_transitive": "TransitiveObjectProperty",
    "is_symmetric": "SymmetricObjectProperty",
    "is_asymmetric": "AsymmetricObjectProperty",
    "is_reflexive": "ReflexiveObjectProperty",
    "is_functional": "FunctionalObjectProperty",
    "is_inverse_functional": "InverseFunctionalObjectProperty",
}

# The tags whose clauses together define a class.
_DEFINITIONS = {"intersection_of": "ObjectIntersectionOf", "union_of": "ObjectUnionOf"}

_TERMS_MERGED = "IAO:0000227"


class Translation:
    def __init__(self, header: Stanza, context: Context) -> None:
        self.line = 1
        """The line that is being translated."""
        self._header = header
        self._context = context
        self._identifiers = Identifiers(header, context)
        self._annotations = Annotations(self._identifiers, context)
        self._term = self._identifiers.term
        self._default_namespace = header.text("default-namespace")
        self._metadata: set[Term] = set()
        self._class_level: set[Term] = set()

    def write(self, stanzas: list[Stanza]) -> None:
        for clause in self._following(self._header.all("idspace")):
            self._identifiers.declare_idspace(clause.value().word(), clause.value().word(1))
        self._context.declare_prefix("obo", OBO)
        self._context.declare_prefix("oboInOwl", OBO_IN_OWL)
        merged = self._merged(stanzas)
        for (kind, identifier), stanza in merged.items():
            if kind == "Typedef":
                self._learn_relation(identifier, stanza)
        write = self._context.mapper.write
        for axiom in self._header_axioms():
            write(axiom)
        for (_, identifier), stanza in merged.items():
            for axiom in self._stanza_axioms(identifier, stanza):
                write(axiom)

    def _following(self, clauses: list[Clause]) -> Iterator[Clause]:
        for clause in clauses:
            self.line = clause.line
            yield clause

    def _merged(self, stanzas: list[Stanza]) -> dict[tuple[str, str], Stanza]:
        """The stanzas by kind and identifier: several may describe one entity."""
        merged: dict[tuple[str, str], Stanza] = {}
        for stanza in stanzas:
            self.line = stanza.line
            if stanza.kind not in _ENTITY_OF_STANZA:
                raise Malformed.expected("[Term], [Typedef] or [Instance]", f"[{stanza.kind}]")
            if not (identifier := stanza.text("id")):
                raise Malformed("this stanza has no id", "Add an id: line")
            if len(ids := stanza.all("id")) > 1:
                self.line = ids[1].line
                raise Malformed(
                    f"the stanza of {quote(identifier)} has a second id",
                    f"Start a new stanza with [{stanza.kind}]",
                )
            first = merged.setdefault((stanza.kind, identifier), stanza)
            if first is not stanza:
                first.clauses += stanza.clauses
        return merged

    def _learn_relation(self, identifier: str, stanza: Stanza) -> None:
        xrefs = [clause.xref()[0].id for clause in self._following(stanza.all("xref"))]
        self._identifiers.declare_shorthand(identifier, xrefs)
        if stanza.text("is_metadata_tag") == "true":
            self._metadata.add(self._term(identifier))
        if stanza.text("is_class_level") == "true":
            self._class_level.add(self._term(identifier))

    def _header_axioms(self) -> Iterator[Tree]:
        yield ("Ontology", *self._identifiers.ontology_iris())
        for clause in self._following(self._header.clauses):
            match clause.tag:
                case "ontology" | "data-version" | "idspace":
                    pass
                case "import":
                    yield ("Import", self._identifiers.imported(clause.text()[0]))
                case "subsetdef" | "synonymtypedef":
                    yield from self._tag_definition(clause.tag, clause.value())
                case "owl-axioms":
                    document = Document(BytesIO(clause.verbatim().encode()), self._context)
                    document.read_header()
                    document.read_axioms()
                case _:
                    yield self._annotations.statement(clause).as_annotation()

    def _tag_definition(self, tag: str, value: Value) -> Iterator[Tree]:
        defined, annotations = self._term(value.word()), self._annotations
        yield ("SubAnnotationPropertyOf", defined, self._identifiers.property(tag))
        for text in value.strings:
            yield annotations.text("comment" if tag == "subsetdef" else "name", text).about(defined)
        for scope in value.words[1:]:
            if scope in SCOPES:
                yield annotations.link("scope", self._identifiers.property(scope)).about(defined)

    def _stanza_axioms(self, identifier: str, stanza: Stanza) -> Iterator[Tree]:
        subject, entity = self._term(identifier), _ENTITY_OF_STANZA[stanza.kind]
        if entity == "ObjectProperty" and subject in self._metadata:
            entity = "AnnotationProperty"
        yield ("Declaration", (entity, subject))
        if self._identifiers.is_shorthand(identifier):
            yield self._annotations.text("shorthand", identifier).about(subject)
        if self._default_namespace and not stanza.all("namespace"):
            yield self._annotations.text("namespace", self._default_namespace).about(subject)
        definitions: dict[str, list[Value]] = {}
        for clause in self._following(stanza.clauses):
            if entity == "Class" and clause.tag in _DEFINITIONS:
                definitions.setdefault(clause.tag, []).append(clause.value())
                continue
            yield self._axiom(entity, subject, clause) or (
                self._annotations.statement(clause).about(subject)
            )
            if clause.tag == "alt_id":
                yield from self._merged_into(entity, subject, clause.text()[0])
        for tag, values in definitions.items():
            qualifiers = dict.fromkeys(pair for value in values for pair in value.qualifiers)
            annotations = self._annotations.of_qualifiers(list(qualifiers))
            definition = (_DEFINITIONS[tag], *map(self._class_expression, values))
            yield ("EquivalentClasses", *annotations, subject, definition)

    def _axiom(self, entity: str, subject: Term, clause: Clause) -> Tree | None:
        """The logical axiom that a clause states, if it states one."""
        if constructor := _BINARY_AXIOMS.get((entity, clause.tag)):
            value = clause.value()
            other = self._term(value.word())
            return self._annotated(value, constructor, self._narrowed(subject, value), other)
        match entity, clause.tag:
            case "Class", "relationship":
                value = clause.value()
                if self._term(value.word()) not in self._metadata:
                    sub, sup = self._narrowed(subject, value), self._restriction(value)
                    return self._annotated(value, "SubClassOf", sub, sup)
            case "ObjectProperty", "holds_over_chain" | "equivalent_to_chain" | "transitive_over":
                value = clause.value()
                first = [subject] if clause.tag == "transitive_over" else []
                chain = [*first, *map(self._term, value.words)]
                if len(chain) < 2:
                    raise Malformed("the chain is too short", "Name each of its relations")
                links: Tree = ("ObjectPropertyChain", *chain)
                return self._annotated(value, "SubObjectPropertyOf", links, subject)
            case "ObjectProperty", tag if tag in _CHARACTERISTICS:
                value = clause.value()
                if value.truth():
                    return self._annotated(value, _CHARACTERISTICS[tag], subject)
            case "NamedIndividual", "instance_of":
                value = clause.value()
                return self._annotated(value, "ClassAssertion", self._term(value.word()), subject)
            case "NamedIndividual", "relationship" | "property_value":
                value = clause.value()
                relation = self._term(value.word())
                if relation not in self._metadata and len(value.words) == 2 and not value.strings:
                    operands = (relation, subject, self._term(value.word(1)))
                    return self._annotated(value, "ObjectPropertyAssertion", *operands)
        return None

    def _annotated(self, value: Value, constructor: str, *operands: Node) -> Tree:
        return (constructor, *self._annotations.of_qualifiers(value.qualifiers), *operands)

    def _narrowed(self, subject: Term, value: Value) -> Node:
        """The subject, or the part of it to which a general class inclusion applies."""
        qualifiers = dict(value.qualifiers)
        relation, filler = qualifiers.get("gci_relation"), qualifiers.get("gci_filler")
        if not relation and not filler:
            return subject
        if not relation or not filler:
            raise Malformed("gci_relation and gci_filler go together", "Give both of them")
        condition = ("ObjectSomeValuesFrom", self._term(relation), self._term(filler))
        return ("ObjectIntersectionOf", subject, condition)

    def _class_expression(self, value: Value) -> Node:
        return self._restriction(value) if len(value.words) > 1 else self._term(value.word())

    def _restriction(self, value: Value) -> Tree:
        relation, filler = self._term(value.word()), self._term(value.word(1))
        qualifiers = dict(value.qualifiers)
        if "0" in (qualifiers.get("cardinality"), qualifiers.get("maxCardinality")):
            return ("ObjectAllValuesFrom", relation, ("ObjectComplementOf", filler))
        parts: list[Tree] = [
            (constructor, self._context.cardinality(qualifiers[key]), relation, filler)
            for key, constructor in [
                ("cardinality", "ObjectExactCardinality"),
                ("minCardinality", "ObjectMinCardinality"),
                ("maxCardinality", "ObjectMaxCardinality"),
            ]
            if key in qualifiers
        ] or [
            (constructor, relation, filler)
            for key, constructor in [
                ("all_some", "ObjectSomeValuesFrom"),
                ("all_only", "ObjectAllValuesFrom"),
            ]
            if qualifiers.get(key) == "true"
        ]
        if parts:
            return parts[0] if len(parts) == 1 else ("ObjectIntersectionOf", *parts)
        is_class_level = relation in self._class_level
        return ("ObjectHasValue" if is_class_level else "ObjectSomeValuesFrom", relation, filler)

    def _merged_into(self, entity: str, subject: Term, identifier: str) -> Iterator[Tree]:
        former, annotations = self._term(identifier), self._annotations
        yield ("Declaration", (entity, former))
        yield annotations.flag("is_obsolete", "true").about(former)
        yield annotations.link("replaced_by", subject).about(former)
        yield annotations.link("obsolescence_reason", self._term(_TERMS_MERGED)).about(former)
