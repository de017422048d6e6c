"""The types of SQL values, and the RDF literals that R2RML calls natural for them."""

import datetime
import math
import re
from collections.abc import Callable
from decimal import Decimal
from enum import Enum
from typing import Any

from materialize.vocabulary import XSD


class Type(Enum):
    TEXT = "text"
    INTEGER = "integer"
    DECIMAL = "decimal"
    DOUBLE = "double"
    BOOLEAN = "boolean"
    DATE = "date"
    TIME = "time"
    TIMESTAMP = "timestamp"
    INSTANT = "instant"
    """A timestamp with a time zone, read as the timestamp that it is in UTC."""
    BINARY = "binary"
    UUID = "uuid"

    __hash__ = object.__hash__

    @property
    def datatype(self) -> str:
        return XSD + _DATATYPES.get(self, self.value)


NUMERIC = (Type.INTEGER, Type.DECIMAL, Type.DOUBLE)

_DATATYPES = {
    Type.TEXT: "string",
    Type.UUID: "string",
    Type.TIMESTAMP: "dateTime",
    Type.INSTANT: "dateTime",
    Type.BINARY: "hexBinary",
}

_DATE = r"[0-9]{4}-[0-9]{2}-[0-9]{2}"
_TIME = r"[0-2][0-9]:[0-5][0-9]:[0-5][0-9](?:\.[0-9]{0,5}[1-9])?"
CANONICAL = {
    Type.TEXT: r"[^\0]*",
    Type.INTEGER: r"0|-?[1-9][0-9]*",
    Type.DECIMAL: r"0|-?[1-9][0-9]*|-?(?:0|[1-9][0-9]*)\.[0-9]*[1-9]",
    Type.DOUBLE: r"-?[0-9]\.[0-9]+E-?[0-9]+|-?INF|NaN",
    Type.BOOLEAN: "true|false",
    Type.DATE: _DATE,
    Type.TIME: _TIME,
    Type.TIMESTAMP: f"{_DATE}T{_TIME}",
    Type.INSTANT: f"{_DATE}T{_TIME}Z",
    Type.BINARY: "(?:[0-9A-F]{2})*",
    Type.UUID: "[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}",
}
"""What the natural lexical forms look like."""


def is_natural(text: str, type_: Type) -> bool:
    """Whether some value of the type has exactly this lexical form."""
    if not re.fullmatch(CANONICAL[type_], text):
        return False
    try:
        if type_ in (Type.DATE, Type.TIMESTAMP, Type.INSTANT):
            datetime.datetime.fromisoformat(text)
        elif type_ is Type.TIME:
            datetime.time.fromisoformat(text)
    except ValueError:
        return False
    return type_ is not Type.DOUBLE or write_double(text) == text


def writer(type_: Type) -> Callable[[Any], str]:
    """Gives the canonical lexical form of a value from a driver.

    SQLite lets any column hold any value. One that is not of the type stays as it is.
    """
    return _WRITERS.get(type_, _write_text)


def write_decimal(value: Any) -> str:
    if isinstance(value, str | bytes | int):
        return _write_text(value)
    text = format(Decimal(str(value)), "f")
    text = text.rstrip("0").rstrip(".") if "." in text else text
    return "0" if text == "-0" else text


def write_double(value: Any) -> str:
    try:
        number = float(value)
    except ValueError:
        return _write_text(value)
    if not math.isfinite(number):
        return "NaN" if math.isnan(number) else "INF" if number > 0 else "-INF"
    exact = Decimal(repr(number))
    sign, digits, _ = exact.as_tuple()
    mantissa = "".join(map(str, digits)).rstrip("0") or "0"
    return f"{'-' * sign}{mantissa[0]}.{mantissa[1:] or '0'}E{exact.adjusted() if number else 0}"


def _write_text(value: Any) -> str:
    return value.hex().upper() if isinstance(value, bytes | memoryview) else str(value)


def _write_boolean(value: Any) -> str:
    return ("true" if value else "false") if isinstance(value, int) else _write_text(value)


def _write_moment(value: Any) -> str:
    text = _write_text(value).replace(" ", "T")
    return text.rstrip("0").rstrip(".") if "." in text and not isinstance(value, str) else text


_WRITERS: dict[Type, Callable[[Any], str]] = {
    Type.INTEGER: write_decimal,
    Type.DECIMAL: write_decimal,
    Type.DOUBLE: write_double,
    Type.BOOLEAN: _write_boolean,
    Type.TIME: _write_moment,
    Type.TIMESTAMP: _write_moment,
    Type.INSTANT: lambda value: _write_moment(value) + "Z",
}
