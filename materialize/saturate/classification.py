"""Saturates the data, the named classes and the properties in one run."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from materialize import vocabulary as names
from materialize.owl.axioms import Axiom
from materialize.owl.normal_form import NOTHING, Class
from materialize.saturate._hierarchy import Hierarchy
from materialize.saturate.clashes import clashes
from materialize.saturate.nominals import Fact
from materialize.saturate.program import Node, Program
from materialize.saturate.properties import Probe, Profile
from materialize.saturate.saturation import Saturation
from materialize.vocabulary import Term


class Classification:
    """What holds only if a class or property is not empty must not leak to the individuals.

    It can leak only through a nominal. Where it would, the question gets a run of its own, in
    which it is real.
    """

    def __init__(self, program: Program) -> None:
        form = program.form
        self.program = program
        self.saturation = saturation = Saturation(program)
        named = {term: form.named[term] for term in program.ontology.classes}
        self.hierarchy = Hierarchy(saturation.witnesses, named)
        probes = {prop: Probe(saturation, prop) for prop in self._logical_properties()}
        self.probes = probes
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
        leaking = nominals.entangled() | nominals.presupposed().keys()
        near = nominals.near_nominals()
        if not near and not leaking:
            return
        for prop, probe in probes.items():
            source, target = probe.kinds()
            # An edge can follow only between ends that both lead to a nominal, or are one.
            meet = {source, target} <= near or witnesses.name(source) or witnesses.name(target)
            if (meet or leaking & {source, target}) and not self.profiles[prop].is_empty:
                self.profiles[prop] = self._profile_with_instance(prop)
        own = self.hierarchy.with_own_witness()
        suspects = {cls: node for node, cls in own.items() if node in leaking}
        for cls, subsumers in list(self._subsumers(self.saturation, frozenset(), suspects)):
            witnesses.tell(suspects[cls], subsumers)
        witnesses.saturate()

    def _subsumers(
        self, saturation: Saturation, supposed: frozenset[Fact], classes: dict[Class, Node]
    ) -> Iterator[tuple[Class, list[Class]]]:
        """Classes that presuppose the same facts share a run in which those facts hold."""
        witnesses, nominals = saturation.witnesses, saturation.nominals
        presupposed, entangled = nominals.presupposed(), nominals.entangled()
        groups = defaultdict(list)
        for cls, node in classes.items():
            if witnesses.has_type(node, NOTHING):
                yield cls, [NOTHING]
            elif node in entangled:
                yield cls, self._subsumers_with_instance(cls)
            elif node in presupposed:
                groups[supposed | presupposed[node]].append(cls)
            else:
                yield cls, self._named(witnesses.types(node))
        known = {c: self._named(witnesses.types(classes[c])) for g in groups.values() for c in g}
        yield from self._settle(groups, known)

    def _settle(
        self, groups: dict[frozenset[Fact], list[Class]], known: dict[Class, list[Class]]
    ) -> Iterator[tuple[Class, list[Class]]]:
        """A class that gains nothing from the facts of many groups gains nothing from its own."""
        if not groups:
            return
        trial = Saturation(self.program)
        facts = frozenset().union(*groups)
        for individual, cls in sorted(facts):
            trial.individuals.tell(individual, [cls])
        nodes = {c: trial.witnesses.with_seed([c]) for members in groups.values() for c in members}
        if len(groups) == 1:
            if self._is_consistent(trial):
                yield from self._subsumers(trial, facts, nodes)
            else:
                yield from ((cls, [NOTHING]) for cls in nodes)
            return
        unsettled = dict(nodes)
        trial.run()
        if not any(clashes(trial)) and dict(trial.doubts()).keys() <= self.doubts.keys():
            leaking = trial.nominals.entangled() | trial.nominals.presupposed().keys()
            for cls, node in nodes.items():
                types = trial.witnesses.types(node)
                unchanged = NOTHING not in types and len(self._named(types)) == len(known[cls])
                if unchanged and node not in leaking:
                    del unsettled[cls]
                    yield cls, known[cls]
        del trial
        left = [(own, [c for c in members if c in unsettled]) for own, members in groups.items()]
        left = [(own, members) for own, members in left if members]
        for half in left[: len(left) // 2], left[len(left) // 2 :]:
            yield from self._settle(dict(half), known)

    def _subsumers_with_instance(self, cls: Class) -> list[Class]:
        trial = Saturation(self.program)
        instance = self.program.dataset.terms.hidden()
        trial.individuals.tell(instance, [cls])
        if not self._is_consistent(trial):
            return [NOTHING]
        return self._named(trial.witnesses.types(trial.individuals.kind(instance)))

    def _named(self, classes: list[Class]) -> list[Class]:
        return [cls for cls in classes if cls in self.program.named_classes]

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
