"""A union of conjunctive queries, with property paths, as rules."""

from __future__ import annotations

from itertools import count
from typing import NoReturn

from materialize.errors import InputError
from materialize.query.scope import always_bound, in_scope, is_grouped, mentioned
from materialize.query.syntax import (
    TYPE,
    AlternativePath,
    Basic,
    Element,
    Group,
    InversePath,
    Node,
    Path,
    Query,
    RepeatedPath,
    Select,
    SequencePath,
    TriplePattern,
    TripleTerm,
    Union,
    Values,
    Variable,
)
from materialize.rewrite.datalog import SAME_AS, Argument, Atom, Rule, X, Y, Z, helper

ANSWER = helper("answer", 0)
CLOSURE = helper("closure", 0)
"""Has a subject, a predicate and an object."""
TERM = helper("term", 0)
"""Holds of each subject and object in the data."""


class QueryRules:
    def __init__(self, query: Query, name: str) -> None:
        self._name = name
        self._numbers = count()
        self._paths: dict[Path, str] = {}
        self.rules: list[Rule] = []
        if query.form not in ("select", "ask"):
            self._refuse(query.form.upper())
        if query.default_graphs or query.named_graphs:
            self._refuse("FROM")
        self.columns = self._columns(query.body)
        self._define(Atom(ANSWER, self.columns), query.body.where)

    def _refuse(self, what: str) -> NoReturn:
        raise InputError(
            f"{self._name}: Datalog cannot express {what}. Use SELECT or ASK with triple patterns, "
            "paths, UNION and VALUES, or else --to sparql."
        )

    def _columns(self, select: Select) -> tuple[Variable, ...]:
        columns = tuple(item for item in select.projection or () if isinstance(item, Variable))
        features = {
            "aggregates": is_grouped(select),
            "a computed column": len(columns) < len(select.projection or ()),
            "LIMIT or OFFSET": select.limit is not None or select.offset,
            "VALUES after the pattern": select.values,
        }
        for feature in filter(features.get, features):
            self._refuse(feature)
        return columns

    def _define(self, head: Atom, pattern: Element) -> None:
        wanted = {term for term in head.arguments if isinstance(term, Variable)}
        match pattern:
            case Group((only,)):
                self._define(head, only)
            case Union(branches):
                for branch in branches:
                    self._define(head, branch)
            case _:
                body = self._body(pattern, wanted)
                for unbound in sorted(wanted - always_bound(pattern)):
                    self._refuse(f"an answer in which ?{unbound.name} is unbound")
                self.rules.append(Rule(head, tuple(body)))

    def _body(self, pattern: Element, outside: set[Variable]) -> list[Atom]:
        match pattern:
            case Basic(triples):
                return list(map(self._atom, triples))
            case Group(parts):
                atoms = []
                for position, part in enumerate(parts):
                    others = mentioned(Group(parts[:position] + parts[position + 1 :]))
                    atoms += self._body(part, outside | others)
                return atoms
            case Union():
                head = self._new(*(v for v in in_scope(pattern) if v in outside))
                self._define(head, pattern)
            case Select():
                head = self._new(*self._columns(pattern))
                self._define(head, pattern.where)
            case Values(names, rows):
                head = self._new(*names)
                for row in rows:
                    values = tuple(self._term(value or self._refuse("UNDEF")) for value in row)
                    self.rules.append(Rule(Atom(head.predicate, values), ()))
            case _:
                self._refuse(type(pattern).__name__.upper())
        return [head]

    def _new(self, *arguments: Argument) -> Atom:
        return Atom(helper("part", next(self._numbers)), arguments)

    def _term(self, node: Node) -> Argument:
        return self._refuse("a triple term") if isinstance(node, TripleTerm) else node

    def _atom(self, triple: TriplePattern) -> Atom:
        subject, verb, object = self._term(triple.subject), triple[1], self._term(triple.object)
        if verb == TYPE and isinstance(object, str):
            return Atom(object, (subject,))
        if isinstance(verb, RepeatedPath) and verb.modifier != "+":
            constants = (end for end in (subject, object) if isinstance(end, str))
            self.rules += [Rule(Atom(TERM, (constant,)), ()) for constant in constants]
        if isinstance(verb, Variable) or verb == SAME_AS:
            return Atom(CLOSURE, (subject, verb, object))
        return self._step(verb, subject, object)

    def _step(self, path: Path, source: Argument, target: Argument) -> Atom:
        if path == TYPE:
            return Atom(CLOSURE, (source, TYPE, target))
        if isinstance(path, str):
            return Atom(path, (source, target))
        if isinstance(path, InversePath):
            return self._step(path.path, target, source)
        if path not in self._paths:
            self._paths[path] = self._new().predicate
            self._define_path(self._paths[path], path)
        return Atom(self._paths[path], (source, target))

    def _define_path(self, predicate: str, path: Path) -> None:
        head, step = Atom(predicate, (X, Z)), self._step
        match path:
            case AlternativePath(options):
                rules = [Rule(head, (step(option, X, Z),)) for option in options]
            case SequencePath((first, *others)):
                rest = SequencePath(tuple(others)) if len(others) > 1 else others[0]
                rules = [Rule(head, (step(first, X, Y), step(rest, Y, Z)))]
            case RepeatedPath(inner, modifier):
                rules = [Rule(head, (step(inner, X, Z),))]
                if modifier != "?":
                    rules.append(Rule(head, (Atom(predicate, (X, Y)), step(inner, Y, Z))))
                if modifier != "+":
                    rules.append(Rule(Atom(predicate, (X, X)), (Atom(TERM, (X,)),)))
            case _:
                self._refuse("a negated property set")
        self.rules += rules
