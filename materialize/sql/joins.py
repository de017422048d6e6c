"""Joins of unions. They are multiplied out where that prunes or simplifies, and else left whole."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import combinations

from materialize.limits import MAX_SQL_BRANCHES
from materialize.owl.roles import reachable
from materialize.query.syntax import Variable
from materialize.sql.algebra import Unsupported
from materialize.sql.blocks import UNIT, Binding, Block, join, possible
from materialize.sql.comparison import may_be_same
from materialize.sql.containment import MinimalUnion
from materialize.sql.knowledge import is_unique
from materialize.sql.simplify import FOR_BAGS, FOR_SETS, merge_alternatives, simplify
from materialize.sql.subqueries import union

_MOST_MULTIPLIED = 16
_MOST_COMPARED = 200


def conjunction(
    relations: Sequence[list[Block]], *, start: Block = UNIT, most_multiplied: int = 0
) -> list[Block]:
    """The join of sets of solutions, each of which binds all its variables, perhaps with repeats.

    The smallest unions go first: their templates rule out members of the larger ones.
    """
    if not all(relations):
        return []
    blocks, pending = [start], list(relations)
    while pending and blocks:
        bound = blocks[0].bindings.keys()
        place = min(
            range(len(pending)),
            key=lambda place: (bound.isdisjoint(pending[place][0].bindings), len(pending[place])),
        )
        relation = pending.pop(place)
        # After the last join, separate templates cost nothing, and spare a DISTINCT.
        joined = {*bound, *(v for other in pending or [relation] for v in other[0].bindings)}
        room = most_multiplied // len(blocks)
        extended = (new for block in blocks for new in _extend(block, relation, joined, room))
        blocks = list(MinimalUnion(_limited(extended)))
    return blocks


def _extend(block: Block, relation: list[Block], joined: set[Variable], room: int) -> list[Block]:
    results = [simplify(join(block, member), FOR_SETS) for member in relation]
    needed = {id(result) for result in MinimalUnion(possible(results))}
    pairs = [pair for pair in zip(relation, results, strict=True) if id(pair[1]) in needed]
    if len(pairs) <= room:
        return [result for _, result in pairs]
    return _by_shape(block, [member for member, _ in pairs], joined, as_set=True)


def product(left: list[Block], right: list[Block]) -> list[Block]:
    """The join of two bags of solutions."""
    left, right = sorted((left, right), key=len)

    def joined(block: Block) -> list[Block]:
        pairs = [(member, simplify(join(block, member), FOR_BAGS)) for member in right]
        pairs = [pair for pair in pairs if not pair[1].rows.is_empty]
        if len(left) * len(pairs) <= _MOST_MULTIPLIED:
            return [result for _, result in pairs]
        return _by_shape(block, [member for member, _ in pairs], {*block.bindings}, as_set=False)

    if left == [UNIT]:
        return right
    return _limited(result for block in left for result in joined(block))


def _by_shape(
    block: Block, members: list[Block], joined: set[Variable], *, as_set: bool
) -> list[Block]:
    """One join for all the members that have the same templates where it matters."""
    groups: dict[Hashable, list[Block]] = defaultdict(list)
    for member in members:
        shapes = ((v, tuple(term.shape for term in member.get(v).terms)) for v in joined)
        groups[frozenset(shapes)].append(member)
    results = []
    for group in groups.values():
        group = merge_alternatives(group) if as_set else group
        other = union(group, distinct=as_set, like=block) if group[1:] else group[0]
        results.append(simplify(join(block, other), FOR_SETS if as_set else FOR_BAGS))
    return possible(results)


def _limited(blocks: Iterable[Block]) -> list[Block]:
    kept = []
    for block in blocks:
        kept.append(block)
        if len(kept) > MAX_SQL_BRANCHES:
            raise Unsupported(f"a pattern that unfolds into over {MAX_SQL_BRANCHES:,} joins")
    return kept


def without_duplicates(blocks: list[Block]) -> list[Block]:
    """DISTINCT, only over the blocks that could repeat a solution."""
    if len(blocks) > _MOST_COMPARED:
        return [union(blocks, distinct=True)]
    blocks = merge_alternatives(possible(simplify(block, FOR_SETS) for block in blocks))
    overlaps = defaultdict(list)
    for (i, one), (j, other) in combinations(enumerate(blocks), 2):
        if all(_may_agree(one.get(v), other.get(v)) for v in {*one.bindings, *other.bindings}):
            overlaps[i].append(j)
            overlaps[j].append(i)
    distinct, seen = [], set[int]()
    for place, block in enumerate(blocks):
        if place not in seen:
            seen |= (group := reachable([place], overlaps.__getitem__))
            alone = len(group) == 1 and is_unique(block, block.bindings)
            members = [blocks[member] for member in sorted(group)]
            distinct.append(block if alone else union(members, distinct=True))
    return distinct


def _may_agree(one: Binding, other: Binding) -> bool:
    both_unbound = not one.certain and not other.certain
    return both_unbound or any(may_be_same(a, b) for a in one.terms for b in other.terms)
