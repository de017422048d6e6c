"""Finds a minimal set of statements from which a goal follows."""

from array import array
from collections.abc import Iterator, Sequence
from functools import cached_property

from materialize import vocabulary as v
from materialize.entailment.verdict import Verdict
from materialize.explain.guide import Guide
from materialize.owl.locality import Modules
from materialize.explain.minimise import minimise
from materialize.explain.oracles import Derivation, Excerpt, Refutation
from materialize.explain.statements import Statement, Statements, Triple, as_quads
from materialize.owl.traversal import names
from materialize.owl import axioms as ax
from materialize.owl.mapping import STRUCTURAL_PREDICATES
from materialize.read._quads import Quads
from materialize.reasoning import Options
from materialize.saturate.saturation import Saturation
from materialize.vocabulary import Term

_FEW_FACTS = 256
"""More than these stay in their quads."""


class ByAxioms:
    """The candidates are a growing neighbourhood in the data, and its module of the ontology."""

    def __init__(self, statements: Statements, saturation: Saturation, logic: str) -> None:
        self._statements, self._saturation, self._logic = statements, saturation, logic
        self._index, self._ontology = statements.index, statements.ontology

    def justify(self, goal: Sequence[ax.Axiom], seeds: list[Term]) -> list[Statement] | Verdict:
        """The statements, or else whether the goal follows: then it rests on a derived axiom.

        The search in the data starts from the seeds.
        """
        if guessed := self._guess(goal):
            found = self._minimal(goal, guessed, [])
            if found is not False:
                return found
        oracle = Refutation(self._statements.dataset, self._ontology, self._logic, goal)
        for limit in _limits(len(self._statements.dataset.quads), gradual=bool(seeds)):
            positions = self._index.around(seeds, limit, STRUCTURAL_PREDICATES)
            facts = self._index.take(positions)
            verdict = oracle.verdict(module := self._module(goal, facts), facts)
            if verdict is True:
                break
        else:
            return verdict
        positions = minimise(
            positions,
            lambda kept: oracle.follows(module, self._index.take(kept)),
            enough=_FEW_FACTS,
        )
        found = self._minimal(goal, self._module(goal, self._index.take(positions)), positions)
        return found if isinstance(found, list) else True

    def _guess(self, goal: Sequence[ax.Axiom]) -> list[ax.Axiom]:
        match goal:
            case [ax.SubClassOf(int(sub), int(sup))]:
                return self._guide.axioms_for(sub, sup)
            case [ax.EquivalentClasses(int(first), int(second))]:
                return self._guide.axioms_for(first, second) + self._guide.axioms_for(second, first)
        return []

    def _module(self, goal: Sequence[ax.Axiom], facts: Quads) -> list[ax.Axiom]:
        types = self._ontology.asserted_types
        used = names([types[cls] for cls in facts.classes() if cls in types])
        module = self._modules.of([*_signature(goal), *used, *facts.predicates()])
        return [self._ontology.axioms[number] for number in module]

    def _minimal(
        self, goal: Sequence[ax.Axiom], axioms: list[ax.Axiom], positions: Sequence[int]
    ) -> list[Statement] | bool:
        statements = self._statements
        facts = [(at, a) for at in positions for a in statements.assertions(self._index[at])]
        excerpt = Excerpt(statements.dataset, self._ontology)
        copies, wanted = excerpt.axioms([*(a for _, a in facts), *axioms]), excerpt.axioms(goal)
        oracle = Refutation(excerpt.dataset, excerpt.ontology, self._logic, wanted)
        if not oracle.follows(copies):
            return False

        def relevant(kept: list[int]) -> list[int]:
            return [kept[n] for n in Modules([copies[n] for n in kept]).of(_signature(wanted))]

        needed = minimise(
            list(range(len(copies))),
            lambda kept: oracle.follows(copies[n] for n in kept),
            relevant=relevant,
        )
        found = {}
        for n in needed:
            is_fact = n < len(facts)
            stated = (
                statements.at(facts[n][0])
                if is_fact
                else statements.stating(axioms[n - len(facts)])
            )
            if stated is None:
                return True
            found[stated.position] = stated
        if all(len(statement.axioms) == 1 for statement in found.values()):
            return list(found.values())
        return minimise(
            list(found.values()),
            lambda kept: oracle.follows(excerpt.axioms(a for s in kept for a in s.axioms)),
        )

    @cached_property
    def _guide(self) -> Guide:
        return Guide(self._saturation)

    @cached_property
    def _modules(self) -> Modules:
        return Modules(self._ontology.axioms)


def by_triples(
    statements: Statements, options: Options, goal: Triple, seeds: list[Term]
) -> list[Statement] | None:
    """For what only the closure knows: RDFS, axioms that were derived, and what survives a clash."""
    oracle, index = Derivation(statements.dataset, options), statements.index

    def suffice(positions: "array[int]") -> bool:
        quads = index.take(positions)
        quads.extend(as_quads(statements.parts_of_all(quads)))
        return oracle.follows(quads, goal)

    for limit in _limits(len(statements.dataset.quads), gradual=True):
        if suffice(positions := index.around(seeds, limit, ())):
            return list(map(statements.at, minimise(positions, suffice)))
    return None


def _limits(total: int, *, gradual: bool) -> Iterator[int]:
    limit = 32 if gradual else 0
    while limit < total:
        yield limit
        limit = limit * 8 if gradual else total
    yield total


def _signature(goal: Sequence[ax.Axiom]) -> list[Term]:
    """The names that a counterexample needs to have members."""
    match goal:
        case [ax.SubClassOf(sub, int())]:
            return names(sub)
        case [ax.ClassAssertion(int()) | ax.PropertyAssertion()]:
            return [v.OWL_THING]
    return names(goal)
