"""Runs the kernel's search to an end, on one program, test after test."""

from __future__ import annotations

import time
from collections.abc import Sequence

from materialize.tableau._search import Search
from materialize.tableau._view import View
from materialize.tableau.compiler import Assumption, Compiler
from materialize.tableau.equalities import find_lemmas

_SPARE_ATOMS = 2_000_000
"""How much the finished tests may leave behind before the search begins afresh."""


class Prover:
    def __init__(self, compiler: Compiler) -> None:
        self.compiler = compiler
        self._is_inconsistent = False
        self._restart()

    def _restart(self) -> None:
        self.search = Search(self.compiler.program, self.compiler.values.find_clash)
        self.view = View(self.search.graph)
        self._epoch = self.compiler.epoch
        self._size_limit: int | None = None

    def is_satisfiable(self, assumptions: Sequence[Assumption], deadline: float | None) -> bool:
        """If so, the view shows a model until the next call."""
        self.compiler.finish()
        is_full = self._size_limit is not None and self.search.size > self._size_limit
        if is_full or self._epoch != self.compiler.epoch:
            self._restart()
        self.search.retract()
        if not self.search.is_intact and not self._is_inconsistent:
            self._is_inconsistent = not self._complete(deadline)
            self._size_limit = self._size_limit or 2 * self.search.size + _SPARE_ATOMS
        if self._is_inconsistent:
            return False
        self.search.assume(assumptions)
        return self._complete(deadline)

    def _complete(self, deadline: float | None) -> bool:
        while True:
            if deadline is not None and time.monotonic() > deadline:
                raise TimeoutError
            outcome = self.search.run()
            if outcome is False:
                return False
            if outcome and not self._impose_lemmas():
                self.search.accept()
                return True

    def _impose_lemmas(self) -> bool:
        values = self.compiler.values
        if not self.compiler.keys and not (values.must_tell_apart and values.may_run_short):
            return False
        lemmas = find_lemmas(self.compiler, self.view, self.search.changed_nodes())
        for premises, nodes in lemmas:
            self.search.equate_two(premises, nodes)
        return bool(lemmas)
