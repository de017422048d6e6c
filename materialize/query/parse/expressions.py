"""Parses expressions."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache

import pyoxigraph

from materialize.limits import MAX_QUERY_PATTERNS
from materialize.query.parse.terms import IRI_KINDS, LITERAL_KINDS, TermParser
from materialize.query.parse.tokens import Token
from materialize.query.syntax import (
    Aggregate,
    Call,
    Exists,
    Expression,
    Group,
    Operation,
    Variable,
)
from materialize.read.spelling import spell_literal

_ARITIES = {
    name: arity
    for arity, names in {
        (0, 0): "RAND NOW UUID STRUUID",
        (0, 1): "BNODE",
        (0, sys.maxsize): "CONCAT COALESCE",
        (1, 1): """STR LANG DATATYPE BOUND IRI URI ABS CEIL FLOOR ROUND STRLEN UCASE LCASE
            ENCODE_FOR_URI YEAR MONTH DAY HOURS MINUTES SECONDS TIMEZONE TZ MD5 SHA1 SHA256 SHA384
            SHA512 ISIRI ISURI ISBLANK ISLITERAL ISNUMERIC
            ISTRIPLE SUBJECT PREDICATE OBJECT LANGDIR HASLANG HASLANGDIR""",
        (2, 2): """LANGMATCHES CONTAINS STRSTARTS STRENDS STRBEFORE STRAFTER STRLANG STRDT SAMETERM
            ADJUST""",
        (2, 3): "SUBSTR REGEX",
        (3, 3): "IF TRIPLE STRLANGDIR",
        (3, 4): "REPLACE",
    }.items()
    for name in names.split()
}
_AGGREGATES = frozenset({"COUNT", "SUM", "MIN", "MAX", "AVG", "SAMPLE", "GROUP_CONCAT"})
CONSTRAINT_KINDS = IRI_KINDS | _AGGREGATES | {*_ARITIES, "(", "EXISTS", "NOT"}

_COMPARISON = 3
_PRECEDENCE = {"||": 1, "&&": 2, "+": 4, "-": 4, "number": 4, "*": 5, "/": 5} | dict.fromkeys(
    ("=", "!=", "<", ">", "<=", ">=", "IN", "NOT"), _COMPARISON
)


class ExpressionParser:
    def __init__(self, terms: TermParser, read_group: Callable[[], Group]) -> None:
        self._terms = terms
        self._tokens = terms.tokens
        self._read_group = read_group
        self._aggregates_allowed = False
        self.is_remote = False
        """Whether this is inside SERVICE, where any function may exist."""

    @contextmanager
    def aggregates(self, *, allowed: bool) -> Iterator[None]:
        before, self._aggregates_allowed = self._aggregates_allowed, allowed
        yield
        self._aggregates_allowed = before

    def expression(self, above: int = 0) -> Expression:
        """An expression whose operators all bind more tightly than `above`."""
        left = self._unary()
        while (precedence := self._precedence()) > above:
            left = self._comparison(left) if precedence == _COMPARISON else self._chain(left)
        return left

    def constraint(self) -> Expression:
        """What may follow FILTER: a call, or an expression in brackets."""
        token = self._tokens.next
        if token.kind not in CONSTRAINT_KINDS:
            self._tokens.unexpected("a condition in brackets")
        constraint = self._primary()
        if token.kind in IRI_KINDS and not isinstance(constraint, Call):
            self._tokens.unexpected("the function's arguments in brackets")
        return constraint

    def _precedence(self) -> int:
        token = self._tokens.next
        if token.kind == "number" and token.text[0] not in "+-":
            return 0
        return _PRECEDENCE.get(token.kind, 0)

    def _chain(self, first: Expression) -> Operation:
        tokens = self._tokens
        kind, precedence = tokens.next.kind, self._precedence()
        operands = [first]
        while tokens.next.kind == kind and self._precedence():
            if len(operands) == MAX_QUERY_PATTERNS:
                cause = f"an operator has more than {MAX_QUERY_PATTERNS:,} operands"
                tokens.fail(cause, "List the values with IN or VALUES")
            # In `?a -1` the sign belongs to the number, which is added.
            if kind != "number":
                tokens.take()
            operands.append(self.expression(precedence))
        return Operation("+" if kind == "number" else kind, tuple(operands))

    def _comparison(self, left: Expression) -> Operation:
        operator = self._tokens.take().kind
        if operator == "NOT":
            operator = f"NOT {self._tokens.expect('IN').kind}"
        right = self._arguments() if operator.endswith("IN") else (self.expression(_COMPARISON),)
        if self._precedence() >= _COMPARISON:
            self._tokens.fail("comparisons cannot be chained", "Join them with &&, or add brackets")
        return Operation(operator, (left, *right))

    def _unary(self) -> Expression:
        operators = []
        while self._tokens.next.kind in ("!", "+", "-"):
            operators.append(self._tokens.take().kind)
        operand = self._primary()
        for operator in reversed(operators):
            operand = Operation(operator, (operand,))
        return operand

    def _primary(self) -> Expression:
        tokens, terms = self._tokens, self._terms
        token = tokens.next
        if token.kind == "variable":
            return terms.variable()
        if token.kind in LITERAL_KINDS:
            return terms.literal()
        if token.kind in IRI_KINDS:
            iri = terms.iri()
            return self._function_call(iri, token) if tokens.next.kind == "(" else iri
        if token.kind == "(":
            with tokens.inside("("):
                return self.expression()
        if token.kind == "<<(":
            with tokens.inside("<<("):
                return Call("TRIPLE", (self._triple_part(), terms.verb(), self._triple_part()))
        if token.kind in ("EXISTS", "NOT"):
            negated = tokens.accept("NOT")
            tokens.expect("EXISTS")
            return Exists(self._read_group(), negated)
        if token.kind in _AGGREGATES:
            return self._aggregate()
        if token.kind not in _ARITIES:
            tokens.unexpected("a variable, a value or a known function")
        return self._builtin_call()

    def _triple_part(self) -> Expression:
        kind = self._tokens.next.kind
        if kind == "<<(" or kind in LITERAL_KINDS:
            return self._primary()
        return self._terms.variable_or_iri()

    def _arguments(self) -> tuple[Expression, ...]:
        arguments = []
        with self._tokens.inside("("):
            if self._tokens.next.kind != ")":
                arguments.append(self.expression())
                while self._tokens.accept(","):
                    arguments.append(self.expression())
        return tuple(arguments)

    def _builtin_call(self) -> Call:
        token = self._tokens.take()
        arguments = self._arguments()
        least, most = _ARITIES[token.kind]
        if not least <= len(arguments) <= most:
            wanted = str(least) if least == most else f"{least} or {most}"
            cause = f"{token.kind} is given {len(arguments)} argument(s)"
            self._tokens.fail(cause, f"Give it {wanted}", token)
        if token.kind == "BOUND" and not isinstance(arguments[0], Variable):
            self._tokens.fail("BOUND is given an expression", "Give it a variable", token)
        return Call(token.kind, arguments)

    def _function_call(self, iri: str, token: Token) -> Call:
        arguments = self._arguments()
        if not (self.is_remote or _is_known_function(iri, len(arguments))):
            cause = f"there is no function {iri} with {len(arguments)} argument(s)"
            self._tokens.fail(cause, "Use a built-in, or a cast such as xsd:integer", token)
        return Call(iri, arguments)

    def _aggregate(self) -> Aggregate:
        tokens = self._tokens
        if not self._aggregates_allowed:
            cause = f"{tokens.next.kind} cannot stand here"
            tokens.fail(cause, "Use it in SELECT, HAVING or ORDER BY, outside other aggregates")
        function = tokens.take().kind
        separator = None
        with tokens.inside("("), self.aggregates(allowed=False):
            distinct = tokens.accept("DISTINCT")
            argument = None if function == "COUNT" and tokens.accept("*") else self.expression()
            if function == "GROUP_CONCAT" and tokens.accept(";"):
                tokens.expect("SEPARATOR")
                tokens.expect("=")
                separator = spell_literal(self._terms.string())
        return Aggregate(function, argument, distinct, separator)


@lru_cache(maxsize=256)
def _is_known_function(iri: str, arity: int) -> bool:
    """Oxigraph has no list of its functions, but refuses to plan a call to any other."""
    try:
        pyoxigraph.Store().query(f"ASK {{ ?s ?p ?o FILTER({iri}({', '.join(['?o'] * arity)})) }}")
    except RuntimeError:
        return False
    return True
