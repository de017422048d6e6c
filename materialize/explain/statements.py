"""The input as statements: an axiom with the triples that spell it, or one fact."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from materialize import vocabulary as v
from materialize.explain._index import Index
from materialize.owl import axioms as ax
from materialize.owl.mapping import read_in_context, reserved
from materialize.owl.traversal import names
from materialize.read._quads import Quads
from materialize.read._terms import BLANK, IRI
from materialize.read.dataset import Dataset
from materialize.vocabulary import Term

Triple: TypeAlias = tuple[Term, Term, Term]

_FIRST_NEIGHBOURHOOD = 32
_DECLARATIONS = reserved.STRUCTURAL_CLASSES - {
    v.OWL_FUNCTIONAL_PROPERTY,
    *reserved.OBJECT_CHARACTERISTICS,
}
_PARTS = frozenset(reserved.PART_PREDICATES) - {v.SWRL_BODY, v.OWL_SOURCE_INDIVIDUAL}
_OWN_PARTS = frozenset((*reserved.MODIFIERS, *reserved.NEGATIVE_ASSERTION_PARTS, v.SWRL_HEAD))
"""On a name, these belong to its own axiom, and not to every statement that mentions it."""


class Statement(NamedTuple):
    position: int
    """That of its main triple, which comes first."""
    triples: tuple[Triple, ...]
    """With those of its expressions, and the declarations and datatypes of its names."""
    axioms: tuple[ax.Axiom, ...]


class Statements:
    """Makes a statement only when asked for one."""

    def __init__(self, dataset: Dataset, ontology: ax.Ontology, *, rdfs_only: bool) -> None:
        self.dataset, self.ontology, self.rdfs_only = dataset, ontology, rdfs_only
        self.index = Index(dataset.quads, len(dataset.terms))
        self._kind = dataset.terms.kind

    def at(self, position: int) -> Statement:
        triple = self.index[position]
        return Statement(position, self.spelling(triple), self.meaning(triple) or (fact(triple),))

    def neighbourhoods(self, seeds: list[Term], skipped: Iterable[Term]) -> Iterator[array[int]]:
        """The positions of ever more triples, the nearest first, and in the end of them all."""
        total = len(self.dataset.quads)
        limit = _FIRST_NEIGHBOURHOOD if seeds else 0
        while limit < total:
            yield self.index.around(seeds, limit, skipped)
            limit = 8 * limit or total
        yield self.index.around(seeds, total, skipped)

    def position(self, triple: Triple) -> int | None:
        return next((at for at in self.index.outgoing(triple[0]) if self.index[at] == triple), None)

    def file(self, position: int) -> str:
        return next((d.name for d in self.dataset.documents if position in d.quads), "input")

    def stating(self, axiom: ax.Axiom) -> Statement | None:
        """None for an axiom that was itself derived."""
        mentioned = set(filter(self.index.degree, names(axiom)))
        own = {name for name in mentioned if name >= len(v.SPELLINGS)}
        for position in self._mentioning([min(own, key=self.index.degree)] if own else mentioned):
            triple = self.index[position]
            if self._is_axiom(triple) and own.issubset(names(self.spelling(triple))):
                statement = self.at(position)
                if axiom in statement.axioms:
                    return statement
        return None

    def meaning(self, triple: Triple) -> tuple[ax.Axiom, ...]:
        """What a triple says under OWL's direct semantics. A declaration says nothing."""
        subject, predicate, object = triple
        if self.rdfs_only:
            return ()
        if self._is_axiom(triple):
            return tuple(self._read(triple).axioms)
        if predicate != v.RDF_TYPE:
            return () if predicate in reserved.STRUCTURAL_PREDICATES else (fact(triple),)
        types = self.ontology.asserted_types
        cls = types.get(object) or self._read(triple).asserted_types.get(object)
        return (ax.ClassAssertion(cls, subject),) if cls else ()

    def assertions(self, triple: Triple) -> tuple[ax.Axiom, ...]:
        """What an asserted triple says as a fact."""
        is_typing = triple[1] == v.RDF_TYPE
        known = not is_typing or triple[2] in self.ontology.asserted_types
        return self.meaning(triple) if known and not self._is_axiom(triple) else ()

    def parts_of_all(self, quads: Quads) -> Iterator[Triple]:
        """The rest of the spelling of each triple, with no work for each fact."""
        if self.rdfs_only:
            return
        yield from self.parts([*quads.predicates(), *quads.classes()])
        schema = [
            (subject, predicate, object)
            for predicate, columns in quads.pairs(reserved.STRUCTURAL_PREDICATES).items()
            for subject, object in zip(*columns, strict=True)
        ]
        for cls, subjects in quads.instances(reserved.STRUCTURAL_CLASSES - _DECLARATIONS).items():
            schema += [(subject, v.RDF_TYPE, cls) for subject in subjects]
        yield from self.parts(node for triple in schema for node in triple)
        for triple in schema:
            if triple[1] in reserved.PART_PREDICATES and not self._is_part(triple):
                yield from self.spelling(triple)

    def spelling(self, triple: Triple) -> tuple[Triple, ...]:
        subject, predicate, object = triple
        if self.rdfs_only:
            return (triple,)
        if predicate in reserved.STRUCTURAL_PREDICATES or self._is_axiom(triple):
            owner = subject if predicate in reserved.PART_PREDICATES else v.NO_TERM
            return tuple(dict.fromkeys((triple, *self.parts([subject, object], owner))))
        used = object if predicate == v.RDF_TYPE else predicate
        return tuple(dict.fromkeys((triple, *self.parts([used]))))

    def parts(self, nodes: Iterable[Term], owner: Term = v.NO_TERM) -> Iterator[Triple]:
        """The triples that say what these nodes stand for, at any depth."""
        queue = list(dict.fromkeys(nodes))
        seen = set(queue)
        for node in queue:
            is_datatype = node in self.ontology.datatypes
            is_name = self._kind(node) == IRI and node != owner and not is_datatype
            aliases = self.index.incoming(node) if is_datatype else ()
            for triple in map(self.index.__getitem__, (*self.index.outgoing(node), *aliases)):
                subject, predicate, object = triple
                if subject != node and predicate != v.OWL_EQUIVALENT_CLASS:
                    continue
                if self._is_part(triple) and not (is_name and predicate in _OWN_PARTS):
                    yield triple
                    queue += {subject, object} - seen
                    seen.update((subject, object))

    def _read(self, triple: Triple) -> ax.Ontology:
        excerpt = replace(self.dataset, quads=as_quads(self.spelling(triple)))
        return read_in_context(excerpt, self.ontology)

    def _mentioning(self, terms: Iterable[Term]) -> Iterator[int]:
        """The positions of the main triples that have one of the terms, at any depth."""
        queue = list(terms)
        seen = set(queue)
        for node in queue:
            for position in (*self.index.outgoing(node), *self.index.incoming(node)):
                subject, _, object = triple = self.index[position]
                if not self._is_part(triple):
                    yield position
                    continue
                for whole in (subject, object) if object in self.ontology.datatypes else (subject,):
                    if whole not in seen:
                        seen.add(whole)
                        queue.append(whole)

    def _is_axiom(self, triple: Triple) -> bool:
        _, predicate, object = triple
        if predicate == v.RDF_TYPE:
            return object in reserved.STRUCTURAL_CLASSES and object not in _DECLARATIONS
        return predicate in reserved.LOGICAL_PREDICATES and not self._is_part(triple)

    def _is_part(self, triple: Triple) -> bool:
        subject, predicate, object = triple
        datatypes, is_blank = self.ontology.datatypes, self._kind(subject) == BLANK
        if predicate == v.RDF_TYPE:
            return object in _DECLARATIONS
        if predicate == v.OWL_EQUIVALENT_CLASS:
            return subject in datatypes or (object in datatypes and is_blank)
        if predicate in reserved.CONSTRUCTORS or predicate == v.OWL_INVERSE_OF:
            return is_blank or subject in datatypes
        if predicate >= len(v.SPELLINGS) and is_blank:  # a facet
            return self.dataset.terms[predicate].startswith((f"<{v.XSD}", f"<{v.RDF}langRange"))
        return predicate in _PARTS


def fact(triple: Triple) -> ax.Axiom:
    """The triple as an axiom, with each of its terms taken as a name."""
    subject, predicate, object = triple
    match predicate:
        case v.RDF_TYPE:
            return ax.ClassAssertion(object, subject)
        case v.OWL_SAME_AS:
            return ax.SameIndividual(subject, object)
        case v.RDFS_SUB_CLASS_OF:
            return ax.SubClassOf(subject, object)
        case v.RDFS_SUB_PROPERTY_OF:
            return ax.SubPropertyOf(subject, object)
        case v.RDFS_DOMAIN:
            return ax.Domain(subject, object)
        case v.RDFS_RANGE:
            return ax.Range(subject, object)
    return ax.PropertyAssertion(predicate, subject, object)


def as_quads(triples: Iterable[Triple]) -> Quads:
    quads = Quads()
    for triple in triples:
        quads.add(*triple)
    return quads
