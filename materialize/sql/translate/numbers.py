"""Numbers, with SPARQL's promotion from integer to decimal, float and double."""

from typing import NamedTuple

from materialize.sql.algebra import Constant, Expression, all_of, apply, equal, integer, test, when
from materialize.sql.comparison import value_of
from materialize.sql.naturals import NUMERIC, Type, write_double
from materialize.sql.terms import VALUE_TYPES, Term, literal
from materialize.vocabulary import XSD

INTEGER, DECIMAL, FLOAT, DOUBLE = range(4)
DATATYPES = [XSD + name for name in ("integer", "decimal", "float", "double")]


class Number(NamedTuple):
    rank: int
    value: Expression

    @property
    def term(self) -> Term:
        return literal(self.value, DATATYPES[self.rank])

    def promoted(self, rank: int) -> Expression:
        value, wanted = self.value, VALUE_TYPES[DATATYPES[rank]]
        if value.type is wanted:
            return value
        if isinstance(value, Constant):
            is_double = wanted is Type.DOUBLE and value.text is not None
            return Constant(write_double(value.text) if is_double else value.text, wanted)
        return apply("cast" if wanted is Type.DOUBLE else "{0}", wanted, value)


def number(term: Term) -> Number | None:
    datatype = term.sort.datatype
    value = value_of(term) if VALUE_TYPES.get(datatype) in NUMERIC else None
    if value is None:
        return None
    return Number(DATATYPES.index(datatype) if datatype in DATATYPES else INTEGER, value)


def calculate(operator: str, left: Number, right: Number) -> Number:
    rank = max(left.rank, right.rank, DECIMAL if operator == "/" else INTEGER)
    one, other = left.promoted(rank), right.promoted(rank)
    if operator == "/":
        return Number(
            rank, apply("divide doubles" if rank > DECIMAL else "divide", one.type, one, other)
        )
    if left.rank == INTEGER and rank <= DECIMAL:  # a column's own type could overflow
        one = apply("widen", one.type, one)
    return Number(rank, apply(f"({{0}} {operator} {{1}})", one.type, one, other))


def compare(operator: str, left: Number, right: Number) -> Expression:
    rank = max(left.rank, right.rank)
    if rank <= DECIMAL:
        if operator == "=" and left.value.type is right.value.type:
            return equal(left.value, right.value)
        return test(f"({{0}} {operator} {{1}})", left.value, right.value)
    # SQL has NaN equal to itself and above every number. In SPARQL no comparison with it holds.
    holds = test(f"({{0}} {operator} {{1}})", left.promoted(rank), right.promoted(rank))
    doubtful = [n.value for n in (left, right) if n.rank > DECIMAL and not _is_finite(n.value)]
    if not doubtful:
        return holds
    numbers = all_of(test("number", value) for value in doubtful)
    return test("(CASE WHEN {0} THEN {1} WHEN NOT {0} THEN FALSE END)", holds, numbers)


def _is_finite(value: Expression) -> bool:
    return isinstance(value, Constant) and value.text != "NaN"


def rounded(function: str, operand: Number) -> Number:
    """ROUND, FLOOR or CEIL. A half goes up."""
    if operand.rank == INTEGER:
        return operand
    if function == "ROUND":
        half = Number(DECIMAL, Constant("0.5", Type.DECIMAL))
        function, operand = "FLOOR", calculate("+", operand, half)
    return Number(operand.rank, apply(function.lower(), operand.value.type, operand.value))


def converted(operand: Number, rank: int) -> Number:
    """A cast. To an integer it cuts the fraction off, and it fails on INF and NaN."""
    if rank >= min(operand.rank, FLOAT):
        return Number(rank, operand.promoted(rank))
    value = operand.value
    if operand.rank > DECIMAL:
        finite = test("(ABS({0}) <= 1.7976931348623157e308)", value)
        value = apply("double to decimal", Type.DECIMAL, when(finite, value))
    if rank == INTEGER:
        down, up = (apply(name, Type.INTEGER, value) for name in ("floor", "ceil"))
        value = apply(
            "parse integer", Type.INTEGER, when(test("({0} < {1})", value, integer(0)), up, down)
        )
    return Number(rank, value)
