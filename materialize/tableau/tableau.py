"""Satisfiability of an ontology under assumptions."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from materialize.owl import axioms as owl
from materialize.read._terms import Terms
from materialize.tableau.compiler import Compiler
from materialize.tableau.model import Model
from materialize.tableau.prover import Prover
from materialize.vocabulary import Term


class Tableau:
    """The axioms are compiled once, and the model of their individuals is kept between tests."""

    def __init__(
        self, axioms: Iterable[owl.Axiom], terms: Terms, data_properties: Collection[Term]
    ) -> None:
        self._compiler = Compiler(list(axioms), terms, data_properties)
        self._prover = Prover(self._compiler)
        self.unused: list[tuple[owl.Axiom, str]] = list(self._compiler.unused.items())
        """The axioms that are used only in part, and why. With any, no model is exact."""

    def find_model(
        self,
        inside: Iterable[owl.ClassExpression] = (),
        outside: Iterable[owl.ClassExpression] = (),
        assertions: Iterable[owl.Assertion] = (),
        *,
        deadline: float | None = None,
    ) -> Model | None:
        """A model of the axioms and these assertions, or None if there is none.

        Its element `ROOT` is in each class of `inside` and in none of `outside`. The model can be
        read until the next test. Once `time.monotonic()` passes the deadline, this raises
        `TimeoutError`, and the tableau stays usable.
        """
        compiler = self._compiler
        atoms = [compiler.atom(cls) for cls in inside]
        atoms += [compiler.atom(cls, negated=True) for cls in outside]
        assumptions = [(compiler.root, atom) for atom in atoms]
        for assertion in assertions:
            assumptions += compiler.assumptions(assertion)
        if self._prover.is_satisfiable(assumptions, deadline):
            return Model(self._prover, assumptions, deadline)
        return None
