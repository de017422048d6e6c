"""What holds in the model that a test has found."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from materialize.limits import MAX_WITNESSES
from materialize.owl.axioms import Property
from materialize.owl.normal_form import Class
from materialize.owl.roles import Role
from materialize.tableau._view import Node
from materialize.tableau.compiler import Assumption
from materialize.tableau.prover import Prover
from materialize.tableau.values import UNKNOWN_VALUES
from materialize.vocabulary import NO_TERM, OWL_TOP_OBJECT_PROPERTY, Term

ROOT: Term = NO_TERM
"""The fresh element of a test."""

TOO_MANY = f"a cardinality above {MAX_WITNESSES:,} is not counted out"


class Model:
    """If it is exact, then whatever it lacks is not entailed.

    To follow a transitive or chained property it searches once more, under the same assumptions
    and deadline. So each answer is true of a model, but two answers need not be of the same one.
    """

    def __init__(
        self, prover: Prover, assumptions: Sequence[Assumption], deadline: float | None
    ) -> None:
        self._prover, self._compiler = prover, prover.compiler
        self._assumptions, self._deadline = assumptions, deadline
        self._has_root = any(nominal == self._compiler.root for nominal, _ in assumptions)

    @property
    def doubts(self) -> list[str]:
        """Why this may not be a model, besides the tableau's unused axioms."""
        doubts = list(self._compiler.doubts)
        doubts += [] if self._compiler.values.is_exact else [UNKNOWN_VALUES]
        return doubts + [TOO_MANY] * self._prover.search.gave_up

    @property
    def exact(self) -> bool:
        return not self._compiler.unused and not self.doubts

    def types(self, individual: Term = ROOT) -> set[Term]:
        """Its named classes, but for owl:Thing."""
        return self._prover.view.types(self._node(individual))

    def certain_types(self, individual: Term = ROOT) -> set[Term]:
        """Those of its named classes that follow without a choice, and so are entailed."""
        return self._prover.view.certain_types(self._nominal(individual))

    def labels(self) -> list[set[Term]]:
        """The types of the elements that the test made or changed, where they are fully known."""
        view, observed = self._prover.view, self._compiler.observed
        nodes = self._prover.search.changed_nodes()
        if self._compiler.guards.lazy:
            nodes = [node for node in nodes if view.holds(view.membership(node, observed))]
        return list(map(view.types, nodes))

    def same(self, individual: Term) -> set[Term]:
        """The individuals that are equal to it, and itself."""
        return {individual, *self._names(self._node(individual))}

    def values(self, individual: Term, prop: Property) -> set[Term]:
        """The individuals or literals that the property relates it to."""
        role = self._compiler.form.roles.role(prop)
        self._compiler.finish()
        if role in self._compiler.form.roles.composite:
            return {term for _, term in self._follow(individual, [role])}
        node = self._node(individual)
        return {t for n in self._prover.view.neighbours(node, role) for t in self._terms(node, n)}

    def edges(self, individual: Term, *, paths: bool = True) -> set[tuple[Term, Term]]:
        """Each named property with each of its values, but for owl:topObjectProperty.

        Without `paths`, it leaves out what only a chain or transitivity implies.
        """
        roles, node = self._compiler.form.roles, self._node(individual)
        found = {
            (sup, term)
            for role, neighbour in self._prover.view.links(node)
            for term in self._terms(node, neighbour)
            for sup in roles.above(role)
        }
        top = roles.role(OWL_TOP_OBJECT_PROPERTY)
        composite = [r for r in sorted(roles.composite) if roles.name(r) > 0 and r != top]
        if paths and composite:
            found.update(self._follow(individual, composite))
        return {(roles.name(r), term) for r, term in found if roles.name(r) > 0 and r != top}

    def _follow(self, individual: Term, roles: list[Role]) -> Iterator[tuple[Role, Term]]:
        """Paths may run through blocked nodes, so ∀r.B is assumed and B is looked for."""
        markers = {role: self._compiler.markers(role) for role in roles}
        sources = [(self._nominal(individual), source) for source, _ in markers.values()]
        self._prover.is_satisfiable([*self._assumptions, *sources], self._deadline)
        targets = {target: role for role, (_, target) in markers.items()}
        for node in self._prover.search.changed_nodes():
            if terms := self._names(node):
                for target in targets.keys() & self._prover.view.label(node):
                    yield from ((targets[target], term) for term in terms)

    def _nominal(self, individual: Term) -> Class:
        if individual == ROOT and self._has_root:
            return self._compiler.root
        return self._compiler.individuals.get(individual, self._compiler.anybody)

    def _node(self, individual: Term) -> Node:
        return self._prover.view.node(self._nominal(individual))

    def _names(self, node: Node) -> list[Term]:
        terms = self._compiler.form.nominals
        return [terms[nominal] for nominal in self._prover.view.nominals(node) if nominal in terms]

    def _terms(self, node: Node, neighbour: Node) -> list[Term] | set[Term]:
        view = self._prover.view
        if not view.is_data(neighbour):
            return self._names(neighbour)
        return self._compiler.values.literals(
            view.label(neighbour), len(view.data_neighbours(node))
        )
