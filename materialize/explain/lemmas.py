"""What a proof may say on its way: claims in the justification's own terms.

A claim is a triple in the table of an excerpt. A statement is known by its main triple, and an
expression of the justification by a hidden term.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache, cached_property

from materialize import vocabulary as v
from materialize.explain.oracles import Excerpt, Refutation, fresh_model, in_closure
from materialize.explain.statements import Statement, Triple, as_quads, fact
from materialize.owl import axioms as ax
from materialize.owl.traversal import names, renamed, walk
from materialize.read._quads import Quads
from materialize.read._terms import HIDDEN, IRI
from materialize.reasoning import Options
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

    def is_expression(self, term: Term) -> bool:
        return self.excerpt.dataset.terms.kind(term) == HIDDEN

    def clashes(self) -> list[str]:
        quads = self._spelled(self.statements)
        return fresh_model(self.excerpt.dataset, quads, self._options).clashes

    def _spelled(self, claims: Iterable[Triple]) -> Quads:
        return as_quads(triple for claim in claims for triple in self._triples.get(claim, [claim]))

    @abstractmethod
    def follows(self, premises: Iterable[Triple], claim: Triple) -> bool: ...

    @abstractmethod
    def lemmas(self, statements: Iterable[Triple]) -> set[Triple]:
        """All that follows from these and is worth saying, found in one run."""


class TripleTheory(Theory):
    def follows(self, premises: Iterable[Triple], claim: Triple) -> bool:
        return in_closure(self.excerpt.dataset, self._spelled(premises), self._options, claim)

    def lemmas(self, statements: Iterable[Triple]) -> set[Triple]:
        model = fresh_model(self.excerpt.dataset, self._spelled(statements), self._options)
        return {quad[:3] for quad in model.inferred}


class AxiomTheory(Theory):
    """Its lemmas may name any expression of the justification."""

    def axioms(self, claim: Triple) -> list[ax.Axiom]:
        if claim in self._axioms:
            return self._axioms[claim]
        subject, predicate, object = claim
        cls = self._expressions.get
        if predicate == v.RDF_TYPE:
            return [ax.ClassAssertion(cls(object, object), subject)]
        if predicate == v.RDFS_SUB_CLASS_OF:
            return [ax.SubClassOf(cls(subject, subject), cls(object, object))]
        return [fact(claim)]

    def follows(self, premises: Iterable[Triple], claim: Triple) -> bool:
        return self._oracle(claim).follows(a for premise in premises for a in self.axioms(premise))

    def lemmas(self, statements: Iterable[Triple]) -> set[Triple]:
        axioms = [axiom for statement in statements for axiom in self.axioms(statement)]
        axioms += [ax.EquivalentClasses(*pair) for pair in self._expressions.items()]
        ontology = replace(self.excerpt.ontology, axioms=axioms, classes=self._classes)
        options = self._options._replace(trivial=False, strict=False)
        model = fresh_model(self.excerpt.dataset, Quads(), options, ontology)
        return {quad[:3] for quad in model.inferred if self._is_worth_saying(*quad[:3])}

    def _is_worth_saying(self, subject: Term, predicate: Term, object: Term) -> bool:
        """An intersection is said by its operands, and `Type {b}` as `SameAs b`."""
        if predicate in (v.OWL_EQUIVALENT_CLASS, v.OWL_EQUIVALENT_PROPERTY):
            return False
        if predicate == v.RDFS_SUB_CLASS_OF:
            cls = self._expressions.get(subject, subject)
            if cls not in self._fillers and subject not in self.goal:
                return False
        match self._expressions.get(object):
            case ax.And():
                return False
            case ax.OneOf([_]):
                return predicate != v.RDF_TYPE
        return True

    @cached_property
    def _oracle(self) -> Callable[[Triple], Refutation]:
        dataset, ontology, options = self.excerpt.dataset, self.excerpt.ontology, self._options
        return cache(lambda claim: Refutation(dataset, ontology, options, self.axioms(claim)))

    @cached_property
    def _parts(self) -> list[object]:
        return list(walk(list(self._axioms.values())))

    @cached_property
    def _fillers(self) -> set[ax.Filler]:
        """The classes of what is promised, and of the cases of a union."""
        promising = (part for part in self._parts if isinstance(part, ax.Some | ax.AtLeast | ax.Or))
        return {cls for part in promising for cls in _classes_in(part)}

    @cached_property
    def _expressions(self) -> dict[Term, ax.ClassExpression]:
        expressions = dict.fromkeys(
            part
            for part in self._parts
            if isinstance(part, _NAMEABLE) or (isinstance(part, ax.And) and part in self._fillers)
        )
        return {self.excerpt.dataset.terms.hidden(): expression for expression in expressions}

    @cached_property
    def _classes(self) -> list[Term]:
        named = {cls for part in self._parts for cls in _classes_in(part) if isinstance(cls, int)}
        return [*sorted(named - {v.OWL_THING, v.OWL_NOTHING}), *self._expressions]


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
