"""Assertions about blank nodes, which claim that something exists."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from materialize import vocabulary as v
from materialize.owl import axioms as ax
from materialize.owl.roles import reachable
from materialize.read._terms import BLANK, IRI, Terms
from materialize.vocabulary import Term

Ask: TypeAlias = Callable[[str], tuple[bool, Sequence[str]]]


class Link(NamedTuple):
    """An edge, or with `holds` false the lack of one. Difference is the lack of `owl:sameAs`."""

    subject: Term
    property: ax.Property
    object: Term
    holds: bool = True

    def reversed(self) -> "Link":
        return Link(self.object, -self.property, self.subject, self.holds)


class Pattern(NamedTuple):
    """Assertions that are connected through their blank nodes."""

    variables: list[Term]
    types: list[ax.ClassAssertion]
    links: list[Link]

    def first(self) -> ax.Axiom:
        """An assertion to name the pattern by."""
        if self.types:
            return self.types[0]
        subject, prop, object, holds = self.links[0]
        return (ax.PropertyAssertion if holds else ax.NegativeAssertion)(prop, subject, object)


def separate(axioms: Iterable[ax.Axiom], terms: Terms) -> tuple[list[ax.Axiom], list[Pattern]]:
    """The axioms without blank nodes, and the patterns that the others form."""
    ground, types, links = [], defaultdict(list), defaultdict(list)
    for axiom in _without_aliases(list(axioms), terms):
        link = _link(axiom)
        ends = [x for x in (link.subject, link.object) if terms.kind(x) == BLANK] if link else []
        if link and ends:
            for end in ends:
                links[end].append(link)
        elif isinstance(axiom, ax.ClassAssertion) and terms.kind(axiom.individual) == BLANK:
            types[axiom.individual].append(axiom)
        else:
            ground.append(axiom)

    def neighbours(node: Term) -> Iterator[Term]:
        return (x for s, _, o, _ in links[node] for x in (s, o) if terms.kind(x) == BLANK)

    patterns, seen = [], set[Term]()
    for start in sorted(types.keys() | links.keys()):
        if start not in seen:
            nodes = sorted(reachable([start], neighbours))
            seen.update(nodes)
            own = dict.fromkeys(link for node in nodes for link in links[node])
            patterns.append(Pattern(nodes, [t for node in nodes for t in types[node]], list(own)))
    return ground, patterns


def _link(axiom: ax.Axiom) -> Link | None:
    match axiom:
        case ax.PropertyAssertion(prop, subject, object):
            return Link(subject, prop, object)
        case ax.NegativeAssertion(prop, subject, object):
            return Link(subject, prop, object, holds=False)
        case ax.DifferentIndividuals((first, second)):
            return Link(first, v.OWL_SAME_AS, second, holds=False)
    return None


def _without_aliases(axioms: list[ax.Axiom], terms: Terms) -> Iterator[ax.Axiom]:
    """A blank node that is the same as something else is replaced by that."""
    alias: dict[Term, Term] = {}

    def find(term: Term) -> Term:
        while term in alias:
            term = alias[term]
        return term

    for axiom in axioms:
        if isinstance(axiom, ax.SameIndividual):
            first, second = find(axiom.first), find(axiom.second)
            if first != second and BLANK in (terms.kind(first), terms.kind(second)):
                alias.update([(first, second) if terms.kind(first) == BLANK else (second, first)])
    for axiom in axioms:
        match axiom:
            case ax.SameIndividual(first, second):
                if find(first) != find(second):
                    yield ax.SameIndividual(find(first), find(second))
            case ax.ClassAssertion(cls, individual):
                yield ax.ClassAssertion(cls, find(individual))
            case ax.PropertyAssertion(prop, x, y) | ax.NegativeAssertion(prop, x, y):
                yield type(axiom)(prop, find(x), find(y))
            case ax.DifferentIndividuals(individuals):
                yield ax.DifferentIndividuals(tuple(map(find, individuals)))
            case _:
                yield axiom


def as_rule(pattern: Pattern, ontology: ax.Ontology) -> ax.Rule:
    """A rule that no match among the named individuals and the literals can satisfy."""
    variables = {node: ax.Variable(node) for node in pattern.variables}
    body: list[ax.Atom] = []
    for subject, prop, object, holds in pattern.links:
        predicate = prop if holds else v.OWL_DIFFERENT_FROM
        ends = variables.get(subject, subject), variables.get(object, object)
        body.append(ax.PropertyAtom(predicate, *ends))
    for assertion in pattern.types:
        cls = assertion.cls
        datatype = ontology.datatypes.get(cls) if isinstance(cls, int) else None
        body.append(ax.ClassAtom(datatype or cls, variables[assertion.individual]))
    return ax.Rule(tuple(body), ())


def as_query(
    pattern: Pattern, terms: Terms, ontology: ax.Ontology, is_stored: Callable[[Term], bool]
) -> tuple[str, bool]:
    """An ASK query for what a query can say of the pattern, and whether that is all of it.

    A literal becomes a variable, since a query would match its spelling and not its value. So does
    an individual that the store does not know, of which all holds that holds of everything.
    """

    def is_plain(term: Term) -> bool:
        named = term >= len(v.SPELLINGS) and terms.kind(term) == IRI
        return named and term not in ontology.datatypes and not re.search(r"[\\\s]", terms[term])

    types = [(t.individual, t.cls) for t in pattern.types if t.cls != v.OWL_THING]
    named = [(x, cls) for x, cls in types if isinstance(cls, int) and is_plain(cls)]
    edges = [(s, p, o) for s, p, o, holds in pattern.links if holds and is_plain(p)]
    constants = {x for s, _, o in edges for x in (s, o)}.difference(pattern.variables)
    kept = {x: terms[x] for x in constants if is_plain(x) and is_stored(x)}

    def node(term: Term) -> str:
        return kept.get(term, f"_:n{term}")

    atoms = [f"{node(s)} {terms[p]} {node(o)} ." for s, p, o in edges]
    atoms += [f"{node(x)} a {terms[cls]} ." for x, cls in named]
    whole = len(atoms) == len(types) + len(pattern.links) and len(kept) == len(constants)
    return f"ASK {{ {' '.join(atoms)} }}", whole
