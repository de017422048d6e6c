"""Frames and their sections, as axioms."""

from collections.abc import Callable, Iterator
from typing import TypeAlias, TypeVar

from materialize.read.owl_syntax.context import Context, Node, Tree, is_reserved
from materialize.read.owl_syntax.faults import Malformed
from materialize.read.owl_syntax.manchester.expressions import Expressions
from materialize.read.owl_syntax.manchester.names import Names, is_literal, is_name
from materialize.read.owl_syntax.manchester.rules import Rules
from materialize.read.owl_syntax.manchester.tokens import END, Tokens

_T = TypeVar("_T")

_Section: TypeAlias = Callable[[Node], Tree]
"""Reads one item of a section, and makes its axiom about the subject of the frame."""

_ENTITIES = {
    "Class:": "Class",
    "ObjectProperty:": "ObjectProperty",
    "DataProperty:": "DataProperty",
    "AnnotationProperty:": "AnnotationProperty",
    "Datatype:": "Datatype",
    "Individual:": "NamedIndividual",
}

_CHARACTERISTICS = (
    "Functional",
    "InverseFunctional",
    "Reflexive",
    "Irreflexive",
    "Symmetric",
    "Asymmetric",
    "Transitive",
)


class Frames:
    def __init__(self, tokens: Tokens, context: Context) -> None:
        self._tokens = tokens
        self._context = context
        self._names = Names(tokens, context)
        self._expressions = Expressions(tokens, self._names, context)
        self._rules = Rules(tokens, self._names, self._expressions, context)
        self._sections = self._sections_by_entity()

    def read(self) -> None:
        for _ in self._after_each("Prefix:"):
            self._prefix()
        self._header()
        for keyword in self._after_each(*_ENTITIES):
            self._names.annotations()
            if self._is_at_entity():
                self._names.declare(_ENTITIES[keyword], self._tokens.take())
        while self._tokens.peek() != END:
            self._frame()

    def _after_each(self, *keywords: str) -> Iterator[str]:
        """Visit these keywords all over the document, and come back."""
        tokens, start = self._tokens, self._tokens.position
        for position, token in enumerate(tokens.all):
            if token in keywords and tokens.all[position - 1] != "Prefix:":
                tokens.position = position + 1
                yield token
        tokens.position = start

    def _prefix(self) -> None:
        prefix = self._tokens.take()
        if not prefix.endswith(":"):
            raise Malformed.expected("a prefix and its colon", prefix)
        self._context.declare_prefix(prefix[:-1], self._full_iri())

    def _full_iri(self) -> str:
        token = self._tokens.take()
        if not (token.startswith("<") and token.endswith(">")):
            raise Malformed.expected("an IRI between < and >", token)
        return self._context.resolve(token[1:-1])

    def _header(self) -> None:
        while self._tokens.accept("Prefix:"):
            self._prefix()
        iris = []
        if self._tokens.accept("Ontology:"):
            while is_name(self._tokens.peek()) and ":" in self._tokens.peek():
                iris.append(self._names.name())
        self._context.mapper.write(("Ontology", *iris))
        own = self._names.iri(iris[0]) if iris else self._context.base
        self._context.prefixes.setdefault("", own if own.endswith(("#", "/")) else own + "#")

    def _frame(self) -> None:
        if annotations := self._names.annotations():
            for annotation in annotations:
                self._context.mapper.write(annotation)
        elif (keyword := self._tokens.take()) in _ENTITIES:
            self._entity_frame(_ENTITIES[keyword])
        elif keyword == "Prefix:":
            self._prefix()
        else:
            annotations = self._names.annotations()
            self._write(self._lone_axiom(keyword), annotations)

    def _lone_axiom(self, keyword: str) -> Tree:
        match keyword:
            case "Import:":
                return ("Import", self._names.name())
            case "EquivalentClasses:" | "DisjointClasses:":
                return (keyword[:-1], *self._list(self._expressions.description))
            case "SameIndividual:" | "DifferentIndividuals:":
                return (keyword[:-1], *self._list(self._names.name))
            case "EquivalentProperties:" | "DisjointProperties:":
                properties = self._list(self._expressions.property)
                is_data = any(map(self._expressions.is_data_property, properties))
                kind = "DataProperties" if is_data else "ObjectProperties"
                return (keyword.replace("Properties:", kind), *properties)
            case "Rule:":
                return self._rules.rule()
        raise Malformed.expected("a frame, or a section that this frame can have", keyword)

    def _entity_frame(self, entity: str) -> None:
        annotations = self._names.annotations()
        is_entity = self._is_at_entity()
        subject = self._subject(entity)
        # The OWL API writes frames for the built-in names too, which need no declaration.
        if is_entity and isinstance(subject, int) and not is_reserved(self._names.iri(subject)):
            self._write(("Declaration", (entity, subject)), annotations)
        sections = self._sections[entity]
        while section := sections.get(self._tokens.peek()):
            self._tokens.take()
            self._item(section, subject)
            while self._tokens.accept(","):
                self._item(section, subject)

    def _is_at_entity(self) -> bool:
        """Whether a frame is about a name, and not an expression or an anonymous individual."""
        token = self._tokens.peek()
        if not is_name(token) or token.startswith("_:"):
            return False
        following = self._tokens.all[self._tokens.position + 1]
        return following == END or following.endswith(":")

    def _subject(self, entity: str) -> Node:
        if entity == "Class":
            return self._expressions.description()
        return self._expressions.property() if entity == "ObjectProperty" else self._names.name()

    def _item(self, section: _Section, subject: Node) -> None:
        annotations = self._names.annotations()
        self._write(section(subject), annotations)

    def _write(self, axiom: Tree, annotations: list[Tree]) -> None:
        self._context.mapper.write((axiom[0], *annotations, *axiom[1:]))

    def _list(self, read: Callable[[], _T], separator: str = ",") -> list[_T]:
        items = [read()]
        while self._tokens.accept(separator):
            items.append(read())
        return items

    def _sections_by_entity(self) -> dict[str, dict[str, _Section]]:
        name, description = self._names.name, self._expressions.description
        property_, data_range = self._expressions.property, self._expressions.data_range
        sections: dict[str, dict[str, _Section]] = {
            "Class": {
                "SubClassOf:": lambda c: ("SubClassOf", c, description()),
                "SuperClassOf:": lambda c: ("SubClassOf", description(), c),
                "EquivalentTo:": lambda c: ("EquivalentClasses", c, description()),
                "DisjointWith:": lambda c: ("DisjointClasses", c, description()),
                "DisjointUnionOf:": lambda c: ("DisjointUnion", c, *self._list(description)),
                "HasKey:": lambda c: ("HasKey", c, *self._keys()),
                "Individuals:": lambda c: ("ClassAssertion", c, name()),
            },
            "ObjectProperty": {
                "Domain:": lambda p: ("ObjectPropertyDomain", p, description()),
                "Range:": lambda p: ("ObjectPropertyRange", p, description()),
                "Characteristics:": lambda p: (self._characteristic() + "ObjectProperty", p),
                "SubPropertyOf:": lambda p: ("SubObjectPropertyOf", p, property_()),
                "SuperPropertyOf:": lambda p: ("SubObjectPropertyOf", property_(), p),
                "EquivalentTo:": lambda p: ("EquivalentObjectProperties", p, property_()),
                "DisjointWith:": lambda p: ("DisjointObjectProperties", p, property_()),
                "InverseOf:": lambda p: ("InverseObjectProperties", p, property_()),
                "SubPropertyChain:": lambda p: ("SubObjectPropertyOf", self._chain(), p),
            },
            "DataProperty": {
                "Domain:": lambda p: ("DataPropertyDomain", p, description()),
                "Range:": lambda p: ("DataPropertyRange", p, data_range()),
                "Characteristics:": lambda p: (self._characteristic() + "DataProperty", p),
                "SubPropertyOf:": lambda p: ("SubDataPropertyOf", p, name()),
                "SuperPropertyOf:": lambda p: ("SubDataPropertyOf", name(), p),
                "EquivalentTo:": lambda p: ("EquivalentDataProperties", p, name()),
                "DisjointWith:": lambda p: ("DisjointDataProperties", p, name()),
            },
            "AnnotationProperty": {
                "Domain:": lambda p: ("AnnotationPropertyDomain", p, name()),
                "Range:": lambda p: ("AnnotationPropertyRange", p, name()),
                "SubPropertyOf:": lambda p: ("SubAnnotationPropertyOf", p, name()),
                "SuperPropertyOf:": lambda p: ("SubAnnotationPropertyOf", name(), p),
            },
            "Datatype": {
                "EquivalentTo:": lambda d: ("DatatypeDefinition", d, data_range()),
            },
            "NamedIndividual": {
                "Types:": lambda a: ("ClassAssertion", description(), a),
                "Facts:": self._fact,
                "SameAs:": lambda a: ("SameIndividual", a, name()),
                "DifferentFrom:": lambda a: ("DifferentIndividuals", a, name()),
            },
        }
        for of_entity in sections.values():
            of_entity["Annotations:"] = lambda s: (
                ("AnnotationAssertion", name(), s, self._names.value())
            )
        return sections

    def _characteristic(self) -> str:
        if (token := self._tokens.take()) not in _CHARACTERISTICS:
            raise Malformed.expected(f"one of {', '.join(_CHARACTERISTICS)}", token)
        return token

    def _chain(self) -> Tree:
        return ("ObjectPropertyChain", *self._list(self._expressions.property, "o"))

    def _keys(self) -> list[Node]:
        keys = [self._expressions.property()]
        while self._tokens.accept(",") or is_name(self._tokens.peek()):
            keys.append(self._expressions.property())
        return keys

    def _fact(self, subject: Node) -> Tree:
        sign = "Negative" if self._tokens.accept("not") else ""
        property_ = self._expressions.property()
        kind = "Data" if is_literal(self._tokens.peek()) else "Object"
        return (f"{sign}{kind}PropertyAssertion", property_, subject, self._names.value())
