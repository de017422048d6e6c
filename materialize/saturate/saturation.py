"""One run of the completion rules: the kernels, in turn with the rules that need Python."""

from __future__ import annotations

from collections.abc import Iterator

from materialize.owl.axioms import Axiom
from materialize.owl.normal_form import THING
from materialize.saturate._individuals import Individuals
from materialize.saturate._witnesses import Witnesses
from materialize.saturate.data_values import DataValues
from materialize.saturate.detours import Detours
from materialize.saturate.keys import apply_keys
from materialize.saturate.nominals import Nominals
from materialize.saturate.program import Program
from materialize.saturate.safe_rules import SafeRules

IRREGULAR = "its role chains are not regular, so a path through unnamed individuals may be missed"


class Saturation:
    """Holds the asserted facts when made. More may be added before `run`, or between runs."""

    def __init__(self, program: Program) -> None:
        self.program = program
        form, dataset = program.form, program.dataset
        self.witnesses = Witnesses(program.rules)
        self.individuals = individuals = Individuals(self.witnesses, dataset.terms)
        individuals.load(
            dataset.quads,
            form.asserted_types,
            program.predicates,
            program.schema_terms,
            has_equality=not program.rdfs_only,
        )
        for cls, individual in form.nominals.items():
            individuals.tell(individual, [cls])
        for individual, cls in form.memberships:
            individuals.tell(individual, [cls])
        for subject, role, object in form.relations:
            individuals.relate(subject, role, object)
        self.anyone = dataset.terms.hidden()
        """No domain is empty, so this individual exists whatever the data."""
        individuals.tell(self.anyone, [THING])

        self.values = DataValues(program, self.witnesses, individuals)
        self.nominals = Nominals(program, self.witnesses, individuals)
        self.detours = Detours(program, self.witnesses, individuals)
        self.rules = SafeRules(program, self.witnesses, individuals, self.values)

    def run(self) -> None:
        kinds_changed = False
        while True:
            self.individuals.saturate(kinds_changed)
            kinds_changed = self.values.refine_witnesses() | self.nominals.update_copies()
            if not (
                kinds_changed
                or self.nominals.update_originals()
                or self.detours.add_edges()
                or apply_keys(self.program, self.witnesses, self.individuals)
                or self.rules.apply()
            ):
                return

    def doubts(self) -> Iterator[tuple[Axiom, str]]:
        """The Horn axioms that this run could not use in full, and why."""
        form, automata = self.program.form, self.program.automata
        yield from self.values.doubts()
        yield from self.nominals.doubts()
        yield from self.rules.doubts()
        if not (form.provisos or form.chains):
            return
        labels = self.witnesses.labels_in_use()
        linking = {role for label in labels for role in self.program.roles_of(label)}
        linking |= {role ^ 1 for role in linking}
        for roles, axiom, reason in form.provisos:
            if not linking.isdisjoint(roles):
                yield axiom, reason
        for (_, head), axiom in form.chains.items():
            irregular = automata.gave_up(head) or automata.gave_up(head ^ 1)
            if irregular and not linking.isdisjoint(form.roles.ingredients([head])):
                yield axiom, IRREGULAR
