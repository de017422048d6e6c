"""One run of the Horn engine on the split ontology, and what it shows of classes and properties."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import cache, cached_property
from typing import NamedTuple

from materialize import vocabulary as names
from materialize.cases.split import Split
from materialize.owl import axioms as ax
from materialize.owl.normal_form import ANY, NOTHING, Class
from materialize.saturate.program import Node, Program
from materialize.saturate.properties import Probe
from materialize.saturate.saturation import Saturation
from materialize.vocabulary import OWL_THING, Term

TOP_PROPERTIES = frozenset({names.OWL_TOP_OBJECT_PROPERTY, names.OWL_TOP_DATA_PROPERTY})


def is_logical(program: Program, prop: Term) -> bool:
    """Whether a predicate relates individuals, as opposed to annotating or stating an axiom."""
    known = prop in program.form.roles.named or prop in program.predicates
    return known and not program.is_annotation(prop)


def bounding(ontology: ax.Ontology, split: Split, *, upper: bool) -> ax.Ontology:
    switch = ax.SubClassOf(OWL_THING if upper else split.every_case, split.every_case)
    return replace(ontology, axioms=[*split.axioms, switch], asserted_types=split.asserted_types)


def is_model(run: Saturation) -> bool:
    """Whether the engine used every axiom in full."""
    form = run.program.form
    stopped = run.rules.violations or not TOP_PROPERTIES.isdisjoint(form.roles.named)
    return not (stopped or form.unused or any(run.doubts()))


class Bound(Saturation):
    """A saturation that speaks of classes by their terms. Ask `types` only once it has run."""

    def __init__(self, program: Program) -> None:
        super().__init__(program)
        self.classes, self.roles = program.form.named, program.form.roles.named
        self.kind, self.representative = self.individuals.kind, self.individuals.representative
        self.types = cache(lambda kind: self.named(self.witnesses.types(kind)))
        self._names = {cls: term for term, cls in self.classes.items()}

    def named(self, classes: Iterable[Class]) -> frozenset[Term]:
        return frozenset(filter(None, map(self._names.get, classes)))

    def edges(self, prop: ax.Property) -> list[tuple[Term, Term]]:
        """The asserted edges of a property that no rule examines are left out."""
        role = self.roles.get(abs(prop))
        return [] if role is None else self.individuals.pairs(role + (prop < 0))

    def leading_to(self, cls: Term | None) -> set[Node]:
        """The witnesses at or below which there is owl:Nothing, or else this class."""
        found = self.witnesses.with_type(NOTHING)
        found += self.witnesses.with_type(self.classes[cls]) if cls else []
        return set(self.witnesses.ancestors(found))


class Consequences(NamedTuple):
    """What follows from an edge of some property."""

    supers: frozenset[Term]
    domains: frozenset[Term]
    ranges: frozenset[Term]


class Specimens:
    """A supposed member of each class and edge of each property. Make them before the run.

    One that meets no clash is part of a model, so that nothing else follows than what it has.
    """

    def __init__(
        self,
        bound: Bound,
        clash: Term,
        classes: Iterable[Term],
        properties: Iterable[Term],
        *,
        real: bool = False,
    ) -> None:
        self._bound, self._clash = bound, clash
        # With ANY in its seed, a specimen is not shared as the child of another witness.
        self.nodes = {c: bound.witnesses.with_seed([ANY, bound.classes[c]]) for c in classes}
        self.probes = {p: Probe(bound, p, real=real) for p in properties if p in bound.roles}

    def subsumers(self, cls: Term) -> frozenset[Term] | None:
        """None if the class may be unsatisfiable."""
        node = self.nodes[cls]
        return None if node in self.troubled else self._bound.types(node)

    def consequences(self, prop: Term) -> Consequences | None:
        """None if the property may be empty."""
        probe, bound = self.probes.get(prop), self._bound
        if not (probe and self.troubled.isdisjoint(probe.kinds())):
            return None
        if (profile := probe.profile(self.clashing)).is_empty:
            return None
        supers = (p for p in map(bound.program.form.roles.name, profile.supers) if p > 0)
        return Consequences(frozenset(supers), *map(bound.named, profile[1:]))

    @cached_property
    def troubled(self) -> set[Node]:
        """The kinds that lead to a clash, or to a nominal, behind which there may be one."""
        return self._bound.leading_to(self._clash) | self._bound.nominals.near_nominals()

    @cached_property
    def clashing(self) -> set[Term]:
        """The individuals with a clash among their edges."""
        individuals = self._bound.individuals
        ends = [term for pair in individuals.role_clashes() for term in pair]
        ends += [owner for owner, *_ in individuals.conflicts]
        return set(map(individuals.representative, ends))
