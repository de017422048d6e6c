"""Basic graph patterns as class expressions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product

from materialize.cases.expressions import is_literal
from materialize.entailment.patterns import Link, Pattern
from materialize.entailment.trees import Tree, roll_up
from materialize.owl import axioms as ax
from materialize.query.syntax import TYPE, Node, TriplePattern
from materialize.read._terms import Terms
from materialize.vocabulary import Term


class Rolling:
    """Triples that are connected through some existential variables. Other terms are `fixed`."""

    def __init__(
        self,
        triples: Sequence[TriplePattern],
        existential: Sequence[Node],
        terms: Terms,
        ontology: ax.Ontology,
        has_literals: Callable[[Term], bool],
    ) -> None:
        self._has_literals = has_literals
        self._triples = list(dict.fromkeys(triples))
        self._terms, self._ontology = terms, ontology
        self._variables = {variable: terms.hidden() for variable in existential}

    def tree(self, fixed: Mapping[Node, str]) -> Tree | None:
        """None if the variables form a cycle."""
        return self._roll(self._pattern(fixed))

    def as_class_of(self, root: Node) -> Tree | None:
        """The class of the answers to the one other variable."""
        term, handle = self._terms.hidden(), self._terms.hidden()
        variables, types, links = self._pattern({}, {root: term})
        entry = Link(handle, handle, term)
        tree = self._roll(Pattern([*variables, term], types, [entry, *links]))
        if tree is None or not isinstance(tree.cls, ax.Some) or self._is_value(term, links):
            return None
        cls = tree.cls.filler
        return None if isinstance(cls, ax.DataRange) else tree._replace(cls=cls, anchor=None)

    def groundings(
        self, fixed: Mapping[Node, str], individuals: Sequence[Term], most: int
    ) -> Iterator[Tree]:
        """Trees that imply the pattern: each cuts every cycle at an individual.

        Before  ?x :r ?y . ?y :s ?x
        After   ?x :r ?y . ?y :s :a . ?x = :a        for each individual :a
        """
        variables, types, links = self._pattern(fixed)
        kept, cut = _spanning_tree(variables, links)
        pinned = sorted({link.object for link in cut})
        if len(individuals) ** len(pinned) > most or any(self._is_value(x, links) for x in pinned):
            return
        for chosen in product(individuals, repeat=len(pinned)):
            name = dict(zip(pinned, chosen, strict=True))
            pins = [ax.ClassAssertion(ax.OneOf((name[x],)), x) for x in pinned]
            ends = [link._replace(object=name[link.object]) for link in cut]
            if tree := self._roll(Pattern(variables, types + pins, kept + ends)):
                yield tree

    def _pattern(self, fixed: Mapping[Node, str], more: Mapping[Node, Term] = {}) -> Pattern:
        variables = {**self._variables, **more}

        def term(node: object) -> Term:
            known = variables.get(node)  # type: ignore[call-overload]
            return known or self._terms.intern(fixed.get(node, node))  # type: ignore[call-overload]

        types, links = [], []
        for subject, predicate, object in self._triples:
            if predicate == TYPE:
                types.append(ax.ClassAssertion(term(object), term(subject)))
            else:
                links.append(Link(term(subject), term(predicate), term(object)))
        return Pattern(list(self._variables.values()), types, list(dict.fromkeys(links)))

    def _roll(self, pattern: Pattern) -> Tree | None:
        """An individual comes first in its links, so that the tree is anchored at one."""

        def outwards(link: Link) -> Link:
            named = link.object not in pattern.variables and not is_literal(
                link.object, self._terms
            )
            return link.reversed() if named else link

        links = list(map(outwards, pattern.links))
        return roll_up(pattern._replace(links=links), self._terms, self._ontology)

    def _is_value(self, variable: Term, links: list[Link]) -> bool:
        return any(link.object == variable and self._has_literals(link.property) for link in links)


def _spanning_tree(variables: list[Term], links: list[Link]) -> tuple[list[Link], list[Link]]:
    """The links that close no cycle, and those that do."""
    component = {variable: {variable} for variable in variables}
    kept, cut = [], []
    for link in links:
        first, second = component.get(link.subject), component.get(link.object)
        if first and first is second:
            cut.append(link)
            continue
        kept.append(link)
        if first and second:
            first |= second
            component.update(dict.fromkeys(second, first))
    return kept, cut
