"""An ontology as a Datalog program, with what that program leaves out."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import count

from materialize import vocabulary as names
from materialize.owl import normal_form as normal
from materialize.owl.automata import START, Automaton
from materialize.owl.axioms import Axiom, Unused
from materialize.owl.mapping import STRUCTURAL_CLASSES
from materialize.owl.normal_form import NormalForm
from materialize.owl.roles import Role
from materialize.read._terms import IRI
from materialize.reasoning import Reasoning
from materialize.rewrite.contexts import Contexts
from materialize.rewrite.datalog import (
    NOTHING,
    SAME_AS,
    THING,
    Key,
    Rule,
    X,
    applicable,
    helper,
    is_helper,
)
from materialize.rewrite.doubts import DETOUR, doubts
from materialize.rewrite.signature import Signature
from materialize.rewrite.translation import translate
from materialize.rewrite.variants import Variants
from materialize.saturate.excursions import Branching, Excursions
from materialize.saturate.program import Program
from materialize.saturate.witness_graph import WitnessGraph

Triple = tuple[str, str, str]

_HIERARCHIES = (
    names.RDFS_SUB_CLASS_OF,
    names.RDFS_SUB_PROPERTY_OF,
    names.OWL_EQUIVALENT_CLASS,
    names.OWL_EQUIVALENT_PROPERTY,
)
SCHEMA_PREDICATES = frozenset(names.SPELLINGS[term] for term in _HIERARCHIES)
_UNSHOWN = THING, NOTHING, SAME_AS, names.SPELLINGS[names.OWL_TOP_OBJECT_PROPERTY]


class Theory:
    """The least model of its rules, with owl:sameAs as equality, has the facts of the closure."""

    def __init__(self, reasoning: Reasoning) -> None:
        self._reasoning = reasoning
        self.dataset = dataset = reasoning.dataset
        ontology, rdfs_only = reasoning.model.ontology, reasoning.options.logic == "rdfs"
        self.program = program = Program(dataset, ontology, rdfs_only=rdfs_only)
        _disjointness_as_conjunctions(program.form)
        self.signature = signature = Signature(program)
        self.contexts = Contexts(program.form)
        self._doubts = dict(doubts(signature, self.contexts))
        self._helpers = count()
        rules = dict.fromkeys([*translate(signature, self.contexts), *self._loop_rules()])
        self.rules = applicable([rule for rule in rules if not _is_idle(rule)])
        self.unused = [
            *(Unused(what, why) for what, why in dataset.omissions),
            *ontology.malformed,
            *(Unused(program.describe(axiom), why) for axiom, why in self._doubts.items()),
        ]

    def new_helper(self) -> str:
        return helper("promise", next(self._helpers))

    def facts(self, *, axioms: bool = True) -> Iterator[Triple]:
        """The input's own triples, with or without those that only encode axioms."""
        terms = self.dataset.terms
        predicates = self.program.structural_predicates - {names.RDF_TYPE, names.OWL_SAME_AS}
        predicates -= {names.OWL_DIFFERENT_FROM, *self.program.form.roles.named}
        classes = STRUCTURAL_CLASSES - {names.OWL_NAMED_INDIVIDUAL}
        for s, p, o, _ in self._reasoning.asserted_triples:
            if axioms or not (p in predicates or (p == names.RDF_TYPE and o in classes)):
                yield terms[s], terms[p], terms[o]

    def is_shown(self, key: Key) -> bool:
        """Whether the facts of a predicate are triples of the closure just as they are."""
        return key[0].startswith("<") and not is_helper(key[0]) and key[0] not in _UNSHOWN

    @cached_property
    def asserts_equality(self) -> bool:
        return names.OWL_SAME_AS in self.dataset.quads.predicates() and not self.program.rdfs_only

    @cached_property
    def schema(self) -> list[Triple]:
        """The triples of the closure that put a class or a property below another."""
        terms = self.dataset.terms
        return [
            (terms[subject], terms[predicate], terms[object])
            for quads in (self._reasoning.asserted_triples, self._reasoning.inferred)
            for predicate, columns in quads.pairs(_HIERARCHIES).items()
            for subject, object in zip(*columns, strict=True)
            if terms.kind(subject) == terms.kind(object) == IRI
        ]

    @cached_property
    def reserved_classes(self) -> list[str]:
        """An `rdf:type` triple with one of these is part of an axiom."""
        return sorted(names.SPELLINGS[c] for c in STRUCTURAL_CLASSES - {names.OWL_NAMED_INDIVIDUAL})

    @cached_property
    def unshared_classes(self) -> list[str]:
        """The closure does not repeat these types under an individual's other names."""
        terms = self.dataset.terms
        blank = (term for term in self.program.form.asserted_types if terms.kind(term) != IRI)
        return [terms[term] for term in (names.OWL_THING, names.OWL_NAMED_INDIVIDUAL, *blank)]

    @cached_property
    def reserved_predicates(self) -> list[str]:
        """A triple with one of these is no edge."""
        structural = self.program.structural_predicates - {names.OWL_DIFFERENT_FROM}
        return sorted(names.SPELLINGS[term] for term in structural)

    @cached_property
    def annotation_predicates(self) -> list[str]:
        """An edge with one of these does not make its ends individuals."""
        built_in = (t for t in range(1, len(names.SPELLINGS)) if self.dataset.terms.kind(t) == IRI)
        candidates = {*built_in, *self.program.ontology.annotation_properties}
        annotations = filter(self.program.is_annotation, candidates - {names.OWL_DIFFERENT_FROM})
        spelled = {self.dataset.terms[term] for term in annotations}
        return sorted(spelled.difference(self.reserved_predicates))

    @cached_property
    def vocabulary(self) -> WitnessGraph:
        """A witness graph without its witnesses, which depend on the query."""
        form, automata = self.program.form, self.program.automata
        composite = form.roles.composite.intersection(form.roles.named.values())
        regular = {role: automaton for role in composite if (automaton := automata[role])}
        return WitnessGraph([], self.signature.classes, self.signature.roles, regular)

    def _loop_rules(self) -> Iterator[Rule]:
        """A ⊑ ∃r.B, with r symmetric and transitive:  A(x)  ⟹  r(x, x)"""
        form = self.program.form
        edges = {frozenset(~f for f in context.facts() if f < 0) for context in self.contexts.all}
        for (_, head), axiom in form.chains.items():
            letters = form.roles.ingredients([head])
            back = {role ^ 1 for role in letters}
            returns = any(roles & letters and roles & back for roles in edges)
            if returns and (automaton := self.program.automata[head]):
                yield from self._loops_of(head, automaton, letters, axiom)

    def _loops_of(
        self, head: Role, automaton: Automaton, letters: set[Role], axiom: Axiom
    ) -> Iterator[Rule]:
        variants = Variants(self.signature, self.contexts, letters, set())
        witnesses, graph = variants.witnesses, dict[int, Branching[str]]()
        for number, witness in enumerate(witnesses):
            children = tuple((witnesses[child].roles, child) for child in witness.children)
            graph[number] = Branching(witness.loops, (), children)
            if witness.promised:
                graph[~number] = Branching(frozenset(), (), ((witness.roles, number),))
        loops = Excursions(automaton.transitions, graph).loops
        whole = {(START, state) for state in automaton.accepting}
        looping = [~node for node in graph if node < 0 and loops[node] & whole]
        for rule in variants.rules(self.signature.edge(head, X, X), looping, self.new_helper):
            yield rule._replace(origin=self.signature.describe(axiom))
        # Within a transitive role, each part of a path is itself a path.
        chained = any(t in letters and body != (t, t) for body, t in self.program.form.roles.chains)
        if not variants.complete or (chained and any(loops[node] for node in graph if node < 0)):
            self._doubts.setdefault(axiom, DETOUR)


def _disjointness_as_conjunctions(form: NormalForm) -> None:
    """Each class of a group is disjoint from the union of those before it: linear, in all."""
    for (before, *others), axiom in form.disjoint_classes.items():
        for position, cls in enumerate(others, 1):
            both = form.conjoin(before, cls)
            form.subsumptions.append((both, normal.NOTHING))
            form.origins[both] = axiom
            if position < len(others):
                union = form.new_class()
                form.subsumptions += (before, union), (cls, union)
                before = union
    form.disjoint_classes = {}


def _is_idle(rule: Rule) -> bool:
    return rule.head in rule.body or rule.head.key == (THING, 1)
