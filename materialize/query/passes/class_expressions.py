"""Class expressions in a query, as the OWL entailment regime of SPARQL reads them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from materialize.owl.roles import reachable
from materialize.query.compilation import Compilation
from materialize.query.parts import parts
from materialize.query.passes.existentials import replace_patterns
from materialize.query.syntax import (
    TYPE,
    Basic,
    Element,
    Graph,
    Group,
    Node,
    Query,
    TriplePattern,
    Variable,
)
from materialize.query.tree import Tree, blank_nodes, is_blank, rewrite, substitute, walk
from materialize.vocabulary import OWL, RDFS

AS_TRIPLES = "the query has a class expression, which is matched as triples and not by its meaning"

_CONSTRUCTORS = frozenset(
    f"<{OWL}{name}>"
    for name in ("onProperty", "onProperties", "intersectionOf", "unionOf", "complementOf", "oneOf")
)
_SUB_CLASS_OF, _EQUIVALENT_CLASS = f"<{RDFS}subClassOf>", f"<{OWL}equivalentClass>"
_DISJOINT_WITH = f"<{OWL}disjointWith>"
_BETWEEN_CLASSES = frozenset({_SUB_CLASS_OF, _EQUIVALENT_CLASS, _DISJOINT_WITH})
_UPWARDS = frozenset({TYPE, _SUB_CLASS_OF, f"<{RDFS}domain>", f"<{RDFS}range>"})
_TO_A_CLASS = _BETWEEN_CLASSES | _UPWARDS


def name_class_expressions(query: Query, compilation: Compilation) -> Query:
    """Put a new class in the place of each expression.

    Before  ?x a [ owl:unionOf (:A :B) ]
    After   ?x a :Q                         given  A ⊔ B ⊑ Q
    """
    if query.default_graphs or query.named_graphs:
        return query

    def rule(node: Tree) -> Tree:
        if isinstance(node, Basic):
            for root in _expressions(node.triples):
                node = _with_name(node, root, compilation)
        return node

    return replace(query, body=rewrite(query.body, rule, skip=(Graph,)))


def _expressions(triples: Sequence[TriplePattern]) -> list[str]:
    """The blank nodes that are built like an expression, and used like a class."""
    built = {s for s, p, _ in triples if p in _CONSTRUCTORS and is_blank(s)}
    if not built:
        return []
    used = [o for _, p, o in triples if o in built and not _TO_A_CLASS.isdisjoint(walk(p))]
    used += [s for s, p, _ in triples if s in built and not _BETWEEN_CLASSES.isdisjoint(walk(p))]
    return [str(node) for node in dict.fromkeys(used)]


def _with_name(pattern: Basic, root: str, compilation: Compilation) -> Basic:
    own = _definition(pattern.triples, root)
    rest = [triple for triple in pattern.triples if triple not in own]
    as_object = [p for _, p, o in rest if o == root]
    as_subject = [p for s, p, _ in rest if s == root]
    name = None
    if compilation.definitions and _is_closed(own, rest, root):
        below = bool(as_subject) or not _UPWARDS.issuperset(as_object)
        above = bool(as_object) or set(as_subject) != {_SUB_CLASS_OF}
        name = compilation.definitions().define(own, root, below=below, above=above)
    if name is None:
        compilation.doubts.append(AS_TRIPLES)
        return pattern
    compilation.new_classes.add(name)
    return substitute(Basic(tuple(rest)), {root: name})


def _definition(triples: Sequence[TriplePattern], root: str) -> list[TriplePattern]:
    about: dict[Node, list[TriplePattern]] = defaultdict(list)
    for triple in triples:
        if is_blank(triple.subject) and _BETWEEN_CLASSES.isdisjoint(walk(triple.predicate)):
            about[triple.subject].append(triple)
    start: list[Node] = [root]
    nodes = reachable(start, lambda node: (triple.object for triple in about[node]))
    return [t for t in triples if t.subject in nodes and t in about[t.subject]]


def _is_closed(own: list[TriplePattern], rest: list[TriplePattern], root: str) -> bool:
    """Whether the expression is spelled out in full, and the closure has what is asked of it."""
    defined = {triple.subject for triple in own}
    spelled = all(isinstance(term, str) for triple in own for term in triple)
    inner = set(blank_nodes(Basic(tuple(own))))
    uses = [p for s, p, o in rest if root in (s, o)]
    steps = {step for path in uses for step in walk(path) if isinstance(step, str | Variable)}
    return (
        spelled
        and inner <= defined
        and inner.intersection(blank_nodes(Basic(tuple(rest)))) == {root}
        and steps - {"*", "+", "?"} <= _TO_A_CLASS - {_DISJOINT_WITH}
    )


def match_class_expressions(query: Query, compilation: Compilation) -> Query:
    """Put in the matches of the triples with a new class, which the store does not have.

    Before  ?x a :Q . ?x :name ?n
    After   VALUES ?x { :a :b }  ?x :name ?n
    """
    if not compilation.new_classes:
        return query
    return replace_patterns(query, partial(_matched, compilation))


def _matched(
    compilation: Compilation, pattern: Basic, existential: frozenset[Variable], _: bool
) -> Element:
    tables: list[Element] = []
    rest: list[TriplePattern] = []
    for part in parts(pattern.triples, {*existential, *blank_nodes(pattern)}):
        if compilation.new_classes.isdisjoint(term for triple in part.triples for term in triple):
            rest += part.triples
        else:
            assert compilation.definitions
            rows, doubts = compilation.definitions().rows(part, named_only=compilation.named_only)
            compilation.doubts.extend(doubts)
            tables.append(part.table(rows, compilation.doubts))
    return Group((*tables, *[Basic(tuple(rest))] * bool(rest))) if tables else pattern
