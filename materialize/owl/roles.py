"""The role hierarchy and the role chains."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from functools import cached_property
from typing import TypeAlias, TypeVar

from materialize.owl.axioms import Property
from materialize.vocabulary import NO_TERM, Term

Role: TypeAlias = int
"""Even for a property and odd for its inverse."""

Chain: TypeAlias = tuple[tuple[Role, ...], Role]

_Node = TypeVar("_Node", bound=Hashable)


def reachable(start: Iterable[_Node], successors: Callable[[_Node], Iterable[_Node]]) -> set[_Node]:
    """The start nodes and all that they lead to."""
    found = set(start)
    stack = list(found)
    while stack:
        for node in successors(stack.pop()):
            if node not in found:
                found.add(node)
                stack.append(node)
    return found


class RoleBox:
    """Numbers the roles and holds their inclusions, each together with its inverse.

    All inclusions must be in before the hierarchy is asked about. Roles may be added at any time.
    """

    def __init__(self) -> None:
        self.named: dict[Term, Role] = {}
        self.chains: dict[Chain, None] = {}
        self._names: list[Term] = []
        self._parents: dict[Role, set[Role]] = defaultdict(set)
        self._children: dict[Role, set[Role]] = defaultdict(set)
        self._above: dict[Role, frozenset[Role]] = {}

    def __len__(self) -> int:
        return 2 * len(self._names)

    def role(self, prop: Property) -> Role:
        term = abs(prop)
        if term not in self.named:
            self.named[term] = self.new_role(term)
        return self.named[term] + (prop < 0)

    def new_role(self, name: Term = NO_TERM) -> Role:
        self._names.append(name)
        return len(self) - 2

    def name(self, role: Role) -> Property:
        """The property that a role stands for, or `NO_TERM` for a helper role."""
        term = self._names[role >> 1]
        return -term if role & 1 else term

    def include(self, body: tuple[Role, ...], head: Role) -> None:
        """r₁ ∘ … ∘ rₙ ⊑ head"""
        if len(body) > 1:
            self.chains[body, head] = None
            self.chains[tuple(role ^ 1 for role in reversed(body)), head ^ 1] = None
            return
        for sub, sup in (body[0], head), (body[0] ^ 1, head ^ 1):
            self._parents[sub].add(sup)
            self._children[sup].add(sub)

    def above(self, role: Role) -> frozenset[Role]:
        """The role and its super-roles."""
        if role not in self._above:
            self._above[role] = frozenset(reachable([role], self._parents.__getitem__))
        return self._above[role]

    def below(self, roles: Iterable[Role]) -> set[Role]:
        """The roles and their sub-roles."""
        return reachable(roles, self._children.__getitem__)

    def representative(self, role: Role) -> Role:
        """The least of the roles that are equivalent to this one."""
        return min(other for other in self.above(role) if role in self.above(other))

    def ingredients(self, roles: Iterable[Role]) -> set[Role]:
        """The roles whose edges can be part of a path that implies one of these."""
        return reachable(roles, lambda role: self._children[role] | self._links[role])

    @cached_property
    def composite(self) -> frozenset[Role]:
        """The roles that are not simple: a path of several edges can imply them."""
        return frozenset(role for _, head in self.chains for role in self.above(head))

    @cached_property
    def _links(self) -> dict[Role, set[Role]]:
        links: dict[Role, set[Role]] = defaultdict(set)
        for body, head in self.chains:
            links[head].update(body)
        return links
