"""Saturates the data, the named classes and the properties in one run."""

from __future__ import annotations

from collections.abc import Iterator

from materialize import vocabulary as names
from materialize.owl.axioms import Axiom
from materialize.owl.normal_form import NOTHING, Class
from materialize.saturate._hierarchy import Hierarchy
from materialize.saturate.clashes import clashes
from materialize.saturate.program import Program
from materialize.saturate.properties import Probe, Profile
from materialize.saturate.saturation import Saturation
from materialize.vocabulary import Term


class Classification:
    """What holds only if a class or property is not empty must not leak to the individuals.

    It can leak only through a nominal. Where it would, the question gets a run of its own, in
    which the instance is real.
    """

    def __init__(self, program: Program) -> None:
        form = program.form
        self.program = program
        self.saturation = saturation = Saturation(program)
        named = {term: form.named[term] for term in program.ontology.classes}
        self.hierarchy = Hierarchy(saturation.witnesses, named)
        probes = {prop: Probe(saturation, prop) for prop in self._logical_properties()}
        saturation.run()
        self.clashes = list(dict.fromkeys(clashes(saturation)))
        self.doubts: dict[Axiom, str] = dict(form.unused) | dict(saturation.doubts())
        self.profiles = self._profiles(saturation, probes)
        if not self.clashes:
            self._repeat_with_real_instances(probes)

    def _logical_properties(self) -> Iterator[Term]:
        program = self.program
        for prop in () if program.rdfs_only else program.form.roles.named:
            if prop >= len(names.SPELLINGS) and prop not in program.ontology.annotation_properties:
                yield prop

    def _profiles(self, saturation: Saturation, probes: dict[Term, Probe]) -> dict[Term, Profile]:
        clashing = {term for pair in saturation.individuals.role_clashes() for term in pair}
        return {prop: probe.profile(clashing) for prop, probe in probes.items()}

    def _repeat_with_real_instances(self, probes: dict[Term, Probe]) -> None:
        witnesses, nominals = self.saturation.witnesses, self.saturation.nominals
        hypothetical = nominals.hypothetical()
        suspect = hypothetical | nominals.near_nominals()
        if not suspect:
            return
        for prop, probe in probes.items():
            source, target = probe.kinds()
            # An edge can follow only between ends that both lead to a nominal, or are one.
            meet = {source, target} <= suspect or witnesses.name(source) or witnesses.name(target)
            if (meet or hypothetical & {source, target}) and not self.profiles[prop].is_empty:
                self.profiles[prop] = self._profile_with_instance(prop)
        subsumers = {
            node: self._subsumers_with_instance(cls)
            for node, cls in self.hierarchy.with_own_witness().items()
            if node in hypothetical and not witnesses.has_type(node, NOTHING)
        }
        for node, classes in subsumers.items():
            witnesses.tell(node, classes)
        witnesses.saturate()

    def _subsumers_with_instance(self, cls: Class) -> list[Class]:
        trial = Saturation(self.program)
        instance = self.program.dataset.terms.hidden()
        trial.individuals.tell(instance, [cls])
        if not self._is_consistent(trial):
            return [NOTHING]
        named = self.program.named_classes
        return [c for c in trial.witnesses.types(trial.individuals.kind(instance)) if c in named]

    def _profile_with_instance(self, prop: Term) -> Profile:
        trial = Saturation(self.program)
        probe = Probe(trial, prop, real=True)
        if not self._is_consistent(trial):
            return self.profiles[prop]._replace(domains=[NOTHING])
        return self._profiles(trial, {prop: probe})[prop]

    def _is_consistent(self, trial: Saturation) -> bool:
        trial.run()
        if any(clashes(trial)):
            return False
        self.doubts.update(trial.doubts())
        return True
