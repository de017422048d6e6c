"""Two runs of the Horn engine, between which lies all that reasoning by cases can add.

Whatever cases are chosen, the facts that follow map into the upper bound. Where it has no clash and
nothing beyond the lower bound, no choice matters.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from functools import cache, cached_property

from materialize import vocabulary as names
from materialize.cases.expressions import is_literal
from materialize.cases.split import Split
from materialize.owl import axioms as ax
from materialize.owl.normal_form import NOTHING, Class
from materialize.read._terms import HIDDEN
from materialize.read.dataset import Dataset
from materialize.saturate.program import Node, Program
from materialize.saturate.properties import Probe, Profile
from materialize.saturate.saturation import Saturation
from materialize.vocabulary import OWL_THING, Term

TOP_PROPERTIES = frozenset({names.OWL_TOP_OBJECT_PROPERTY, names.OWL_TOP_DATA_PROPERTY})
_IDENTITY = (names.OWL_SAME_AS, names.OWL_DIFFERENT_FROM)


def is_logical(program: Program, prop: Term) -> bool:
    """Whether a predicate relates individuals, as opposed to annotating or stating an axiom."""
    known = prop in program.form.roles.named or prop in program.predicates
    return known and not program.is_annotation(prop)


def bounding(ontology: ax.Ontology, split: Split, *, upper: bool) -> ax.Ontology:
    switch = ax.SubClassOf(OWL_THING if upper else split.guess, split.guess)
    axioms = [*split.axioms, switch, ax.SubClassOf(split.clash, split.clash)]
    return replace(ontology, axioms=axioms, asserted_types=split.asserted_types)


class Bound(Saturation):
    """A saturation that speaks of classes by their terms."""

    def __init__(self, dataset: Dataset, ontology: ax.Ontology) -> None:
        super().__init__(Program(dataset, ontology))
        self.classes, self.roles = self.program.form.named, self.program.form.roles.named
        self.kind, self.representative = self.individuals.kind, self.individuals.representative
        self.types = cache(lambda kind: self.named(self.witnesses.types(kind)))
        self._names = {cls: term for term, cls in self.classes.items()}

    def named(self, classes: Iterable[Class]) -> frozenset[Term]:
        return frozenset(map(self._names.__getitem__, self._names.keys() & classes))

    def edges(self, prop: ax.Property) -> list[tuple[Term, Term]]:
        """The asserted edges of a property that no rule examines are left out."""
        role = self.roles.get(abs(prop))
        return [] if role is None else self.individuals.pairs(role + (prop < 0))


def is_model(upper: Saturation) -> bool:
    """Whether the engine used every axiom in full."""
    stopped = upper.rules.violations or not TOP_PROPERTIES.isdisjoint(
        upper.program.form.roles.named
    )
    return not (stopped or upper.program.form.unused or any(upper.doubts()))


class Bounds:
    """The upper bound supposes an instance of each of the given classes and properties."""

    def __init__(
        self,
        dataset: Dataset,
        ontology: ax.Ontology,
        classes: Collection[Term] = (),
        properties: Collection[Term] = (),
    ) -> None:
        self.terms = dataset.terms
        self.split = split = Split(ontology, dataset.terms)
        self.lower = Bound(dataset, bounding(ontology, split, upper=False))
        self.upper = upper = Bound(dataset, bounding(ontology, split, upper=True))
        self.linked = bool(split.nominals) or not TOP_PROPERTIES.isdisjoint(upper.roles)
        """Whether what holds of one thing can bear on another that no edge connects it to."""
        self._witnesses = {c: upper.witnesses.with_seed([upper.classes[c]]) for c in classes}
        self._probes = {p: Probe(upper, p, real=self.linked) for p in properties if p in upper.roles}
        self.lower.run()
        upper.run()
        self._instances = self._instantiate()
        stuck = upper.individuals.of_kinds(upper.witnesses.with_type(NOTHING))
        self._holds = is_model(upper) and not (stuck and self.linked)
        self._holds_of_data = self._holds and set(stuck).isdisjoint(
            map(upper.representative, self.individuals)
        )

    def _instantiate(self) -> list[Term]:
        """What a class tells a nominal is known only once it has a real instance."""
        upper, near = self.upper, self.upper.nominals.near_nominals()
        instances = {self.terms.hidden(): c for c, node in self._witnesses.items() if node in near}
        for instance, cls in instances.items():
            upper.individuals.tell(instance, [upper.classes[cls]])
        if instances:
            upper.run()
        return [*instances, upper.anyone]

    @cached_property
    def individuals(self) -> list[Term]:
        """One name of each individual of the lower bound."""
        lower = self.lower
        everything = lower.individuals.of_kinds(lower.individuals.kinds())
        return [x for x in everything if x != lower.anyone and not is_literal(x, self.terms)]

    # Classes and properties

    def possible_subsumers(self, cls: Term) -> frozenset[Term] | None:
        """None if the class may be unsatisfiable."""
        kind = self.upper.kind(self.upper.anyone) if cls == OWL_THING else self._witnesses[cls]
        return self.upper.types(kind) if self._holds and kind not in self._troubled else None

    def possible_profile(self, prop: Term) -> Profile | None:
        """None if the property may be empty."""
        probe = self._probes.get(prop)
        if not (probe and self._holds and self._troubled.isdisjoint(probe.kinds())):
            return None
        profile = probe.profile(self._clashing)
        return None if profile.is_empty else profile

    @cached_property
    def _troubled(self) -> set[Node]:
        """The kinds that lead to a clash, or to a nominal, behind which there may be one."""
        upper, witnesses = self.upper, self.upper.witnesses
        clash = upper.classes[self.split.clash]
        clashing = witnesses.with_type(clash) + witnesses.with_type(NOTHING)
        return set(witnesses.ancestors(clashing)) | upper.nominals.near_nominals()

    @cached_property
    def _clashing(self) -> set[Term]:
        """The individuals with a clash among their edges."""
        individuals = self.upper.individuals
        ends = [term for pair in individuals.role_clashes() for term in pair]
        ends += [owner for owner, *_ in individuals.conflicts]
        return set(map(individuals.representative, ends))

    # Individuals

    @cached_property
    def is_local(self) -> bool:
        """Whether the tableau needs only the open individuals, and the edges that bear on them."""
        return self._holds_of_data and not self.active_rules

    @cached_property
    def open_individuals(self) -> set[Term]:
        """Those on which the bounds differ."""
        if not self.is_local:
            return set(self.individuals)
        troubled, kind = self._troubled, self.upper.kind
        found = {x for x in self.individuals if kind(x) in troubled or self._gain(x)}
        return found | self.rewired | set(map(self.lower.representative, self.split.nominals))

    @cached_property
    def rewired(self) -> set[Term]:
        """The individuals that may be merged, get an edge, or have edges that clash."""
        ends = {end for edges in self._new_edges.values() for edge in edges for end in edge}
        ends |= self._clashing
        return self.merged.union(x for x in self.individuals if self.upper.representative(x) in ends)

    @cached_property
    def merged(self) -> set[Term]:
        """The individuals that may be the same as another."""
        if not self.is_local:
            return set(self.individuals)
        ends = [end for probe in self._probes.values() for end in (probe.source, probe.target)]
        shared = self._merged(self.individuals + self._instances + ends)
        return {x for x in self.individuals if self.upper.representative(x) in shared}

    @cached_property
    def active_rules(self) -> list[ax.Axiom]:
        """The rules and keys that may have a match which the lower bound lacks."""
        rules = self.split.rules
        if not rules:
            return []
        named = [x for x in self.individuals if self.terms.kind(x) != HIDDEN]
        if not self._holds_of_data or self.upper.rules.different:
            return list(rules)
        gained = set[Term]().union(*set(map(self._gain, named)))
        changed = {
            prop
            for prop, edges in self._new_edges.items()
            if any(HIDDEN not in map(self.terms.kind, edge) for edge in edges)
        }
        if merged := self._merged(named):
            changed.update(_IDENTITY)
            changed.update(
                prop
                for prop in self.upper.roles
                if not all(map(merged.isdisjoint, self.upper.edges(prop)))
            )
        return [
            rule
            for rule, (classes, properties) in rules.items()
            if not (gained.isdisjoint(classes) and changed.isdisjoint(map(abs, properties)))
        ]

    def _gain(self, individual: Term) -> frozenset[Term]:
        return self._difference(self.lower.kind(individual), self.upper.kind(individual))

    @cached_property
    def _difference(self) -> Callable[[Node, Node], frozenset[Term]]:
        lower, upper, guess = self.lower.types, self.upper.types, self.split.guess
        return cache(lambda low, high: upper(high) - lower(low) - {guess})

    def _merged(self, individuals: list[Term]) -> set[Term]:
        names = Counter(map(self.upper.representative, individuals))
        return {representative for representative, count in names.items() if count > 1}

    @cached_property
    def _new_edges(self) -> dict[Term, set[tuple[Term, Term]]]:
        found, same = {}, self.upper.representative
        for prop in self.upper.roles:
            if (possible := self.upper.edges(prop)) != (certain := self.lower.edges(prop)):
                found[prop] = set(possible).difference((same(x), same(y)) for x, y in certain)
        return found
