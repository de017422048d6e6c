"""Over-deletion: finds individuals among whose facts is all that may have lost its support.

It reads the saturation as it was, and follows each rule from a premise that is in doubt to its
conclusions. A doubt ends at a type that the asserted quads about an individual still prove.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from functools import cache, partial

from materialize import vocabulary as names
from materialize.owl.normal_form import THING, Class
from materialize.owl.roles import Role
from materialize.saturate.program import Node
from materialize.saturate.saturation import Saturation
from materialize.update._editor import Editor, heads
from materialize.update.scope import OutOfScopeError, Triple
from materialize.update.support import Support
from materialize.vocabulary import Term


class Premises:
    """The rules on edges, by the roles that they read."""

    def __init__(self, saturation: Saturation) -> None:
        form = saturation.program.form
        self.joins: dict[Role, set[tuple[Role, Role]]] = defaultdict(set)
        self.transitive: set[Role] = set()
        for first, second, result in form.joins:
            if first == second == result:
                self.transitive.add(result & ~1)
            else:
                self.joins[first].add((second, result))
                self.joins[second ^ 1].add((first ^ 1, result ^ 1))
        self.keyed = {role for key in form.keys for role in key.roles}
        promised = {role ^ flip for _, role, _ in form.existentials for flip in (0, 1)}
        self.promised = {sup for role in promised for sup in form.roles.above(role)}


class Suspects:
    """For one retraction. Individuals are given by their representatives."""

    def __init__(
        self,
        saturation: Saturation,
        editor: Editor,
        support: Support,
        premises: Premises,
        pinned: Collection[Term],
    ) -> None:
        self._saturation = saturation
        self._program = saturation.program
        self._witnesses = saturation.witnesses
        self._editor = editor
        self._support = support
        self._premises = premises
        self._pinned = pinned
        self._floor = cache(self._find_floor)
        self._found: set[Term] = set()
        self._seen: set[tuple[object, ...]] = set()
        self._agenda: list[Callable[[], None]] = []

    def of(self, removed: Iterable[Triple], budget: int) -> set[Term]:
        for triple in removed:
            self._retract(*triple)
        while self._agenda:
            if len(self._seen) > budget:
                raise OutOfScopeError("it reaches much of the data")
            self._agenda.pop()()
        return self._found

    def _doubt(self, fact: Callable[..., None], *arguments: object) -> None:
        if (key := (fact.__name__, *arguments)) not in self._seen:
            self._seen.add(key)
            self._agenda.append(partial(fact, *arguments))

    def _retract(self, subject: Term, predicate: Term, object: Term) -> None:
        program, find = self._program, self._saturation.individuals.representative
        source, target = find(subject), find(object)
        if predicate == names.RDF_TYPE:
            self._lose(source, [program.form.asserted_types[object]])
            return
        self._lose(source, [THING])
        self._lose(target, [] if self._saturation.values.is_literal(target) else [THING])
        if predicate == names.OWL_SAME_AS:
            self._doubt(self._equality, source)
        elif (role := program.predicates[predicate][1]) is not None:
            self._lose(source, self._support.domains(role))
            self._lose(target, self._support.domains(role ^ 1))
            if self._are_linked(source, label := self._editor.label(role), target):
                self._doubt(self._step, source, label, target)

    # Types

    def _lose(self, individual: Term, classes: Collection[Class]) -> None:
        if classes and self._editor.kind(individual) is not None:
            floor = self._floor(individual)
            if floor is None or not self._vouches(floor, individual, classes):
                self._doubt(self._kind, individual)

    def _vouches(self, floor: Node, individual: Term, classes: Collection[Class]) -> bool:
        floors = self._support.witnesses
        if not all(floors.has_type(floor, cls) for cls in classes):
            return False
        # A kind that was told ∃r.A by a neighbour has no link for it, and the floor may need one.
        told = self._witnesses.seed(self._saturation.individuals.kind(individual))
        stand_ins = set(classes).intersection(told).difference(floors.seed(floor))
        return not (stand_ins and floors.links(floor))

    def _find_floor(self, individual: Term) -> Node | None:
        if individual in self._pinned and not self._saturation.values.is_literal(individual):
            return self._support.floor_of_nominal(individual)
        return self._support.floor(individual)

    def _kind(self, individual: Term) -> None:
        """It may have no more types than its floor."""
        self._suspect(individual)
        witnesses, floor = self._witnesses, self._floor(individual)
        kind = self._saturation.individuals.kind(individual)

        @cache
        def lost_heads(label: int) -> set[Class]:
            kept = () if floor is None else heads(self._support.witnesses, floor, label)
            return set(heads(witnesses, kind, label)).difference(kept)

        self._doubt(self._equality, individual)
        self._doubt(self._copies)
        for label, other in self._editor.neighbours(individual):
            self._lose(other, lost_heads(witnesses.inverse(label)))  # Lift
            self._uncount(individual, label, other)
            if other == individual or other in self._pinned:  # Self, Nominal
                self._doubt(self._step, individual, label, other)

    def _copies(self) -> None:
        """Any copy of a nominal may have ceased to be live."""
        witnesses, find = self._witnesses, self._saturation.individuals.representative
        for copy in witnesses.copies():
            if witnesses.has_type(copy, THING):
                self._lose(find(witnesses.name(copy)), witnesses.seed(copy))

    # Equality

    def _equality(self, individual: Term) -> None:
        """Its names may stand for several individuals."""
        if not self._support.holds_together(individual):
            self._doubt(self._kind, individual)
            for label, other in self._editor.neighbours(individual):
                self._doubt(self._step, individual, label, other)

    def _uncount(self, first: Term, label: int, second: Term) -> None:
        """Merge: an at-most restriction of either end may no longer count the other."""
        witnesses, kind = self._witnesses, self._saturation.individuals.kind
        bounds = self._program.form.at_most_one
        for owner, back, filler in (
            (first, witnesses.inverse(label), second),
            (second, label, first),
        ):
            for bound in witnesses.bounds_on_parent(kind(filler), back, kind(owner)):
                self._doubt(self._equality, filler)
                if bounds[bound].role in self._premises.promised:
                    self._doubt(self._stand_in, owner, filler)

    def _stand_in(self, owner: Term, filler: Term) -> None:
        """The filler may have got types and edges from a witness that it was merged with."""
        self._lose(filler, self._witnesses.types(self._saturation.individuals.kind(filler)))
        for label in self._labels(owner, filler):
            self._doubt(self._step, owner, label, filler)

    # Edges

    def _step(self, source: Term, label: int, target: Term) -> None:
        """An edge that a path of a transitive role may have used."""
        self._doubt(self._edge, source, label, target)
        for role in self._program.roles_of(label):
            if role & ~1 in self._premises.transitive:
                ends = self._targets(target, role) | {target}
                for start in self._targets(source, role ^ 1) | {source}:
                    self._doubt(self._paths, start, self._editor.label(role), frozenset(ends))

    def _paths(self, source: Term, label: int, targets: Iterable[Term]) -> None:
        for target in targets:
            self._doubt(self._edge, source, label, target)

    def _edge(self, source: Term, label: int, target: Term) -> None:
        if source not in self._found and target not in self._found:
            self._suspect(min(source, target, key=self._cost))
        self._uncount(source, label, target)
        self._read_edge(source, label, target)
        self._read_edge(target, self._witnesses.inverse(label), source)

    def _read_edge(self, source: Term, label: int, target: Term) -> None:
        roles, kind = self._program.roles_of(label), self._saturation.individuals.kind(target)
        self._lose(source, heads(self._witnesses, kind, label))  # Lift
        if source == target:  # Self
            self._lose(source, [c for c, r in self._program.form.selves.items() if r in roles])
        if not self._premises.keyed.isdisjoint(roles):
            self._doubt(self._equality, source)
        for role in roles & self._premises.joins.keys():  # Join
            for second, result in self._premises.joins[role]:
                for end in self._targets(target, second):
                    self._doubt(self._step, source, self._editor.label(result), end)

    def _targets(self, individual: Term, role: Role) -> set[Term]:
        return set(self._saturation.individuals.targets(individual, role))

    def _labels(self, source: Term, target: Term) -> set[int]:
        between, degree = self._saturation.individuals.labels_between, self._editor.degree
        if degree(source) <= degree(target):
            return between(source, target)
        return set(map(self._witnesses.inverse, between(target, source)))

    def _are_linked(self, source: Term, label: int, target: Term) -> bool:
        """Only the edges of examined roles are kept."""
        degree = self._editor.degree
        return bool(degree(source) and degree(target)) and label in self._labels(source, target)

    def _cost(self, individual: Term) -> tuple[bool, bool, int]:
        is_literal = self._saturation.values.is_literal(individual)
        return individual in self._pinned, is_literal, self._editor.degree(individual)

    def _suspect(self, individual: Term) -> None:
        if individual in self._pinned:
            raise OutOfScopeError("it may change what is known of a nominal")
        self._found.add(individual)
