"""What the asserted quads about one individual prove of it, whatever becomes of the others."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from materialize import vocabulary as names
from materialize.owl.normal_form import ANY, THING, VALUE, Class
from materialize.owl.roles import Role, reachable
from materialize.saturate._individuals import DATA
from materialize.saturate._witnesses import Witnesses
from materialize.saturate.program import Node
from materialize.saturate.saturation import Saturation
from materialize.update._editor import Editor
from materialize.update._index import Index
from materialize.vocabulary import Term

_NEIGHBOURS_SEEN = 500
_SAMPLES_OF_KIND = 3


class Support:
    """Lower bounds, which stop over-deletion.

    They are saturated in witnesses of their own. Those of the model know what is known of the
    nominals, so with them a type could vouch for itself.
    """

    def __init__(self, saturation: Saturation, editor: Editor, asserted: Index) -> None:
        self._saturation = saturation
        self._program = program = saturation.program
        self._editor = editor
        self._asserted = asserted
        self.witnesses = Witnesses(program.rules)
        self._schema = frozenset(program.schema_terms)
        self._domains: dict[Role, list[Class]] = defaultdict(list)
        for role, filler, head in program.form.lifts:
            if filler == ANY:
                self._domains[role].append(head)
        self.given: dict[Term, list[Class]] = defaultdict(list)
        """The types that the axioms give an individual by name."""
        for cls, individual in program.form.nominals.items():
            self.given[individual].append(cls)
        for individual, cls in program.form.memberships:
            self.given[individual].append(cls)

    def holds_together(self, individual: Term) -> bool:
        """Whether its names are equal without any rule: by assertion, or by their value."""
        clique = set(self._editor.names(individual))
        if len(clique) == 1 or self._saturation.values.is_literal(individual):
            return True

        def equals(name: Term) -> Iterator[Term]:
            yield from (quad[2] for quad in self._asserted.outgoing(name, names.OWL_SAME_AS))
            yield from (quad[0] for quad in self._asserted.incoming(name, names.OWL_SAME_AS))

        return clique == reachable([individual], lambda name: clique.intersection(equals(name)))

    def floor(self, individual: Term) -> Node | None:
        """A witness with types that it surely keeps. None if it may not even stay one."""
        seed = self._seed(individual) if self.holds_together(individual) else []
        return self._saturated(seed) if seed else None

    def floor_of_nominal(self, nominal: Term) -> Node | None:
        """With what a few neighbours of each kind promise of it, too."""
        if (floor := self.floor(nominal)) is None:
            return None
        witnesses, clique = self.witnesses, self._editor.names(nominal)
        tried: Counter[Node | None] = Counter()
        floors = [floor]
        for _, neighbour in sorted(self._editor.neighbours(nominal, _NEIGHBOURS_SEEN)):
            tried[kind := self._editor.kind(neighbour)] += 1
            if tried[kind] <= _SAMPLES_OF_KIND and (other := self.floor(neighbour)) is not None:
                floors.append(other)
        copies = [node for node in witnesses.descendants(floors) if witnesses.name(node) in clique]
        return self._saturated([cls for node in (floor, *copies) for cls in witnesses.seed(node)])

    def domains(self, role: Role) -> list[Class]:
        supers = self._program.form.roles.above(role)
        return [cls for sup in supers for cls in self._domains.get(sup, ())]

    def _saturated(self, seed: list[Class]) -> Node:
        node = self.witnesses.with_seed(seed)
        self.witnesses.saturate()
        return node

    def _seed(self, individual: Term) -> list[Class]:
        values, clique = self._saturation.values, self._editor.names(individual)
        seed = [cls for name in clique for cls in self._told(name)]
        if values.is_literal(individual):
            kind = self._saturation.individuals.kind(individual)
            return [VALUE, *seed, *values.ranges_holding(individual, kind)]
        return [THING, *seed] if seed or len(clique) > 1 else []

    def _told(self, name: Term) -> Iterator[Class]:
        program, asserted = self._program, self._asserted
        yield from self.given.get(name, ())
        for _, _, cls, _ in asserted.outgoing(name, names.RDF_TYPE):
            if cls in program.form.asserted_types:
                yield program.form.asserted_types[cls]
        for inverse, predicates in enumerate(asserted.predicates(name)):
            for predicate in predicates & program.predicates.keys():
                use, role = program.predicates[predicate]
                if role is not None:
                    yield from self.domains(role ^ inverse)
                if use == DATA and self._is_related(name, predicate, bool(inverse)):
                    yield THING

    def _is_related(self, name: Term, predicate: Term, as_object: bool) -> bool:
        if name in self._schema or self._saturation.values.is_literal(name):
            return False
        if not as_object:
            return True
        ((subject, _, _, _),) = self._asserted.incoming(name, predicate, limit=1)
        return subject not in self._schema
