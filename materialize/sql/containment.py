"""Containment of conjunctive queries under foreign keys, and unions with no redundant member."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from itertools import islice, product

from materialize.sql.algebra import Change, Column, Expression, renaming, substitute
from materialize.sql.blocks import Block
from materialize.sql.knowledge import Knowledge, identity

_MOST_TRIES = 32
"""Giving up costs only speed, never an answer."""


class _Member:
    def __init__(self, block: Block) -> None:
        self.block, self.known = block, Knowledge(block.rows)
        self.own = {scan.alias: identity(scan.table) for scan in block.rows.scans}
        self.aliases: dict[Hashable, list[str]] = defaultdict(list)
        for alias, table in self.own.items():
            self.aliases[table].append(alias)
        for table, alias in self.known.follow_foreign_keys():
            self.aliases[table].append(alias)
        self.head = _head(block)
        self.leaders = [self.known.find(value) for value in self.head]

    def contains(self, other: "_Member") -> bool:
        if not all(table in other.aliases for table in self.own.values()):
            return False
        images = {alias: other.aliases[table] for alias, table in self.own.items()}
        for value, leader in zip(self.head, other.leaders, strict=True):
            if isinstance(value, Column) and value.alias in images:
                rest = value[1:]
                fitting = (
                    a for a in images[value.alias] if other.known.find(Column(a, *rest)) == leader
                )
                images[value.alias] = list(fitting)
        choices = islice(product(*images.values()), _MOST_TRIES)
        changes = (renaming(dict(zip(images, choice, strict=True))) for choice in choices)
        return any(is_homomorphism(c, self.block, other.block, other.known) for c in changes)


def _head(block: Block) -> list[Expression]:
    bindings = (block.bindings[variable] for variable in sorted(block.bindings))
    return [value for binding in bindings for term in binding.terms for value in term.values]


def is_homomorphism(change: Change, source: Block, target: Block, known: Knowledge) -> bool:
    """Whether it turns the source's terms into the target's, and its conditions into known ones.

    The two must bind the same variables to the same shapes.
    """
    return all(known.implies(substitute(c, change)) for c in source.rows.conditions) and all(
        known.find(substitute(value, change)) == known.find(wanted)
        for value, wanted in zip(_head(source), _head(target), strict=True)
    )


class MinimalUnion:
    """Conjunctive blocks, taken as sets, of which none is seen to contain another."""

    def __init__(self, blocks: Iterable[Block] = ()) -> None:
        self._members: dict[Hashable, list[_Member]] = defaultdict(list)
        for block in blocks:
            self.add(block)

    def __iter__(self) -> Iterator[Block]:
        return (member.block for members in self._members.values() for member in members)

    def add(self, block: Block) -> bool:
        """Whether it adds anything."""
        signature = frozenset(
            (variable, tuple((term.shape, term.known) for term in binding.terms))
            for variable, binding in block.bindings.items()
        )
        new, members = _Member(block), self._members[signature]
        if any(member.contains(new) for member in members):
            return False
        members[:] = [*(member for member in members if not new.contains(member)), new]
        return True
