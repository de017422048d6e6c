"""For a role r and each named class A, the named classes B with A ⊑ ∃r.B.

They are the types of the witnesses at which r's automaton accepts, run down from A's witness.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache, cached_property
from typing import TypeAlias

from materialize import vocabulary as names
from materialize.owl import axioms as owl
from materialize.owl.automata import START, Automaton, State
from materialize.owl.normal_form import THING
from materialize.owl.roles import Role, reachable
from materialize.read._terms import IRI
from materialize.saturate.classification import Classification
from materialize.saturate.excursions import Branching, Excursions, Roles
from materialize.saturate.program import Node, Program
from materialize.saturate.saturation import Saturation
from materialize.vocabulary import Term

FillersByClass: TypeAlias = dict[Term, frozenset[Term]]
_Place: TypeAlias = tuple[Node, State]
_Links: TypeAlias = dict[int, dict[Node, list[Node]]]
"""The children of each witness, by label."""

_ESCAPES = frozenset({names.NO_TERM})
"""Stands among the fillers of a run that may go on from an individual."""


class Fillers:
    """Has a run of its own, with Start ⊑ ∀r.End for each r, where nothing is a Start.

    That makes the run compose chains that are not regular. And where nominals lead out of the
    witnesses, a real instance of A is made a Start, and the Ends show where its edges lead.
    """

    def __init__(self, classification: Classification) -> None:
        dataset, ontology = classification.program.dataset, classification.program.ontology
        self._start = dataset.terms.hidden()
        ends = {prop: dataset.terms.hidden() for prop in _object_properties(classification)}
        marking = [owl.SubClassOf(self._start, owl.Only(prop, end)) for prop, end in ends.items()]
        self._program = Program(dataset, replace(ontology, axioms=[*ontology.axioms, *marking]))
        form = self._program.form
        self.roles = form.roles
        self.properties = {prop: form.roles.named[prop] for prop in ends}
        self._ends = {form.named[end]: self.properties[prop] for prop, end in ends.items()}

        saturation = Saturation(self._program)
        self._witnesses = witnesses = saturation.witnesses
        sources = _sources(classification)
        self._roots = {witnesses.with_seed([form.named[cls]]): cls for cls in sources}
        saturation.run()
        self._nodes = sorted({*self._roots, *witnesses.descendants(list(self._roots))})
        self._copies = set(witnesses.copies())
        leaking = saturation.nominals.entangled() | saturation.nominals.presupposed().keys()
        self._entangled = (leaking | self._copies) & self._roots.keys()
        self._types = cache(lambda node: self._named(witnesses.types(node)))
        self._of_instance = cache(self._with_real_instance)

    def of(self, role: Role) -> FillersByClass:
        automaton = self._program.automata[role]
        links = self._links if automaton else self._paths
        found = self._run(automaton or Automaton.of_simple(role), links)
        for node in self._entangled.union(n for n, each in found.items() if each >= _ESCAPES):
            more = self._of_instance(node).get(role, ())
            found[node] = found.get(node, frozenset()).union(more) - _ESCAPES
        return {self._roots[node]: found[node] for node in sorted(found) if found[node]}

    def _run(self, automaton: Automaton, links: _Links) -> dict[Node, frozenset[Term]]:
        alphabet = {role for _, role, _ in automaton.transitions}
        children: dict[Node, list[tuple[Roles, list[Node]]]] = defaultdict(list)
        for label, by_parent in links.items():
            if not alphabet.isdisjoint(roles := self._program.roles_of(label)):
                for parent, nodes in by_parent.items():
                    children[parent].append((roles, nodes))
        excursions = self._excursions(automaton, children)
        unfinished = {state for state, _, _ in automaton.transitions}

        def successors(place: _Place) -> list[_Place]:
            node, state = place
            onward = [(node, q) for p, q in excursions.loops.get(node, ()) if p == state]
            for roles, nodes in children.get(node, ()):
                for p, q in excursions.down(roles):
                    if p == state:
                        onward += [(child, q) for child in nodes]
            return onward

        def own(place: _Place) -> frozenset[Term]:
            node, state = place
            types = self._types(node) if state in automaton.accepting else frozenset()
            return types | _ESCAPES if node in self._copies and state in unfinished else types

        starts = self._roots.keys() & {*children, *excursions.loops}
        gathered = _gather([(node, START) for node in starts], successors, own)
        return {node: gathered[node, START] for node in starts}

    def _excursions(
        self, automaton: Automaton, children: dict[Node, list[tuple[Roles, list[Node]]]]
    ) -> Excursions[Term]:
        """Only a link that a run can take in both directions can be part of a loop."""
        alphabet = {role for _, role, _ in automaton.transitions}
        upward = {role ^ 1 for role in alphabet} if len(automaton.transitions) > 1 else set()
        loops = {node: roles for node, roles in self._loops.items() if roles & alphabet}
        graph: dict[Node, Branching[Term]] = {}
        for node in {*children, *loops}:
            two_way = tuple(
                (roles, child)
                for roles, nodes in children.get(node, ())
                if not upward.isdisjoint(roles)
                for child in nodes
            )
            if two_way or node in loops:
                graph[node] = Branching(loops.get(node, frozenset()), (), two_way)
        return Excursions(automaton.transitions, graph)

    @cached_property
    def _links(self) -> _Links:
        links = self._witnesses.links
        return _by_label((node, *link) for node in self._nodes for link in links(node))

    @cached_property
    def _paths(self) -> _Links:
        """The links, and all that was composed from them."""
        nodes, parents = range(len(self._witnesses)), self._witnesses.parents
        return _by_label((*link, node) for node in nodes for link in parents(node))

    @cached_property
    def _loops(self) -> dict[Node, Roles]:
        selves, singular = self._program.form.selves, self._witnesses.singular_types
        return {
            node: frozenset(role ^ flip for role in roles for flip in (0, 1))
            for node in (self._nodes if selves else ())
            if (roles := [selves[cls] for cls in singular(node) if cls in selves])
        }

    def _with_real_instance(self, root: Node) -> dict[Role, frozenset[Term]]:
        trial, program = Saturation(self._program), self._program
        types = [*self._witnesses.seed(root), program.form.named[self._start]]
        trial.individuals.tell(program.dataset.terms.hidden(), types)
        trial.run()
        kinds = trial.individuals.kinds()
        found: dict[Role, frozenset[Term]] = defaultdict(frozenset)
        for node in {*kinds, *trial.witnesses.descendants(kinds)}:
            types = trial.witnesses.types(node)
            for end in self._ends.keys() & types:
                found[self._ends[end]] |= self._named(types)
        return found

    def _named(self, types: list[int]) -> frozenset[Term]:
        return frozenset(filter(None, map(self._program.named_classes.get, types)))


def _object_properties(classification: Classification) -> list[Term]:
    program, found = classification.program, set(classification.profiles)
    if program.form.promised_nominals:  # then a property that only the data uses can have edges
        found.update(prop for prop in program.predicates if not program.is_annotation(prop))
    found -= program.ontology.data_properties
    kind = program.dataset.terms.kind
    return sorted(prop for prop in found if kind(prop) == IRI and prop >= len(names.SPELLINGS))


def _sources(classification: Classification) -> list[Term]:
    """The satisfiable classes that may have an edge. The others need no witness."""
    hierarchy, witnesses = classification.hierarchy, classification.saturation.witnesses

    def has_edges(node: Node) -> bool:
        return bool(witnesses.links(node) or witnesses.singular_types(node))

    found = set(hierarchy.classes)
    if not has_edges(witnesses.with_seed([THING])):
        children = defaultdict(list)
        for sub, _, sup, _ in hierarchy.direct():
            children[sup].append(sub)
        named = classification.program.named_classes
        starts = [named[c] for node, c in hierarchy.with_own_witness().items() if has_edges(node)]
        found = reachable(starts, children.__getitem__)
    return sorted(found.difference(hierarchy.unsatisfiable))


def _by_label(links: Iterable[tuple[Node, int, Node]]) -> _Links:
    table: _Links = defaultdict(lambda: defaultdict(list))
    for parent, label, child in links:
        table[label][parent].append(child)
    return table


def _gather(
    starts: list[_Place],
    successors: Callable[[_Place], list[_Place]],
    own: Callable[[_Place], frozenset[Term]],
) -> dict[_Place, frozenset[Term]]:
    """For each place, the union of `own` over all that it leads to, itself included."""
    gathered: dict[_Place, frozenset[Term]] = {}
    successors = cache(successors)
    for component in _components(starts, successors):
        below = {gathered.get(other) for place in component for other in successors(place)}
        sets = sorted(filter(None, below.union(map(own, component))), key=len) or [frozenset()]
        largest = sets.pop()
        whole = largest if all(map(largest.issuperset, sets)) else largest.union(*sets)
        gathered.update(dict.fromkeys(component, whole))
    return gathered


def _components(
    starts: list[_Place], successors: Callable[[_Place], list[_Place]]
) -> Iterator[list[_Place]]:
    """The strongly connected components, each after those that it leads to (Gabow 2000)."""
    position: dict[_Place, int] = {}  # on the stack, or -1 once its component is out
    stack: list[_Place] = []
    bounds: list[int] = []
    path = [(-1, iter(starts))]
    while path:
        at, pending = path[-1]
        for place in pending:
            if (seen := position.get(place)) is None:
                position[place] = len(stack)
                bounds.append(len(stack))
                path.append((len(stack), iter(successors(place))))
                stack.append(place)
                break
            while 0 <= seen < bounds[-1]:
                bounds.pop()
        else:
            path.pop()
            if bounds and bounds[-1] == at:
                component = stack[bounds.pop() :]
                del stack[at:]
                position.update(dict.fromkeys(component, -1))
                yield component
