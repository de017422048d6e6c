"""What a proof may say on its way: claims in the justification's own terms.

A claim is a triple in the table of an excerpt. A statement is known by its main triple, and an
expression of the justification by a hidden term.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache

from materialize import vocabulary as v
from materialize.explain.oracles import Derivation, Excerpt, Refutation
from materialize.explain.statements import Statement, Triple, as_quads, fact
from materialize.owl.traversal import names, renamed, walk
from materialize.owl import axioms as ax
from materialize.read._terms import IRI
from materialize.reasoning import Options
from materialize.saturate.classification import Classification
from materialize.saturate.closure import closure
from materialize.saturate.program import Program
from materialize.vocabulary import Term

_LINKS = (v.RDFS_SUB_CLASS_OF, v.OWL_EQUIVALENT_CLASS, v.RDFS_SUB_PROPERTY_OF)
_NAMEABLE = ax.Or | ax.Not | ax.Some | ax.Only | ax.AtLeast | ax.AtMost | ax.HasSelf | ax.OneOf


class Theory(ABC):
    """A justification and its goal."""

    def __init__(
        self,
        excerpt: Excerpt,
        statements: Sequence[Statement],
        goal: Triple,
        meaning: Sequence[ax.Axiom],
        options: Options,
    ) -> None:
        self.excerpt, self._options = excerpt, options
        self.goal = renamed(goal, excerpt.term)
        self.statements = [renamed(s.triples[0], excerpt.term) for s in statements]
        pairs = list(zip(self.statements, statements, strict=True))
        self._triples = {main: renamed(s.triples, excerpt.term) for main, s in pairs}
        self._axioms = {main: excerpt.axioms(s.axioms) for main, s in pairs}
        if meaning:
            self._axioms[self.goal] = excerpt.axioms(meaning)
        self._closure = Derivation(excerpt.dataset, options)

    def axioms(self, claim: Triple) -> list[ax.Axiom]:
        return self._axioms.get(claim) or [fact(claim)]

    def names(self, claim: Triple) -> list[Term]:
        """As they are read, but with the subject of an assertion first."""
        first = [claim[0]] if isinstance(self.axioms(claim)[0], ax.Assertion) else []
        return [name for name in first + names(self.axioms(claim)) if name >= len(v.SPELLINGS)]

    def is_climb(self, start: Triple, link: Triple, claim: Triple) -> bool:
        """Whether the link leads up from a name in the start to a name in the claim."""
        lower, predicate, _ = link
        upper = claim[2] if claim[1] in (v.RDF_TYPE, *_LINKS) else claim[1]
        kind = self.excerpt.dataset.terms.kind
        is_between_names = kind(lower) == kind(upper) == IRI and lower != upper
        return predicate in _LINKS and is_between_names and lower in self.names(start)

    def clashes(self) -> list[str]:
        quads = as_quads(self._spelled(self.statements))
        return self._closure.model(quads, strict=self._options.strict).clashes

    def _spelled(self, claims: Iterable[Triple]) -> list[Triple]:
        return [triple for claim in claims for triple in self._triples.get(claim, [claim])]

    @abstractmethod
    def follows(self, premises: Iterable[Triple], claim: Triple) -> bool: ...

    @abstractmethod
    def lemmas(self, statements: Iterable[Triple]) -> set[Triple]:
        """All that follows from these and is worth saying, found in one run."""


class TripleTheory(Theory):
    def follows(self, premises: Iterable[Triple], claim: Triple) -> bool:
        return self._closure.follows(as_quads(self._spelled(premises)), claim)

    def lemmas(self, statements: Iterable[Triple]) -> set[Triple]:
        model = self._closure.model(as_quads(self._spelled(statements)))
        return {quad[:3] for quad in model.inferred}


class AxiomTheory(Theory):
    def __init__(self, *arguments: object) -> None:
        super().__init__(*arguments)  # type: ignore[arg-type]
        terms = self.excerpt.dataset.terms
        self._oracle = cache(self._refutation)
        self._classes: set[Term] = set()
        subjects: list[ax.Filler] = []
        parts = list(walk(list(self._axioms.values())))
        for part in parts:
            self._classes.update(c for c in _classes_in(part) if isinstance(c, int))
            if isinstance(part, ax.Some | ax.AtLeast) and not isinstance(part.filler, ax.DataRange):
                subjects.append(part.filler)
        self._classes -= {v.OWL_THING, v.OWL_NOTHING}
        expressions = dict.fromkeys(part for part in parts if isinstance(part, _NAMEABLE))
        expressions.update(dict.fromkeys(s for s in subjects if isinstance(s, ax.And)))
        self._expressions = {terms.hidden(): expression for expression in expressions}
        """An intersection is said by its operands, so it is here only to be a subject."""
        fillers = set(subjects)
        self._subjects = {self.goal[0], self.goal[2], *fillers}
        self._subjects.update(name for name, e in self._expressions.items() if e in fillers)

    def axioms(self, claim: Triple) -> list[ax.Axiom]:
        if claim in self._axioms:
            return self._axioms[claim]
        subject, predicate, object = (self._expressions.get(term, term) for term in claim)
        return [fact((subject, predicate, object))]  # type: ignore[arg-type]

    def follows(self, premises: Iterable[Triple], claim: Triple) -> bool:
        return self._oracle(claim).follows(a for premise in premises for a in self.axioms(premise))

    def lemmas(self, statements: Iterable[Triple]) -> set[Triple]:
        axioms = [axiom for statement in statements for axiom in self.axioms(statement)]
        axioms += [ax.EquivalentClasses(*pair) for pair in self._expressions.items()]
        classes = sorted(self._classes.union(self._expressions))
        ontology = replace(self.excerpt.ontology, axioms=axioms, classes=classes)
        derived = closure(Classification(Program(self.excerpt.dataset, ontology)), trivial=False)
        return {quad[:3] for quad in derived if self._is_worth_saying(*quad[:3])}

    def _is_worth_saying(self, subject: Term, predicate: Term, object: Term) -> bool:
        if predicate in (v.OWL_EQUIVALENT_CLASS, v.OWL_EQUIVALENT_PROPERTY):
            return False
        if predicate == v.RDFS_SUB_CLASS_OF and subject not in self._subjects:
            return False
        expression = self._expressions.get(object)
        is_equality = predicate == v.RDF_TYPE and isinstance(expression, ax.OneOf)
        return not (is_equality or isinstance(expression, ax.And))

    def _refutation(self, claim: Triple) -> Refutation:
        excerpt = self.excerpt
        return Refutation(
            excerpt.dataset, excerpt.ontology, self._options.logic, self.axioms(claim)
        )


def _classes_in(part: object) -> Sequence[ax.Filler]:
    """The direct parts of an axiom or expression that stand where a class does."""
    match part:
        case ax.And() | ax.Or() | ax.DisjointClasses():
            return part.operands
        case ax.SubClassOf(first, second) | ax.EquivalentClasses(first, second):
            return first, second
        case ax.Some() | ax.Only() | ax.AtLeast() | ax.AtMost() | ax.Range() | ax.ClassAtom():
            return (part.filler,)
        case ax.Domain() | ax.HasKey() | ax.ClassAssertion():
            return (part.cls,)
        case ax.Not(operand):
            return (operand,)
    return ()
