"""Two runs of the Horn engine, between which lies all that reasoning by cases can add.

Whatever cases are chosen, the facts that follow map into the upper bound. Where it has no clash and
nothing beyond the lower bound, no choice matters.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection
from functools import cache, cached_property

from materialize import vocabulary as names
from materialize.cases.bound import TOP_PROPERTIES, Bound, Specimens, bounding, is_model
from materialize.cases.expressions import is_literal
from materialize.cases.split import Split
from materialize.owl import axioms as ax
from materialize.owl.normal_form import NOTHING
from materialize.owl.roles import Role
from materialize.read._terms import HIDDEN
from materialize.read.dataset import Dataset
from materialize.saturate.program import Node, Program
from materialize.vocabulary import OWL_THING, Term

_IDENTITY = (names.OWL_SAME_AS, names.OWL_DIFFERENT_FROM)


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
        self.lower = Bound(Program(dataset, bounding(ontology, split, upper=False)))
        self.upper = upper = Bound(Program(dataset, bounding(ontology, split, upper=True)))
        self.with_detours = cache(self._with_detours)
        self.linked = bool(split.nominals) or not TOP_PROPERTIES.isdisjoint(upper.roles)
        """Whether what holds of one thing can bear on another that no edge connects it to."""
        classes = [*classes, OWL_THING]
        self.specimens = Specimens(upper, split.clash, classes, properties, real=self.linked)
        self.lower.run()
        upper.run()
        self._instances = self._instantiate()
        stuck = upper.individuals.of_kinds(upper.witnesses.with_type(NOTHING))
        self.holds = is_model(upper) and not (stuck and self.linked)
        """Whether the upper bound is one, as far as it has no owl:Nothing."""
        self.holds_of_data = self.holds and set(stuck).isdisjoint(
            map(upper.representative, self.individuals)
        )

    def _instantiate(self) -> list[Term]:
        """What a class tells a nominal is known only once it has a real instance."""
        upper, near = self.upper, self.upper.nominals.near_nominals()
        instances = {
            self.terms.hidden(): c for c, node in self.specimens.nodes.items() if node in near
        }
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

    @cached_property
    def is_local(self) -> bool:
        """Whether the tableau needs only the open individuals, and the edges that bear on them."""
        return self.holds_of_data and not self.active_rules

    @cached_property
    def open_individuals(self) -> set[Term]:
        """Those on which the bounds differ."""
        if not self.is_local:
            return set(self.individuals)
        troubled, kind = self.specimens.troubled, self.upper.kind
        found = {x for x in self.individuals if kind(x) in troubled or self._gain(x)}
        return found | self.rewired | set(map(self.lower.representative, self.split.nominals))

    @cached_property
    def rewired(self) -> set[Term]:
        """The individuals that may be merged, get an edge, or have edges that clash."""
        ends = {end for edges in self._new_edges.values() for edge in edges for end in edge}
        ends |= self.specimens.clashing
        return self.merged.union(
            x for x in self.individuals if self.upper.representative(x) in ends
        )

    @cached_property
    def merged(self) -> set[Term]:
        """The individuals that may be the same as another."""
        if not self.is_local:
            return set(self.individuals)
        ends = [
            end for probe in self.specimens.probes.values() for end in (probe.source, probe.target)
        ]
        shared = self._merged(self.individuals + self._instances + ends)
        return {x for x in self.individuals if self.upper.representative(x) in shared}

    @cached_property
    def chained_roles(self) -> set[frozenset[Role]]:
        """For each role chain, the roles of the lower bound that its paths are made of."""
        roles = self.lower.program.form.roles
        return {frozenset(roles.ingredients([head, head ^ 1])) for _, head in roles.chains}

    def _with_detours(self, links: frozenset[Role]) -> set[Term]:
        """The individuals that may have an edge of these roles to or from a witness."""
        if not self.holds_of_data:
            return set(self.individuals)
        upper, names = self.upper, set(map(self.lower.program.form.roles.name, links))

        @cache
        def has_detour(kind: Node) -> bool:
            roles = (upper.program.roles_of(label) for label, _ in upper.witnesses.links(kind))
            return not names.isdisjoint(map(upper.program.form.roles.name, set().union(*roles)))

        nominals = map(self.lower.representative, self.split.nominals)
        return {x for x in self.individuals if has_detour(upper.kind(x))}.union(nominals)

    def with_new_edges(self, links: frozenset[Role]) -> set[Term]:
        """The individuals that may get an edge of these roles, if only by being merged."""
        properties = map(self.lower.program.form.roles.name, links)
        ends = {x for prop in properties for edge in self._new_edges.get(prop, ()) for x in edge}
        return self.merged.union(x for x in self.rewired if self.upper.representative(x) in ends)

    @cached_property
    def active_rules(self) -> list[ax.Axiom]:
        """The rules and keys that may have a match which the lower bound lacks."""
        rules = self.split.rules
        if not rules:
            return []
        named = [x for x in self.individuals if self.terms.kind(x) != HIDDEN]
        if not self.holds_of_data or self.upper.rules.different:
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
        lower, upper = self.lower.types, self.upper.types
        switches = {self.split.guess, self.split.every_case}
        return cache(lambda low, high: upper(high) - lower(low) - switches)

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
