"""The mapping saturated by the ontology: for each predicate, blocks that give its closure.

These are the T-mappings of Rodríguez-Muro, Kontchakov and Zakharyaschev (2013), for any Datalog
rules. A cycle of rules is unfolded for as long as that gives a query not contained in an earlier
one. If there is no end to those, it becomes a recursive query.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Mapping

from materialize.rewrite.datalog import THING, Atom, Key, Rule, X, Y, is_helper
from materialize.sql.assertions import Assertions, as_individual, instance
from materialize.sql.blocks import UNIT, Binding, Block, bound_to, constant, possible
from materialize.sql.containment import MinimalUnion
from materialize.sql.joins import conjunction
from materialize.sql.naturals import Type
from materialize.sql.recursion import Fixpoint, is_transitivity, nonlinear
from materialize.sql.rules import Rules
from materialize.sql.simplify import FOR_SETS, simplify
from materialize.sql.terms import VALUE_TYPES, literal, parse_constant

_MOST_MULTIPLIED = 32
# Past these, a cycle is taken to be endless. That costs speed, and answers only with a warning.
_MOST_REPEATS = 2
"""How often a rule may build on its own results."""
_MOST_SELF_JOINS = 1
_MOST_UNFOLDED = 40

Definitions = Mapping[Key, list[Block]]


class Saturation:
    def __init__(self, assertions: Assertions, rules: Rules) -> None:
        self._assertions, self._rules = assertions, rules
        self._done: dict[Key, list[Block]] = {}
        self.cut_short: list[Rule] = []
        """The rules that SQL's recursion could not apply in full."""

    def of(self, key: Key) -> list[Block]:
        if key not in self._done:
            for component in self._rules.components(key, self._done.__contains__):
                self._done.update(self._solve(component))
        return self._done[key]

    def conclusions(self, rule: Rule) -> Iterator[Block]:
        match rule.head.arguments:
            case (str(member),) if is_helper(rule.head.predicate) and not rule.body:
                return (Block(UNIT.rows, {X: each}) for each in _spellings(member))
        return self._apply(rule.head, rule.body, {}, UNIT, _MOST_MULTIPLIED)

    def _solve(self, component: list[Key]) -> Definitions:
        inside = set(component)
        seeds: dict[Key, list[Block]] = {}
        uses: dict[Key, list[tuple[Rule, int]]] = defaultdict(list)
        for key in component:
            given = (
                self._assertions.individuals() if key == (THING, 1) else self._assertions.of(key)
            )
            found = MinimalUnion(given)
            for rule in self._rules.deriving(key):
                places = [place for place, atom in enumerate(rule.body) if atom.key in inside]
                if not places:
                    for block in self.conclusions(rule):
                        found.add(block)
                elif all(atom.key in inside or self.of(atom.key) for atom in rule.body):
                    for place in places[: 1 if is_transitivity(rule) else None]:
                        uses[rule.body[place].key].append((rule, place))
            seeds[key] = list(found)
        if not uses:
            return seeds
        copies = {key: [use for use in uses[key] if len(use[0].body) == 1] for key in component}
        closed = self._unfold(seeds, copies) or seeds
        return self._unfold(closed, uses) or self._recurse(closed, uses)

    def _unfold(
        self, seeds: Definitions, uses: Mapping[Key, list[tuple[Rule, int]]]
    ) -> Definitions | None:
        found = {key: MinimalUnion(blocks) for key, blocks in seeds.items()}
        current = dict(seeds)
        pending = deque((key, block, Counter[Rule]()) for key in seeds for block in seeds[key])
        joins = 0
        while pending:
            key, block, history = pending.popleft()
            for rule, place in uses[key]:
                is_join = len(rule.body) > 1
                for new in self._step(rule, place, block, current, _MOST_MULTIPLIED):
                    if not found[rule.head.key].add(new):
                        continue
                    joins += is_join
                    is_long = history[rule] >= _MOST_REPEATS or _self_joins(new) > _MOST_SELF_JOINS
                    if is_join and (is_long or joins > _MOST_UNFOLDED):
                        return None
                    current[rule.head.key] = list(found[rule.head.key])
                    pending.append((rule.head.key, new, history + Counter([rule] * is_join)))
        return current

    def _recurse(
        self, seeds: Definitions, uses: Mapping[Key, list[tuple[Rule, int]]]
    ) -> Definitions:
        """SQL lets a step use the last round once. Other atoms of the cycle get only the seeds."""
        rules = list(dict.fromkeys(rule for used in uses.values() for rule, _ in used))
        self.cut_short += nonlinear(rules, set(seeds))

        def step(key: Key, block: Block) -> Iterator[tuple[Key, Block]]:
            for rule, place in uses[key]:
                for new in self._step(rule, place, block, seeds, 0):
                    yield rule.head.key, new

        return Fixpoint(step).definitions(seeds)

    def _step(
        self, rule: Rule, place: int, block: Block, others: Definitions, most_multiplied: int
    ) -> Iterator[Block]:
        """What the rule gives when the block is the atom at this place."""
        start = _premise(block, rule.body[place])
        rest = rule.body[:place] + rule.body[place + 1 :]
        return self._apply(rule.head, rest, others, start, most_multiplied)

    def _apply(
        self, head: Atom, body: tuple[Atom, ...], known: Definitions, start: Block, room: int
    ) -> Iterator[Block]:
        defined = (known[atom.key] if atom.key in known else self.of(atom.key) for atom in body)
        relations = [
            possible(_premise(block, atom) for block in blocks)
            for atom, blocks in zip(body, defined, strict=True)
        ]
        for rows, bindings in possible(conjunction(relations, start=start, most_multiplied=room)):
            terms = (constant(a) if isinstance(a, str) else bindings[a] for a in head.arguments)
            block = simplify(Block(rows, dict(zip((X, Y), terms, strict=False))), FOR_SETS)
            yield from possible([block] if is_helper(head.predicate) else as_individual(block))


def _premise(block: Block, atom: Atom) -> Block:
    return instance(block, (X, Y), atom.arguments)


def _spellings(spelling: str) -> list[Binding]:
    """To a data range, the integer 5 and the decimal 5.0 are one value."""
    [term] = constant(spelling).terms
    exact = Type.INTEGER, Type.DECIMAL
    if VALUE_TYPES.get(term.sort.datatype) not in exact:
        return [constant(spelling)]
    values = (parse_constant(term.known or "", type_) for type_ in exact)
    return [bound_to(literal(value)) for value in values if value] or [constant(spelling)]


def _self_joins(block: Block) -> int:
    return len(block.rows.scans) - len({scan.table for scan in block.rows.scans})
