"""Writes an ontology, and a query over it, as a program that clingo runs as it is."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from materialize.limits import MAX_FOLDING_CHOICES
from materialize.query.passes.blank_nodes import with_variables
from materialize.query.passes.existentials import replace_patterns
from materialize.query.scope import variables
from materialize.query.syntax import TYPE, Basic, Element, Variable
from materialize.rewrite.datalog import (
    DIFFERENT_FROM,
    NOTHING,
    SAME_AS,
    THING,
    Argument,
    Atom,
    Key,
    Rule,
    X,
    Y,
    Z,
    is_helper,
    needed,
    variables_of,
)
from materialize.rewrite.folding import Folder
from materialize.rewrite.query_rules import ANSWER, CLOSURE, TERM, QueryRules
from materialize.rewrite.sparql import Rewriting
from materialize.rewrite.theory import SCHEMA_PREDICATES, Theory

_CLASH, _SAME, _THING = (NOTHING, 1), (SAME_AS, 2), (THING, 1)
_FIXED_NAMES = {_CLASH: "clash", _SAME: "same", _THING: "individual"}
_FIXED_HELPERS = {ANSWER: "answer", CLOSURE: "closure", TERM: "term"}
_OTHER_NAMES = ("triple", "literal", "value", "reserved", "annotation", "unshared", "not")

_EQUALITY = [
    Rule(Atom(SAME_AS, (Y, X)), (Atom(SAME_AS, (X, Y)),)),
    Rule(Atom(SAME_AS, (X, Z)), (Atom(SAME_AS, (X, Y)), Atom(SAME_AS, (Y, Z)))),
    Rule(Atom(NOTHING, (X,)), (Atom(DIFFERENT_FROM, (X, X)),)),
]


def to_datalog(
    theory: Theory,
    text: str | None,
    base: str | None = None,
    name: str = "query",
    *,
    named_only: bool = False,
    allow_inconsistent: bool = False,
) -> Rewriting:
    """Without a query, the program shows the closure."""
    asked, doubts, shown = list[Rule](), list[str](), "closure/3"
    heading = "% closure(S, P, O) is shown for each triple of the closure."
    if text is not None:
        folder = Folder(
            theory,
            text,
            base=base,
            name=name,
            named_only=named_only,
            most_spelled_out=MAX_FOLDING_CHOICES,
        )

        def fold(pattern: Basic, existential: frozenset[Variable], _: bool) -> Element:
            named = with_variables(pattern, folder.fresh)
            blank = frozenset(variables(named)).difference(variables(pattern))
            return folder.fold(named, existential | blank, distinct=True)

        query = QueryRules(replace_patterns(folder.query, fold), name)
        asked, doubts = query.rules + folder.rules, folder.doubts
        shown = f"answer/{len(query.columns)}"
        columns = " ".join(f"?{variable.name}" for variable in query.columns)
        heading = f"% answer is shown for each solution of ({columns})."
    on_clash = "#show clash/1." if allow_inconsistent else ":- clash(X)."
    lines = [
        heading,
        "% Data is given as triple(S, P, O), with each term in its N-Triples spelling.",
        *_Printer(theory).program(asked, whole=text is None),
        "",
        f"#show {shown}.",
        *([] if theory.program.rdfs_only else [on_clash]),
    ]
    return Rewriting("\n".join(lines), theory.unused, list(dict.fromkeys(doubts)))


def constant(spelling: str) -> str:
    escaped = spelling.replace("\\", "\\\\").replace('"', '\\"')
    return f'literal("{escaped}")' if spelling.startswith('"') else f'"{escaped}"'


class _Printer:
    def __init__(self, theory: Theory) -> None:
        self._theory = theory
        self._has_equality = not theory.program.rdfs_only
        self._names: dict[Key, str] = dict(_FIXED_NAMES)
        self._taken = {*_FIXED_NAMES.values(), *_FIXED_HELPERS.values(), *_OTHER_NAMES}

    def program(self, asked: list[Rule], *, whole: bool) -> Iterator[str]:
        theory, goals = self._theory, _keys(asked)
        whole = whole or (CLOSURE, 3) in goals
        rules = [*theory.rules, *(_EQUALITY if self._has_equality else ())]
        named = [key for key in _keys(rules) if whole and not is_helper(key[0])]
        rules = needed(rules, [*goals, *named, _CLASH, _SAME])
        keys = [key for key in _keys([*rules, *asked]) if key[0] not in _FIXED_HELPERS]
        yield from _section("The ontology", map(self._rule, rules))
        yield from _section("The query", (self._rule(rule, _subjects(rule)) for rule in asked))
        yield from _section("Reading the triples", self._reading(keys, goals))
        yield from _section("Equal names have the same facts", self._congruence(rules, keys))
        yield from _section("The closure", self._closure(rules) if whole else ())
        has_schema = whole or not SCHEMA_PREDICATES.isdisjoint(name for name, _ in goals)
        yield from _section("The hierarchies", _triples(theory.schema if has_schema else ()))
        facts = theory.facts(axioms=whole or self._reads_axioms(goals))
        yield from _section("The input", _triples(facts))

    def _reads_axioms(self, goals: list[Key]) -> bool:
        reserved = {*self._theory.reserved_classes, *self._theory.reserved_predicates} - {SAME_AS}
        return not reserved.isdisjoint(name for name, _ in goals)

    def _name(self, key: Key) -> str:
        if key[0] in _FIXED_HELPERS:
            return _FIXED_HELPERS[key[0]]
        if key not in self._names:
            parts = re.split(r"[#/:]", key[0][1:-1])
            local = "_".join(parts[-2:]) if is_helper(key[0]) else parts[-1]
            stem = re.sub(r"\W", "_", local, flags=re.ASCII)
            stem = stem[0].lower() + stem[1:] if stem[:1].isalpha() else f"p{stem}"
            name, number = stem, len(self._names)
            while name in self._taken:
                name, number = f"{stem}_{number}", number + 1
            self._taken.add(name)
            self._names[key] = name
        return self._names[key]

    def _rule(self, rule: Rule, resources: Iterable[Variable] = ()) -> str:
        names: dict[Argument, str] = {}
        for variable in variables_of([rule.head, *rule.body]):
            is_plain = re.fullmatch(r"[a-z][a-z0-9]*", variable.name)
            names[variable] = variable.name.upper() if is_plain else f"V_{len(names)}"

        def atom(each: Atom) -> str:
            terms = [names.get(term) or constant(str(term)) for term in each.arguments]
            return self._name(each.key) + (f"({', '.join(terms)})" if terms else "")

        if rule.head.key == _SAME:
            resources = variables_of([rule.head])
        body = ", ".join([*map(atom, rule.body), *(f"not value({names[v]})" for v in resources)])
        return f"{atom(rule.head)} :- {body}." if body else f"{atom(rule.head)}."

    def _reading(self, keys: list[Key], goals: list[Key]) -> Iterator[str]:
        theory, is_a = self._theory, constant(TYPE)
        yield "#defined triple/3. #defined reserved/1. #defined clash/1. #defined same/2."
        yield "value(literal(V)) :- triple(_, _, literal(V))."
        for key in keys:
            name, iri = self._name(key), constant(key[0])
            if is_helper(key[0]):
                yield f"#defined {name}/{key[1]}."
            elif key == _SAME:
                yield f"same(X, Y) :- triple(X, {iri}, Y), not value(Y)."
            elif key[1] == 1:
                yield f"{name}(X) :- triple(X, {is_a}, {iri})."
            else:
                yield f"{name}(X, Y) :- triple(X, {iri}, Y)."
        if (TERM, 1) in goals:
            yield "term(X) :- triple(X, _, _).\nterm(X) :- triple(_, _, X)."
        if _THING in keys or (CLOSURE, 3) in goals or not goals:
            reserved = *theory.reserved_classes, *theory.reserved_predicates
            yield from (f"reserved({constant(term)})." for term in reserved)
        if _THING in keys:
            yield from (f"annotation({constant(term)})." for term in theory.annotation_predicates)
            yield f"individual(X) :- triple(X, {is_a}, C), not reserved(C)."
            is_edge = "not reserved(P), not annotation(P)"
            yield f"individual(X) :- triple(X, P, _), {is_edge}."
            yield f"individual(X) :- triple(_, P, X), {is_edge}, not value(X)."
            yield "individual(X) :- same(X, _)."

    def _congruence(self, rules: list[Rule], keys: list[Key]) -> Iterator[str]:
        """What a rule derives from such facts has it too, unless the rule has a constant."""
        if not self._has_equality:
            return
        own = {rule.head.key for rule in rules if not _is_plain(rule.head)}
        for key in keys:
            if key != _SAME and (key in own or not is_helper(key[0])):
                name = self._name(key)
                if key[1] == 1:
                    yield f"{name}(Y) :- same(X, Y), {name}(X)."
                else:
                    yield f"{name}(Z, Y) :- same(X, Z), {name}(X, Y)."
                    yield f"{name}(X, Z) :- same(Y, Z), {name}(X, Y)."

    def _closure(self, rules: list[Rule]) -> Iterator[str]:
        is_a = constant(TYPE)
        yield "closure(S, P, O) :- triple(S, P, O)."
        if self._has_equality:
            yield f"closure(X, {constant(SAME_AS)}, Y) :- same(X, Y), X != Y."
            yield from (f"unshared({constant(cls)})." for cls in self._theory.unshared_classes)
            is_shared = "not reserved(C), not unshared(C)"
            yield f"closure(Y, {is_a}, C) :- same(X, Y), triple(X, {is_a}, C), {is_shared}."
            yield "closure(Z, P, Y) :- same(X, Z), closure(X, P, Y), not reserved(P)."
            yield "closure(X, P, Z) :- same(Y, Z), closure(X, P, Y), not reserved(P)."
        for key in dict.fromkeys(rule.head.key for rule in rules):
            if self._theory.is_shown(key):
                name, iri = self._name(key), constant(key[0])
                if key[1] == 1:
                    yield f"closure(X, {is_a}, {iri}) :- {name}(X), not value(X)."
                else:
                    yield f"closure(X, {iri}, Y) :- {name}(X, Y), not value(X)."


def _keys(rules: Iterable[Rule]) -> list[Key]:
    return list(dict.fromkeys(atom.key for rule in rules for atom in (rule.head, *rule.body)))


def _subjects(rule: Rule) -> list[Variable]:
    """Rules pass facts through literals, but the closure has no triple about one."""
    named = (atom for atom in rule.body if not is_helper(atom.predicate))
    return variables_of(Atom(predicate, arguments[:1]) for predicate, arguments in named)


def _is_plain(atom: Atom) -> bool:
    return len(variables_of([atom])) == len(atom.arguments)


def _triples(triples: Iterable[tuple[str, str, str]]) -> Iterator[str]:
    return (f"triple({', '.join(map(constant, triple))})." for triple in triples)


def _section(title: str, lines: Iterable[str]) -> list[str]:
    return ["", f"% {title}", *body] if (body := list(lines)) else []
