"""Which changes can be followed individual by individual. Any other is recomputed."""

from collections.abc import Collection, Iterable
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import TypeAlias

from materialize import vocabulary as names
from materialize.owl.axioms import Axiom
from materialize.owl.datatypes import Opaque, value_of
from materialize.owl.mapping import STRUCTURAL_CLASSES
from materialize.owl.normal_form import THING, Class
from materialize.read._quads import Quads
from materialize.read._terms import TYPED
from materialize.saturate.classification import Classification
from materialize.saturate.reflection import described_vocabulary
from materialize.update._index import Index
from materialize.vocabulary import Term

Triple: TypeAlias = tuple[Term, Term, Term]

_FACETS = (f"<{names.XSD}", f"<{names.RDF}langRange>")


class OutOfScopeError(Exception):
    """The closure has to be recomputed. The message says why."""


class Scope:
    def __init__(self, classification: Classification, asserted: Index, *, trivial: bool) -> None:
        self._classification = classification
        self._program = classification.program
        self._saturation = classification.saturation
        self._asserted = asserted
        self._trivial = trivial
        self._doubts = dict(self._saturation.doubts())
        self._obstacle = self._ontology_obstacle()

    def check_change(self, added: Collection[Triple], removed: Collection[Triple]) -> None:
        """Before the saturation is touched, and after the asserted quads have changed."""
        if self._obstacle:
            raise OutOfScopeError(self._obstacle)
        changed = [*added, *removed]
        if not all(map(self._states_facts, {predicate for _, predicate, _ in changed})):
            raise OutOfScopeError("it changes the ontology, or the properties in use")
        if not all(map(self._stays_class, {o for _, p, o in changed if p == names.RDF_TYPE})):
            raise OutOfScopeError("it changes a declaration, or the classes in use")
        if self._trivial and self._changes_predicates(removed):
            raise OutOfScopeError("it changes the properties in use")
        if any(map(self._is_ill_typed, {object for _, _, object in changed})):
            raise OutOfScopeError("it involves an ill-typed literal")
        if removed and self._doubts and not self._doubts.items() <= self._own_doubts.items():
            raise OutOfScopeError("it may make the result complete")

    def check_result(self) -> None:
        saturation = self._saturation
        if obstacle := self._model_obstacle():
            raise OutOfScopeError(obstacle)
        if dict(saturation.doubts()) != self._doubts:
            raise OutOfScopeError("it changes which axioms are fully used")

    # The ontology

    def _ontology_obstacle(self) -> str:
        program = self._program
        if self._classification.clashes:
            return "the data is inconsistent"
        if program.form.rules:
            return "the ontology has rules"
        if any(described_vocabulary(program)) or (self._trivial and program.rdfs_only):
            return "derived triples can be axioms"
        if self._hierarchy_reads_data():
            return "through a nominal, the hierarchy depends on the data"
        return self._model_obstacle()

    def _model_obstacle(self) -> str:
        saturation = self._saturation
        if saturation.individuals.conflicts:
            return "a literal is equated with something of unknown value"
        if saturation.nominals.entangled():
            return "through a nominal, the hierarchy depends on the data"
        if saturation.detours.exist():
            return "a role chain leads through unnamed individuals"
        return ""

    def _hierarchy_reads_data(self) -> bool:
        """Whether a run in which a class or property is not empty can get beyond the nominals."""
        witnesses, nominals = self._saturation.witnesses, self._saturation.nominals
        near = nominals.near_nominals()
        for probe in self._classification.probes.values():
            ends = probe.kinds()
            if any(witnesses.name(end) and witnesses.has_type(end, THING) for end in ends):
                return True
            if self._program.form.joins and near.issuperset(ends):
                return True
        news: dict[Term, list[Class]] = {}
        for individual, cls in frozenset().union(*nominals.presupposed().values()):
            news.setdefault(individual, []).append(cls)
        return any(self._would_spread(*facts) for facts in news.items())

    def _would_spread(self, individual: Term, classes: list[Class]) -> bool:
        witnesses, form = self._saturation.witnesses, self._program.form
        kind = self._saturation.individuals.kind(individual)
        larger = witnesses.with_seed(witnesses.seed(kind) + classes)
        witnesses.saturate()
        spreading = {filler for _, filler, _ in form.lifts}.union(
            (cls for cls, _, _ in form.existentials),
            *((bound.owner, bound.filler) for bound in form.at_most_one),
            form.classes_in_rules(),
            form.selves,
            form.nominals,
        )
        gained = set(witnesses.types(larger)).difference(witnesses.types(kind))
        return not spreading.isdisjoint(gained)

    @cached_property
    def _own_doubts(self) -> dict[Axiom, str]:
        """The doubts that the ontology raises without any data."""
        program = copy(self._program)
        program.dataset = replace(program.dataset, quads=Quads())
        return dict(Classification(program).saturation.doubts())

    # The change

    def _states_facts(self, predicate: Term) -> bool:
        program = self._program
        if predicate in (names.RDF_TYPE, names.OWL_SAME_AS):
            return True
        spelling = program.dataset.terms[predicate]
        if predicate in program.structural_predicates or spelling.startswith(_FACETS):
            return False
        # The first use of a property can make it part of the signature.
        is_listed = self._trivial or spelling.startswith(f"<{names.OWL}")
        return predicate in program.predicates or not is_listed

    def _stays_class(self, term: Term) -> bool:
        """Whether the ontology is the same with the instances that the term has now."""
        form, asserted = self._program.form, self._asserted
        if term in STRUCTURAL_CLASSES:
            return False
        if term in form.asserted_types and asserted.incoming(term, names.RDF_TYPE, limit=1):
            return True
        if term not in form.named:
            return False
        declaration = names.RDFS_CLASS if self._program.rdfs_only else names.OWL_CLASS
        is_datatype = term in self._program.ontology.datatypes
        return not is_datatype and bool(
            asserted.graphs_of(term, names.RDF_TYPE, declaration)
            or asserted.outgoing(term, names.RDFS_SUB_CLASS_OF, limit=1)
            or asserted.incoming(term, names.RDFS_SUB_CLASS_OF, limit=1)
            or asserted.incoming(term, names.RDFS_DOMAIN, limit=1)
        )

    def _changes_predicates(self, removed: Iterable[Triple]) -> bool:
        program = self._program
        declared = program.ontology.object_properties | program.ontology.data_properties
        return any(
            not program.is_annotation(predicate) and not self._asserted.scan("p", predicate)
            for predicate in {predicate for _, predicate, _ in removed} - declared
        )

    def _is_ill_typed(self, term: Term) -> bool:
        terms = self._program.dataset.terms
        value = value_of(terms[term]) if terms.kind(term) == TYPED else None
        return isinstance(value, Opaque) and value.ill_typed
