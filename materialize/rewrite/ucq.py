"""The minimal union of conjunctive queries that is equivalent to a formula."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import product
from typing import NamedTuple

from materialize.errors import InputError
from materialize.limits import MAX_UNION_SIZE
from materialize.query.syntax import Path, Variable
from materialize.rewrite.datalog import Argument, Atom
from materialize.rewrite.inclusions import SOME
from materialize.rewrite.unfolding import AllOf, AnyOf, Equal, Formula, Walk


class _Fact(NamedTuple):
    predicate: Path
    arguments: tuple[Argument, ...]


class _Query(NamedTuple):
    head: tuple[Argument, ...]
    body: tuple[_Fact, ...]


def minimal_union(
    formula: Formula, answers: tuple[Variable, ...], fresh: Callable[[], Variable]
) -> list[AllOf]:
    """No member is contained in another, and none has an atom that it could do without."""
    return [_formula(query, answers) for query in _union(formula, answers, fresh)]


def _union(
    formula: Formula, shown: tuple[Variable, ...], fresh: Callable[[], Variable]
) -> list[_Query]:
    """Minimised at each step, for which the variables that later steps need count as answers."""
    match formula:
        case AnyOf(options):
            return _minimal(query for each in options for query in _union(each, shown, fresh))
        case AllOf(parts):
            queries, names = [_Query((), ())], tuple[Variable, ...]()
            for position, part in enumerate(parts):
                later = {*shown, *(v for each in parts[position + 1 :] for v in _variables(each))}
                own = tuple(v for v in dict.fromkeys(_variables(part)) if v in later or v in names)
                both = names + own
                is_last = position == len(parts) - 1
                names = shown if is_last else tuple(v for v in dict.fromkeys(both) if v in later)
                others = _union(part, own, fresh)
                if len(queries) * len(others) > MAX_UNION_SIZE:
                    raise InputError(
                        f"the union would have more than {MAX_UNION_SIZE:,} conjunctive queries. "
                        "Leave out --ucq, for the factored form."
                    )
                queries = _minimal(_joined(queries, others, both, names))
            return queries if parts else [_Query(shown, ())]
        case Equal(first, second):
            terms = _unifier([(first, second)])
            return [] if terms is None else [_Query(tuple(terms.get(v, v) for v in shown), ())]
        case Walk(source, path, target):
            return [_Query(shown, (_Fact(path, (source, target)),))]
    arguments = tuple(fresh() if term == SOME else term for term in formula.arguments)
    return [_Query(shown, (_Fact(formula.predicate, arguments),))]


def _variables(formula: Formula) -> Iterator[Variable]:
    match formula:
        case AllOf(parts) | AnyOf(parts):
            for part in parts:
                yield from _variables(part)
            return
        case Walk(first, _, second) | Equal(first, second):
            terms: Iterable[Argument] = first, second
        case _:
            terms = formula.arguments
    yield from (term for term in terms if isinstance(term, Variable) and term != SOME)


def _joined(
    firsts: list[_Query],
    seconds: list[_Query],
    names: tuple[Variable, ...],
    shown: tuple[Variable, ...],
) -> Iterator[_Query]:
    """`names` are the variables that the two heads stand for."""
    for first in firsts:
        for second in seconds:
            terms = _unifier(zip(names, first.head + second.head, strict=True))
            if terms is not None:
                body = (
                    _Fact(predicate, tuple(terms.get(term, term) for term in arguments))
                    for predicate, arguments in first.body + second.body
                )
                yield _Query(tuple(terms.get(v, v) for v in shown), tuple(dict.fromkeys(body)))


def _unifier(pairs: Iterable[tuple[Argument, Argument]]) -> dict[Argument, Argument] | None:
    terms: dict[Argument, Argument] = {}
    for pair in pairs:
        lost, kept = sorted((terms.get(t, t) for t in pair), key=lambda t: isinstance(t, str))
        if lost != kept:
            if isinstance(lost, str):
                return None
            terms = {old: kept if new == lost else new for old, new in terms.items()} | {lost: kept}
    return terms


def _minimal(queries: Iterable[_Query]) -> list[_Query]:
    """A query can contain only those that have all its features. It is filed under its rarest."""
    features = {query: _features(query) for query in map(_core, dict.fromkeys(queries))}
    frequency = Counter(feature for each in features.values() for feature in each)
    filed = defaultdict[object, list[_Query]](list)
    kept = []
    # A query comes after those that contain it, unless they have the same features.
    for query in sorted(features, key=lambda query: len(features[query])):
        own = features[query]
        rivals = [q for feature in own for q in filed[feature] if features[q] <= own]
        if not any(_contains(other, query) for other in rivals):
            filed[min(own, key=frequency.__getitem__)].append(query)
            kept.append((query, {q for q in rivals if features[q] == own and _contains(query, q)}))
    contained = set[_Query]().union(*(others for _, others in kept))
    return [query for query, _ in kept if query not in contained]


def _features(query: _Query) -> frozenset[object]:
    """The pairs of places that hold one term. A homomorphism keeps each of them."""
    places = defaultdict[Argument, list[object]](list)
    for position, term in enumerate(query.head):
        places[term].append(position)
    for predicate, arguments in query.body:
        for position, term in enumerate(arguments):
            places[term].append((predicate, position))
    return frozenset([(), *(pair for each in places.values() for pair in product(each, each))])


def _core(query: _Query) -> _Query:
    if len({fact.predicate for fact in query.body}) < len(query.body):
        for fact in query.body:
            smaller = _Query(query.head, tuple(other for other in query.body if other != fact))
            if _contains(query, smaller):
                query = smaller
    return query


def _contains(general: _Query, special: _Query) -> bool:
    """Whether a homomorphism maps the first into the second (Chandra and Merlin 1977)."""

    def search(facts: tuple[_Fact, ...], image: dict[Argument, Argument] | None) -> bool:
        if image is None or not facts:
            return image is not None
        fact = max(facts, key=lambda fact: sum(term in image for term in fact.arguments))
        rest = tuple(other for other in facts if other != fact)
        return any(
            search(rest, _extended(image, fact.arguments, arguments))
            for predicate, arguments in special.body
            if predicate == fact.predicate and len(arguments) == len(fact.arguments)
        )

    return search(general.body, _extended({}, general.head, special.head))


def _extended(
    image: dict[Argument, Argument], terms: tuple[Argument, ...], values: tuple[Argument, ...]
) -> dict[Argument, Argument] | None:
    image = dict(image)
    for term, value in zip(terms, values, strict=True):
        if (image.setdefault(term, value) if isinstance(term, Variable) else term) != value:
            return None
    return image


def _formula(query: _Query, answers: tuple[Variable, ...]) -> AllOf:
    pairs = list(zip(query.head, answers, strict=True))
    names: dict[Argument, Argument] = {t: v for t, v in reversed(pairs) if isinstance(t, Variable)}
    parts: list[Formula] = []
    for predicate, arguments in query.body:
        terms = tuple(names.get(term, term) for term in arguments)
        is_atom = isinstance(predicate, str)
        parts.append(
            Atom(str(predicate), terms) if is_atom else Walk(terms[0], predicate, terms[1])
        )
    parts += [Equal(names.get(t, t), v) for t, v in pairs if names.get(t, t) != v]
    return AllOf(tuple(parts))
