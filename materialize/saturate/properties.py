"""Classifies the properties, by supposing an edge of each between two new individuals."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from materialize.owl.normal_form import LITERAL, NOTHING, THING, Class
from materialize.owl.roles import Role
from materialize.read._terms import HIDDEN
from materialize.saturate.saturation import Saturation
from materialize.vocabulary import Term


class Profile(NamedTuple):
    """What follows from an edge of one property."""

    supers: frozenset[Role]
    domains: list[Class]
    ranges: list[Class]

    @property
    def is_empty(self) -> bool:
        return NOTHING in self.domains or NOTHING in self.ranges


class Probe:
    """A supposed edge. It shares a run with the data, as long as it stays clear of nominals."""

    def __init__(self, saturation: Saturation, prop: Term, *, real: bool = False) -> None:
        program, individuals = saturation.program, saturation.individuals
        self._saturation = saturation
        self._role = program.form.roles.named[prop]
        self.source, self.target = program.dataset.terms.hidden(), program.dataset.terms.hidden()
        is_data = prop in program.ontology.data_properties
        individuals.suppose(self.source, THING, real)
        individuals.suppose(self.target, LITERAL if is_data else THING, real and not is_data)
        individuals.relate(self.source, self._role, self.target)

    def kinds(self) -> tuple[int, int]:
        kind = self._saturation.individuals.kind
        return kind(self.source), kind(self.target)

    def profile(self, clashing: set[Term]) -> Profile:
        """`clashing` holds the individuals that have edges of disjoint roles."""
        program, witnesses = self._saturation.program, self._saturation.witnesses
        individuals = self._saturation.individuals
        source, target = self.kinds()
        labels = individuals.labels_between(self.source, self.target)
        if value := witnesses.name(target):  # the property has one possible value
            labels |= {label for label, w in witnesses.links(source) if witnesses.name(w) == value}
        domains = witnesses.types(source)
        if not clashing.isdisjoint(map(individuals.representative, (self.source, self.target))):
            domains.append(NOTHING)
        supers = frozenset(role for label in labels for role in program.roles_of(label))
        return Profile(supers.union(self._asserted_roles()), domains, witnesses.types(target))

    def _asserted_roles(self) -> Iterator[Role]:
        """If both ends turned out to be named: the roles of the triples between them."""
        program, find = self._saturation.program, self._saturation.individuals.representative
        ends, roles = (find(self.source), find(self.target)), program.form.roles
        if HIDDEN not in map(program.dataset.terms.kind, ends):
            for prop, (subjects, objects) in program.dataset.quads.pairs(roles.named).items():
                edges = set(zip(map(find, subjects), map(find, objects), strict=True))
                for flip, edge in enumerate((ends, ends[::-1])):
                    if edge in edges:
                        yield from roles.above(roles.named[prop] ^ flip)
