"""Expressions. A term's datatype is known here, so a type error is found before any SQL runs."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial, reduce
from itertools import product

from materialize.query import syntax
from materialize.query.syntax import Call, Group, Operation, Variable
from materialize.read.iris import is_absolute, resolve
from materialize.sql.algebra import (
    FALSE,
    TRUE,
    UNKNOWN,
    Column,
    Constant,
    Expression,
    Unsupported,
    all_of,
    any_of,
    equal,
    first_of,
    integer,
    is_null,
    negation,
    present,
    test,
    text,
    when,
)
from materialize.sql.blocks import UNBOUND, Binding, Block, bound_to, constant
from materialize.sql.comparison import same_term, value_of
from materialize.sql.naturals import Type
from materialize.sql.terms import IRI, STRING, VALUE_TYPES, Shape, Term, literal, term_of, text_of
from materialize.sql.translate import numbers
from materialize.sql.translate.functions import (
    FUNCTIONS,
    Function,
    concat,
    effective_boolean,
    given,
    is_string,
)
from materialize.sql.translate.modifiers import comparable
from materialize.sql.translate.numbers import number
from materialize.vocabulary import XSD

_ORDERED_ELSEWHERE = {
    XSD + name
    for name in (
        *("duration", "yearMonthDuration", "dayTimeDuration"),
        *("gYear", "gYearMonth", "gMonth", "gMonthDay", "gDay"),
    )
}
_MOMENTS = (Type.DATE, Type.TIME, Type.TIMESTAMP)


class Expressions:
    def __init__(
        self, block: Block, exists: Callable[[Group], Expression], base: str | None
    ) -> None:
        self._block, self._exists, self._base = block, exists, base

    def condition(self, expression: syntax.Expression) -> Expression:
        """Its effective boolean value."""
        return first_of(map(effective_boolean, self.value(expression).terms), Type.BOOLEAN)

    def value(self, expression: syntax.Expression) -> Binding:
        match expression:
            case Variable():
                binding = self._block.get(expression)
                is_sure = binding.certain and len(binding.terms) == 1
                return binding.map(_never_null) if is_sure else binding
            case str():
                return constant(expression)
            case syntax.Exists(pattern, negated):
                found = self._exists(pattern)
                return _boolean(negation(found) if negated else found)
            case Operation(operator, operands):
                return self._operation(operator, operands)
            case Call(function, arguments):
                return self._call(function, arguments)
        raise Unsupported("a triple term")

    def _operation(self, operator: str, operands: tuple[syntax.Expression, ...]) -> Binding:
        if operator in ("&&", "||"):
            return _boolean((all_of if operator == "&&" else any_of)(map(self.condition, operands)))
        if operator == "!":
            return _boolean(negation(self.condition(operands[0])))
        first, *rest = map(self.value, operands)
        if operator in ("=", "!=", "IN", "NOT IN"):
            found = any_of(_tested(_equal, first, other) for other in rest)
            return _boolean(found if operator in ("=", "IN") else negation(found))
        if operator in ("<", ">", "<=", ">="):
            return _boolean(_tested(partial(_ordered, operator), first, rest[0]))
        if not rest:
            first, rest = bound_to(literal(integer(1 if operator == "+" else -1))), [first]
            operator = "*"
        return reduce(partial(lift, partial(_arithmetic, operator)), rest, first)

    def _call(self, function: str, arguments: tuple[syntax.Expression, ...]) -> Binding:
        if function == "IF":
            condition, (yes, no) = self.condition(arguments[0]), map(self.value, arguments[1:])
            return combined([*yes.only_if(condition).terms, *no.only_if(negation(condition)).terms])
        values = [self.value(argument) for argument in arguments]
        match function:
            case "BOUND":
                return _boolean(values[0].is_bound)
            case "COALESCE":
                return reduce(_coalesce, values, UNBOUND)
            case "SAMETERM":
                return _boolean(_tested(_same, *values))
            case "CONCAT":
                return reduce(partial(lift, concat), values[1:], lift(concat, *values[:1]))
            case "IRI" | "URI":
                return lift(self._iri, *values)
        if function not in FUNCTIONS or (function.startswith("<") and len(values) != 1):
            raise Unsupported(f"the function {function}")
        return lift(FUNCTIONS[function], *values)

    def _iri(self, term: Term) -> list[Term]:
        if term.sort != STRING:
            return [term] if term.sort == IRI else []
        if term.known is not None:
            iri = resolve(self._base, term.known) if self._base else term.known
            if not is_absolute(iri):
                return []
            term = term_of(STRING, text(iri))
        iri_text = text_of(term)
        valid = test("matches", iri_text, text('^[A-Za-z][A-Za-z0-9+.-]*:[^\x01- <>"{}|^`\\\\]*$'))
        return [term_of(IRI, when(valid, iri_text))]


def lift(function: Function, *arguments: Binding) -> Binding:
    """Apply a function to each combination of the terms that its arguments can be."""
    choices = product(*(argument.terms for argument in arguments))
    return combined([term for choice in choices for term in function(*choice)])


def combined(terms: list[Term]) -> Binding:
    """For terms of which a row has at most one."""
    groups: dict[Shape, list[Term]] = defaultdict(list)
    for term in terms:
        if not is_null(term.values[0]):
            groups[term.shape].append(term)
    merged = []
    for shape, group in groups.items():
        columns = zip(*(term.values for term in group), strict=True)
        merged.append(Term(*shape, tuple(map(first_of, columns, shape.template.slots))))
    return Binding(tuple(merged), len(merged) == 1 and present(merged[0].values[0]) == TRUE)


def _coalesce(first: Binding, second: Binding) -> Binding:
    both = first.otherwise(second)
    if len({term.shape for term in (*first.terms, *second.terms)}) == 1 and not first.certain:
        both = Binding(first.terms + second.terms, second.certain)  # as SQL's own COALESCE has it
    return combined(list(both.terms))._replace(certain=both.certain)


def _never_null(value: Expression) -> Expression:
    return value._replace(nullable=False) if isinstance(value, Column) else value


def _boolean(condition: Expression) -> Binding:
    return combined([literal(condition)])


def _tested(
    relation: Callable[[Term, Term], Expression], one: Binding, other: Binding
) -> Expression:
    return first_of((relation(a, b) for a in one.terms for b in other.terms), Type.BOOLEAN)


def _same(one: Term, other: Term) -> Expression:
    same = same_term(one, other)
    return given(same, one, other) if isinstance(same, Constant) else same


def _equal(one: Term, other: Term) -> Expression:
    if one.sort.kind != "Literal" or other.sort.kind != "Literal":
        return _same(one, other)
    if one.sort.language or other.sort.language or one.sort == other.sort == STRING:
        return _same(one, other)
    if not all(term.sort == STRING or term.sort.datatype in VALUE_TYPES for term in (one, other)):
        _refuse_unknown_values(one, other)
        return when(same_term(one, other), TRUE)  # different spellings may have one value
    compared = _compared("=", one, other)
    return given(FALSE, one, other) if compared is None else compared


def _ordered(operator: str, one: Term, other: Term) -> Expression:
    _refuse_unknown_values(one, other)
    return _compared(operator, one, other) or UNKNOWN


def _compared(operator: str, one: Term, other: Term) -> Expression | None:
    """None if their values are of different kinds."""
    if (left := number(one)) and (right := number(other)):
        return numbers.compare(operator, left, right)
    kind = VALUE_TYPES.get(one.sort.datatype)
    if is_string(one) and one.sort == other.sort:
        values = [comparable(text_of(one)), text_of(other)]
        values[1] = comparable(values[1]) if one.known is not None else values[1]
    elif kind and kind is VALUE_TYPES.get(other.sort.datatype):
        values = [value_of(term) or UNKNOWN for term in (one, other)]
    else:
        return None
    if operator == "=" and values[0].type is values[1].type:
        return equal(*values)
    return test(f"({{0}} {operator} {{1}})", *values)


def _refuse_unknown_values(one: Term, other: Term) -> None:
    if {one.sort.datatype, other.sort.datatype} <= _ORDERED_ELSEWHERE:
        raise Unsupported(f"comparing values of <{one.sort.datatype}>")


def _arithmetic(operator: str, one: Term, other: Term) -> list[Term]:
    if (left := number(one)) and (right := number(other)):
        return [numbers.calculate(operator, left, right).term]
    datatypes = one.sort.datatype, other.sort.datatype
    if all(d in _ORDERED_ELSEWHERE or VALUE_TYPES.get(d) in _MOMENTS for d in datatypes):
        raise Unsupported("arithmetic on dates and durations")
    return []
