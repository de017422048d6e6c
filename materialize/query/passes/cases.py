"""Adds the answers that hold only by cases."""

from functools import partial

from materialize.query.compilation import Compilation
from materialize.query.parts import parts
from materialize.query.passes.blank_nodes import with_variables
from materialize.query.passes.existentials import replace_patterns
from materialize.query.scope import variables
from materialize.query.syntax import (
    Basic,
    Element,
    Exists,
    Filter,
    Group,
    Query,
    Select,
    Union,
    Variable,
)
from materialize.query.tree import substitute


def add_answers_by_cases(query: Query, compilation: Compilation) -> Query:
    """The closure has every fact about named individuals, so only existential variables gain.

    Given   A ⊑ ∃r.B ⊔ ∃r.C,  A(a)
    Before  ?x :r ?y
    After   { ?x :r ?y } UNION
            { SELECT DISTINCT ?x { { ?x :r ?y } UNION { VALUES ?x { :a } } }
              FILTER NOT EXISTS { ?x :r ?_1 } }
    """
    if compilation.cases is None or compilation.named_only:
        return query
    return replace_patterns(query, partial(_with_cases, compilation))


def _with_cases(
    compilation: Compilation, pattern: Basic, existential: frozenset[Variable], _: bool
) -> Element:
    named = with_variables(pattern, compilation.fresh)
    existential |= set(variables(named)).difference(variables(pattern))
    matches = _matches(compilation, named, existential) if existential else None
    if matches is None:
        return pattern
    answers = tuple(v for v in dict.fromkeys(variables(named)) if v not in existential)
    once = Select(answers, matches, distinct=True) if answers else Filter(Exists(matches))
    apart = {v: compilation.fresh.variable() for v in variables(named) if v in existential}
    unless = Filter(Exists(Group((substitute(named, apart),)), negated=True))
    return Union((Group((pattern,)), Group((once, unless))))


def _matches(
    compilation: Compilation, pattern: Basic, existential: frozenset[Variable]
) -> Group | None:
    """None if the store has all the answers."""
    assert compilation.cases
    cases = compilation.cases()
    on_names = {
        term for triple in pattern.triples if not cases.is_logical(triple) for term in triple
    }
    elements: list[Element] = []
    for part in parts(pattern.triples, existential - on_names):
        elements.append(Basic(part.triples))
        rows, doubts = cases.beyond_closure(part) if part.existential else ([], [])
        compilation.doubts.extend(doubts)
        if rows:
            table = part.table(rows, compilation.doubts)
            elements[-1] = Union((Group((elements[-1],)), Group((table,))))
    gains = any(isinstance(element, Union) for element in elements)
    return Group(tuple(elements)) if gains else None
