"""Spells the classes and roles of a normal form as atoms, and finds the axioms behind them."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable
from functools import cache

from materialize import vocabulary as names
from materialize.owl import normal_form as normal
from materialize.owl.axioms import Axiom, ClassAssertion, DataOneOf
from materialize.owl.normal_form import ANY, LITERAL, Class
from materialize.owl.roles import Role
from materialize.read._terms import HIDDEN
from materialize.rewrite.datalog import THING, Argument, Atom, Rule, X, helper, variables_of
from materialize.saturate.program import Program

UNIVERSAL = frozenset({ANY, normal.THING, LITERAL})
"""The classes that hold of whatever can stand where a rule tests for them."""


class Signature:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.form = form = program.form
        self.terms = terms = program.dataset.terms
        self.classes = {terms[term]: cls for term, cls in form.named.items()}
        self.roles = {terms[term]: role for term, role in form.roles.named.items()}
        self._names = {cls: name for name, cls in self.classes.items()}
        self.describe = cache(program.describe)
        asserted = program.ontology.asserted_types.values()
        assertions = (ClassAssertion(expression, names.NO_TERM) for expression in asserted)
        self._axioms: list[Axiom] = [*program.ontology.axioms, *assertions]

    def member(self, cls: Class, term: Argument = X) -> Atom:
        if cls in UNIVERSAL:
            return Atom(THING, (term,))
        return Atom(self._names.get(cls) or helper("class", cls), (term,))

    def edge(self, role: Role, source: Argument, target: Argument) -> Atom:
        name = self.form.roles.name(role & ~1)
        predicate = self.terms[name] if name else helper("role", role >> 1)
        return Atom(predicate, (target, source) if role & 1 else (source, target))

    def rule(self, head: Atom, body: Iterable[Atom], origin: Axiom | None = None) -> Rule:
        """A safe rule, with owl:Thing on just the variables that nothing else binds."""
        atoms = list(dict.fromkeys(body))
        kept = [atom for atom in atoms if atom.key != (THING, 1)]
        bound = variables_of(kept)
        kept += [Atom(THING, (v,)) for v in variables_of([head, *atoms]) if v not in bound]
        return Rule(head, tuple(kept), self.describe(origin) if origin else None)

    def constant(self, cls: Class) -> str | None:
        """The only member of a nominal, or of a data range that lists one literal."""
        listed = self.form.data_ranges.get(cls)
        if isinstance(listed, DataOneOf) and len(listed.literals) == 1:
            return self.terms[listed.literals[0]]
        individual = self.form.nominals.get(cls)
        return (
            self.terms[individual] if individual and self.terms.kind(individual) != HIDDEN else None
        )

    def is_data(self, role: Role) -> bool:
        return self.form.roles.name(role) in self.program.ontology.data_properties

    def origin(self, *classes: Class) -> Axiom | None:
        """The axiom that needed the first of these helper classes, or else any that could have."""
        counts = self.form.class_counts
        for cls in classes:
            if counts[0] <= cls < counts[-1] and cls not in self._names:
                return self._axioms[bisect_right(counts, cls) - 1]
        return next(filter(None, map(self.form.origins.get, classes)), None)

    def chain_origin(self, role: Role) -> Axiom | None:
        """A chain whose paths can have an edge of this role."""
        ingredients = self.form.roles.ingredients
        chains = self.form.chains.items()
        return next((a for (_, t), a in chains if role in ingredients([t, t ^ 1])), None)

    def has_top_property(self) -> bool:
        return names.OWL_TOP_OBJECT_PROPERTY in self.form.roles.named and not self.program.rdfs_only
