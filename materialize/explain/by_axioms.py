"""Justifies a goal under OWL's direct semantics.

The candidates are a growing neighbourhood in the data, with its module of the ontology.
"""

from collections.abc import Sequence
from functools import cached_property

from materialize.entailment.verdict import Verdict
from materialize.explain.guide import Guide
from materialize.explain.minimise import minimise
from materialize.explain.oracles import Excerpt, Refutation
from materialize.explain.statements import Statement, Statements
from materialize.owl import axioms as ax
from materialize.owl.locality import Modules
from materialize.owl.mapping import STRUCTURAL_PREDICATES
from materialize.owl.traversal import names
from materialize.read._quads import Quads
from materialize.reasoning import Options
from materialize.saturate.saturation import Saturation
from materialize.vocabulary import Term

_FEW_FACTS = 256
"""More than these stay in their quads."""

Goal = Sequence[ax.Axiom]


class ByAxioms:
    def __init__(self, statements: Statements, saturation: Saturation) -> None:
        self._statements, self._saturation = statements, saturation
        self._index, self._ontology = statements.index, statements.ontology

    def justify(self, goal: Goal, seeds: list[Term], options: Options) -> list[Statement] | Verdict:
        """The statements, or else whether the goal follows: if so, from an axiom that was derived.

        The search in the data starts from the seeds.
        """
        if (guess := self._guess(goal)) and (found := self._minimal(goal, guess, [], options)):
            return found
        oracle = Refutation(self._statements.dataset, self._ontology, options, goal)
        verdict: Verdict = False
        for positions in self._statements.neighbourhoods(seeds, STRUCTURAL_PREDICATES):
            facts = self._index.take(positions)
            module = self._module(goal, facts)
            if (verdict := oracle.verdict(module, facts)) is True:
                break
        else:
            return verdict
        few = minimise(
            positions, lambda at: oracle.follows(module, self._index.take(at)), enough=_FEW_FACTS
        )
        found = self._minimal(goal, self._module(goal, self._index.take(few)), few, options)
        return True if found is None else found

    def _guess(self, goal: Goal) -> list[ax.Axiom]:
        match goal:
            case [ax.SubClassOf(int(sub), int(sup))]:
                return self._guide.axioms_for(sub, sup)
            case [ax.EquivalentClasses(int(first), int(second))]:
                return self._guide.axioms_for(first, second) + self._guide.axioms_for(second, first)
        return []

    def _module(self, goal: Goal, facts: Quads) -> list[ax.Axiom]:
        types = self._ontology.asserted_types
        used = names([types[cls] for cls in facts.classes() if cls in types])
        module = self._modules.of([*_signature(goal), *used, *facts.predicates()])
        return [self._ontology.axioms[number] for number in module]

    def _minimal(
        self, goal: Goal, axioms: list[ax.Axiom], positions: Sequence[int], options: Options
    ) -> list[Statement] | None:
        statements = self._statements
        facts = {a: at for at in positions for a in statements.assertions(self._index[at])}
        candidates = [*facts, *axioms]
        excerpt = Excerpt(statements.dataset, self._ontology)
        copies, wanted = excerpt.axioms(candidates), excerpt.axioms(goal)
        oracle = Refutation(excerpt.dataset, excerpt.ontology, options, wanted)

        def suffice(numbers: list[int]) -> bool:
            return oracle.follows(copies[number] for number in numbers)

        def relevant(numbers: list[int]) -> list[int]:
            module = Modules([copies[number] for number in numbers]).of(_signature(wanted))
            return [numbers[at] for at in sorted(module)]

        if not suffice(everything := list(range(len(copies)))):
            return None
        found = {}
        for axiom in map(candidates.__getitem__, minimise(everything, suffice, relevant=relevant)):
            statement = statements.at(facts[axiom]) if axiom in facts else statements.stating(axiom)
            if statement is None:
                return None
            found[statement.position] = statement
        return list(found.values())

    @cached_property
    def _guide(self) -> Guide:
        return Guide(self._ontology.axioms, self._saturation)

    @cached_property
    def _modules(self) -> Modules:
        return Modules(self._ontology.axioms)


def _signature(goal: Goal) -> list[Term]:
    """The names that must have members for the goal to fail."""
    match goal:
        case [ax.SubClassOf(sub, int())]:
            return names(sub)
        case [ax.ClassAssertion(int()) | ax.PropertyAssertion()]:
            return []
    return names(goal)
