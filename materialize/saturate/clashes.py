"""Finds the contradictions in a saturation, and words them in the input's own names."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache, cached_property

from materialize.owl.axioms import Axiom
from materialize.owl.normal_form import LITERAL, NOTHING, THING, Class
from materialize.read._terms import HIDDEN
from materialize.saturate.program import Node
from materialize.saturate.saturation import Saturation
from materialize.vocabulary import Term


def clashes(saturation: Saturation) -> Iterator[str]:
    return iter(_Clashes(saturation))


class _Clashes:
    def __init__(self, saturation: Saturation) -> None:
        self._saturation = saturation
        self._program = saturation.program
        self._form = saturation.program.form
        self._witnesses = saturation.witnesses

    def __iter__(self) -> Iterator[str]:
        individuals, values = self._saturation.individuals, self._saturation.values
        rules, form, name, said = self._saturation.rules, self._form, self._name, self._said
        cause = cache(self._cause)
        empty = [kind for kind in individuals.kinds() if self._witnesses.has_type(kind, NOTHING)]
        for individual in individuals.of_kinds(empty) if empty else ():
            if not individuals.is_supposed(individual):
                yield f"{name(individual)} {cause(individuals.kind(individual))}"
        for (source, target), label in individuals.role_clashes().items():
            if not individuals.is_supposed(source):
                axiom = said(self._disjoint_roles(label))
                yield f"{name(source)} is related to {name(target)} against {axiom}"
        for owner, bound, first, second in sorted(individuals.conflicts):
            if values.are_distinct(first, second):
                axiom = said(form.at_most_one[bound].origin)
                yield f"{name(owner)} has both {name(first)} and {name(second)}, against {axiom}"
        for literal, cls in values.outside_ranges():
            data_range = self._program.renderer.expression(form.data_ranges[cls])
            yield f"{name(literal)} is not in {data_range}, against {said(form.origins[cls])}"
        for rule, binding in rules.violations.items():
            yield f"{said(rule)} is violated by {', '.join(map(name, binding.values()))}"
        for (first, second), rule in rules.different.items():
            if individuals.representative(first) == individuals.representative(second):
                yield f"{name(first)} is the same as {name(second)}, against {said(rule)}"

    def _name(self, term: Term) -> str:
        if self._program.dataset.terms.kind(term) == HIDDEN:
            return "every individual"
        return self._program.renderer.term(term)

    def _said(self, axiom: Axiom) -> str:
        return f"“{self._program.describe(axiom)}”"

    def _cause(self, kind: Node) -> str:
        """The nearest contradiction, in the witness itself or in one that it promises."""
        witnesses, queue, seen = self._witnesses, [kind], {kind}
        for node in queue:
            if cause := self._local_cause(node):
                return cause if node == kind else f"must be related to something that {cause}"
            for _, child in witnesses.links(node):
                if child not in seen and witnesses.has_type(child, NOTHING):
                    seen.add(child)
                    queue.append(child)
        return "is in owl:Nothing"

    def _local_cause(self, node: Node) -> str | None:
        form, witnesses = self._form, self._witnesses
        types = witnesses.types(node)
        groups = Counter(group for cls in types for group in self._groups.get(cls, ()))
        for group in (group for group, members in groups.items() if members > 1):
            named = [self._names[cls] for cls in group if cls in self._names and cls in types]
            both = f"is both {' and '.join(map(self._name, named[:2]))}, which " * (len(named) > 1)
            return f"{both}violates {self._said(form.disjoint_classes[group])}"
        for cls in types:
            if cls in form.origins and cls not in form.data_ranges:
                return f"violates {self._said(form.origins[cls])}"
        for label, _ in witnesses.links(node):
            if self._program.rules.clashes(label):
                return f"violates {self._said(self._disjoint_roles(label))}"
        if LITERAL in types and THING not in types:
            ranges = [form.data_ranges[cls] for cls in types if cls in form.data_ranges]
            spelled = " and ".join(map(self._program.renderer.expression, ranges))
            return f"is in {spelled}, where there are too few values"
        return None

    def _disjoint_roles(self, label: int) -> Axiom:
        roles = self._program.roles_of(label)
        return next(
            axiom
            for group, axiom in self._form.disjoint_roles.items()
            if any(sum(role ^ flip in roles for role in group) > 1 for flip in (0, 1))
        )

    @cached_property
    def _groups(self) -> dict[Class, list[tuple[Class, ...]]]:
        groups = defaultdict(list)
        for group in self._form.disjoint_classes:
            for cls in group:
                groups[cls].append(group)
        return groups

    @cached_property
    def _names(self) -> dict[Class, Term]:
        return {cls: term for term, cls in self._form.named.items()} | self._form.nominals
