"""An ontology, compiled once for any number of saturations."""

from __future__ import annotations

from functools import cache, cached_property
from typing import TypeAlias

from materialize import vocabulary as names
from materialize.owl.axioms import Axiom, ClassAssertion, Ontology
from materialize.owl.mapping import STRUCTURAL_CLASSES, STRUCTURAL_PREDICATES
from materialize.owl.normal_form import Class
from materialize.owl.normalise import normalise
from materialize.owl.render import Renderer
from materialize.owl.roles import Role
from materialize.read.dataset import Dataset
from materialize.saturate._individuals import ANNOTATION, DATA
from materialize.saturate._rules import Rules
from materialize.vocabulary import Term

Node: TypeAlias = int
"""The number of a witness."""

_RDFS_PREDICATES = frozenset(
    {
        names.RDF_TYPE,
        names.RDFS_SUB_CLASS_OF,
        names.RDFS_SUB_PROPERTY_OF,
        names.RDFS_DOMAIN,
        names.RDFS_RANGE,
    }
)
_FACTS_ABOUT_INDIVIDUALS = frozenset({names.OWL_DIFFERENT_FROM})


class Program:
    def __init__(self, dataset: Dataset, ontology: Ontology, *, rdfs_only: bool = False) -> None:
        self.dataset = dataset
        self.ontology = ontology
        self.rdfs_only = rdfs_only
        self.form, self.automata = normalise(ontology, dataset.terms, rdfs_only=rdfs_only)
        if self.form.promised_nominals:  # then a property without axioms can be above another
            used = (p for p in dataset.quads.predicates() if self.use_of(p) == (DATA, None))
            for prop in sorted(ontology.object_properties.union(used)):
                self.form.roles.role(prop)
        self.rules = rules = Rules(self.form)
        self.renderer = Renderer(dataset)
        self.roles_of = cache(lambda label: frozenset(rules.roles(label)))

    @cached_property
    def named_classes(self) -> dict[Class, Term]:
        return {self.form.named[term]: term for term in self.ontology.classes}

    def describe(self, axiom: Axiom) -> str:
        if isinstance(axiom, ClassAssertion) and axiom.individual == names.NO_TERM:
            return f"… Type {self.renderer.expression(axiom.cls)}"  # for all that have the type
        return self.renderer.axiom(axiom)

    @cached_property
    def structural_predicates(self) -> frozenset[Term]:
        """The predicates that mean something to the logic itself."""
        if self.rdfs_only:
            return _RDFS_PREDICATES
        return STRUCTURAL_PREDICATES | {names.RDF_TYPE, names.OWL_SAME_AS}

    @cached_property
    def predicates(self) -> dict[Term, tuple[int, Role | None]]:
        """For each predicate that states facts: whether they are data, and its role if any."""
        return {p: use for p in self.dataset.quads.predicates() if (use := self.use_of(p))}

    def use_of(self, predicate: Term) -> tuple[int, Role | None] | None:
        roles = self.form.roles.named
        if predicate in _FACTS_ABOUT_INDIVIDUALS:
            return DATA, roles.get(predicate)
        if predicate in roles or predicate not in self.structural_predicates:
            return ANNOTATION if self.is_annotation(predicate) else DATA, roles.get(predicate)
        return None

    def is_annotation(self, predicate: Term) -> bool:
        """Whether using the predicate falls short of making its subject an individual."""
        if predicate in self.ontology.annotation_properties:
            return True
        built_in = predicate < len(names.SPELLINGS)
        return built_in and predicate not in (
            names.OWL_TOP_OBJECT_PROPERTY,
            names.OWL_BOTTOM_OBJECT_PROPERTY,
            names.OWL_BOTTOM_DATA_PROPERTY,
        )

    @cached_property
    def schema_terms(self) -> list[Term]:
        """The terms that an undeclared property annotates rather than relates."""
        declared = self.dataset.quads.instances(STRUCTURAL_CLASSES - {names.OWL_NAMED_INDIVIDUAL})
        return [
            *self.ontology.classes,
            *self.form.roles.named,
            *(term for terms in declared.values() for term in terms),
        ]
