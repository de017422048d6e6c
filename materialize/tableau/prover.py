"""Runs the kernel's search to an end, on one program, test after test."""

from __future__ import annotations

import time
from collections.abc import Sequence

from materialize.tableau._search import Search
from materialize.tableau._view import Node, View
from materialize.tableau.compiler import Assumption, Compiler
from materialize.tableau.matching import Matcher

_SPARE_ATOMS = 2_000_000
"""How much the finished tests may leave behind before the search begins afresh."""


class Prover:
    def __init__(self, compiler: Compiler) -> None:
        self.compiler = compiler
        self._is_inconsistent = False
        self._deadline: float | None = None
        self._restart()

    def _restart(self, search: Search | None = None) -> None:
        self.search = search or Search(self.compiler.program, self.compiler.values.find_clash)
        self.view = View(self.search.graph)
        self._epoch = self.compiler.epoch
        self._size_limit: int | None = None

    def is_satisfiable(self, assumptions: Sequence[Assumption], deadline: float | None) -> bool:
        """If so, the view shows a model until the next call."""
        self._deadline = deadline
        self.compiler.finish()
        if self._epoch != self.compiler.epoch:
            self._restart()
        elif self._size_limit is not None and self.search.size > self._size_limit:
            self._restart(self.search.successor())
        self.search.retract()
        if not self.search.is_intact and not self._is_inconsistent:
            self._is_inconsistent = not self._complete()
            self._size_limit = self._size_limit or 2 * self.search.size + _SPARE_ATOMS
        if self._is_inconsistent:
            return False
        self.search.assume(assumptions)
        return self._complete()

    def _complete(self) -> bool:
        while True:
            self._check_time()
            outcome = self.search.run()
            if outcome is False:
                return False
            if outcome and not self._find_more_to_do():
                self.search.accept()
                return True

    def _find_more_to_do(self) -> bool:
        """Apply what only a complete graph shows: keys, rules, and a shortage of data values."""
        safe, values, view = self.compiler.safe, self.compiler.values, self.view
        may_crowd = values.must_tell_apart and values.may_run_short
        if not (safe.keys or safe.rules or may_crowd):
            return False
        changed = self.search.changed_nodes(blocked=True)
        groups = [view.data_neighbours(n) for n in changed if may_crowd and not view.is_data(n)]
        if (safe.keys or safe.rules) and any(map(self._is_individual, changed)):
            matcher = Matcher(safe, values, view, self._check_time)
            if self._apply_safe_axioms(matcher):
                return True
            keyed = [node for key in safe.keys if may_crowd for node in matcher.members(key.atom)]
            groups.append({value for node in keyed for value in view.data_neighbours(node)})
        return any(self._thin_out(group) for group in groups if len(group) > 1)

    def _is_individual(self, node: Node) -> bool:
        nominals = self.view.nominals(node)
        return not self.view.is_data(node) and any(n != self.compiler.root for n in nominals)

    def _apply_safe_axioms(self, matcher: Matcher) -> bool:
        lemmas = [lemma for key in self.compiler.safe.keys for lemma in matcher.match_key(key)]
        for rule in self.compiler.safe.rules:
            lemmas += matcher.match_rule(rule)
        self.compiler.finish()
        for premises, heads in lemmas:
            self.search.require_one(premises, heads)
        return bool(lemmas)

    def _thin_out(self, data_nodes: set[Node]) -> bool:
        """If these cannot all have different values, two of them are equal."""
        labels = {node: self.view.label(node) for node in sorted(data_nodes)}
        if crowd := self.compiler.values.find_crowd(labels):
            premises = [self.view.membership(node, c) for node in crowd for c in labels[node]]
            self.search.equate_two(premises, crowd)
        return bool(crowd)

    def _check_time(self) -> None:
        if self._deadline is not None and time.monotonic() > self._deadline:
            raise TimeoutError
