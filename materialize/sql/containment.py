"""Containment of conjunctive queries under foreign keys, and unions with no redundant member."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from itertools import islice, product

from materialize.sql.algebra import Change, renaming, substitute
from materialize.sql.blocks import Block
from materialize.sql.knowledge import Knowledge, identity

_MOST_TRIES = 100
"""Giving up costs only speed, never an answer."""


class _Member:
    def __init__(self, block: Block) -> None:
        self.block, self.known = block, Knowledge(block.rows)
        self.own = [identity(scan.table) for scan in block.rows.scans]
        self.aliases: dict[Hashable, list[str]] = defaultdict(list)
        for scan in block.rows.scans:
            self.aliases[identity(scan.table)].append(scan.alias)
        for table, alias in self.known.follow_foreign_keys():
            self.aliases[table].append(alias)

    def contains(self, other: "_Member") -> bool:
        if not all(table in other.aliases for table in self.own):
            return False
        aliases = [scan.alias for scan in self.block.rows.scans]
        choices = product(*(other.aliases[table] for table in self.own))
        changes = (renaming(dict(zip(aliases, choice, strict=True))) for choice in choices)
        return any(
            is_homomorphism(change, self.block, other.block, other.known)
            for change in islice(changes, _MOST_TRIES)
        )


def is_homomorphism(change: Change, source: Block, target: Block, known: Knowledge) -> bool:
    """Whether it turns the source's terms into the target's, and its conditions into known ones.

    The two must bind the same variables to the same shapes.
    """
    for variable, binding in source.bindings.items():
        for term, image in zip(binding.terms, target.bindings[variable].terms, strict=True):
            for value, wanted in zip(term.values, image.values, strict=True):
                if known.find(substitute(value, change)) != known.find(wanted):
                    return False
    return all(known.implies(substitute(c, change)) for c in source.rows.conditions)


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
