"""Writes a formula over the raw data as a graph pattern of plain SPARQL 1.1."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from materialize.query.certain.groups import Conjunction, any_of
from materialize.query.certain.remainders import SAME
from materialize.query.scope import always_bound
from materialize.query.syntax import (
    FALSE,
    TYPE,
    AlternativePath,
    Basic,
    Call,
    Element,
    Exists,
    Expression,
    Filter,
    Group,
    InversePath,
    Operation,
    Path,
    TriplePattern,
    Values,
    Variable,
)
from materialize.rewrite.datalog import THING, Argument, Atom
from materialize.rewrite.inclusions import SOME
from materialize.rewrite.theory import Theory
from materialize.rewrite.unfolding import AllOf, AnyOf, Equal, Formula, Walk

NEVER: Conjunction = (Filter(FALSE),)


def free_variables(formula: Formula) -> set[Variable]:
    """The variables that each of its matches binds."""
    match formula:
        case AllOf(parts):
            return set().union(*map(free_variables, parts))
        case AnyOf(options):
            return set.intersection(*map(free_variables, options)) if options else set()
        case Walk(first, _, second) | Equal(first, second):
            terms: Iterable[Argument] = first, second
        case _:
            terms = formula.arguments
    return {term for term in terms if isinstance(term, Variable) and term != SOME}


class Writer:
    def __init__(self, theory: Theory, fresh: Callable[[], Variable]) -> None:
        self._theory = theory
        self._fresh = fresh

    def write(self, formula: Formula) -> Conjunction:
        match formula:
            case AllOf(parts):
                return self._all_of(parts)
            case AnyOf(options):
                branches = list(self._branches(options))
                return (
                    (any_of(branches),) if len(branches) > 1 else branches[0] if branches else NEVER
                )
            case Walk(source, path, target):
                return (Basic((TriplePattern(source, path, target),)),)
            case Equal(first, second):
                return _equal(first, second)
            case Atom(predicate, (term,)):
                return (
                    self._individual(term) if predicate == THING else _triple(term, TYPE, predicate)
                )
        source, target = (self._fresh() if t == SOME else t for t in formula.arguments)
        return _triple(source, formula.predicate, target)

    def _all_of(self, parts: Iterable[Formula]) -> Conjunction:
        """A union is joined only if it binds something new. As a test, it multiplies no rows."""
        elements: list[Element] = []
        tests: list[Element] = []
        bound: set[Variable] = set()
        for part in sorted(parts, key=_turn):
            written, own = self.write(part), free_variables(part)
            if isinstance(part, AnyOf) and own and own <= bound:
                tests.append(Filter(Exists(Group(written))))
            elif any(isinstance(element, Filter) for element in written):
                elements.append(Group(written))
            else:
                elements += written
            bound |= always_bound(Group(written))
        return (*elements, *tests)

    def _branches(self, options: Iterable[Formula]) -> Iterator[Conjunction]:
        """Before  A(x) ∨ B(x) ∨ r(x, SOME) ∨ s(SOME, x)
        After   { VALUES ?c { :A :B } ?x a ?c } UNION { ?x :r|^:s ?y }
        """
        classes, rows = defaultdict(list), defaultdict(list)
        steps = defaultdict[tuple[Argument, Argument], list[Path]](list)
        for option in options:
            match option:
                case Atom(predicate, (term,)) if predicate != THING:
                    classes[term].append(predicate)
                case Atom(predicate, (source, target)):
                    flip = source == SOME or (target, source) in steps
                    ends = (target, source) if flip and source != target else (source, target)
                    steps[ends].append(predicate if ends[0] == source else InversePath(predicate))
                case AllOf(parts) if row := _row(parts):
                    rows[tuple(row)].append(tuple(row.values()))
                case _:
                    yield self.write(option)
        for term, names in classes.items():
            if len(names) == 1:
                yield _triple(term, TYPE, names[0])
            else:
                cls = self._fresh()
                yield Values((cls,), tuple((name,) for name in names)), *_triple(term, TYPE, cls)
        for (source, target), paths in steps.items():
            yield self._edges(source, paths, self._fresh() if target == SOME else target)
        yield from ((Values(columns, tuple(table)),) for columns, table in rows.items())

    def _edges(self, source: Argument, paths: list[Path], target: Argument) -> Conjunction:
        edges = _triple(
            source, paths[0] if len(paths) == 1 else AlternativePath(tuple(paths)), target
        )
        is_backward = any(isinstance(path, InversePath) for path in paths)
        return (*edges, is_resource(source)) if is_backward else edges

    def _individual(self, term: Argument) -> Conjunction:
        theory, predicate, other = self._theory, self._fresh(), self._fresh()
        edge = _none_of(predicate, [*theory.reserved_predicates, *theory.annotation_predicates])
        branches = [
            (*_triple(term, TYPE, other), _none_of(other, theory.reserved_classes)),
            (*_triple(term, predicate, other), edge),
            (*_triple(other, predicate, term), edge, is_resource(term)),
        ]
        return (any_of(branches),)


def _turn(part: Formula) -> tuple[bool, bool, int]:
    """Plain triples first, unions of edges before unions of classes, and equalities last."""
    return isinstance(part, Equal), isinstance(part, AnyOf), -len(free_variables(part))


def _triple(subject: Argument, predicate: Path | Variable, object: Argument) -> Conjunction:
    return (Basic((TriplePattern(subject, predicate, object),)),)


def _equal(first: Argument, second: Argument) -> Conjunction:
    if row := _row([Equal(first, second)]):
        return (Values(tuple(row), (tuple(row.values()),)),)
    if isinstance(first, Variable):
        return _triple(first, SAME, second)  # unlike BIND or FILTER, this binds either side
    return () if first == second else NEVER


def _row(parts: Iterable[Formula]) -> dict[Variable, str] | None:
    """The values, if all that the parts do is to give each variable one."""
    row: dict[Variable, str] = {}
    for part in parts:
        match part:
            case Equal(Variable() as name, str() as value) | Equal(
                str() as value, Variable() as name
            ) if name not in row:
                row[name] = value
            case _:
                return None
    return row


def is_resource(term: Expression) -> Filter:
    """A range or an inverse must not make a literal the subject of a fact."""
    return Filter(Operation("!", (Call("ISLITERAL", (term,)),)))


def _none_of(term: Variable, values: list[str]) -> Filter:
    return Filter(Operation("NOT IN", (term, *values)))
