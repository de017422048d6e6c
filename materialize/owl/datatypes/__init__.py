"""The OWL 2 datatype map, by value, with the common date and duration types beside it."""

from materialize.owl.datatypes.literals import DATATYPES, is_datatype, spell, value_of
from materialize.owl.datatypes.order import compare
from materialize.owl.datatypes.ranges import datatype_space, enumeration, value_space
from materialize.owl.datatypes.spaces import ALL, ValueSpace
from materialize.owl.datatypes.values import Boolean, Opaque, Value

__all__ = [
    "ALL",
    "DATATYPES",
    "Boolean",
    "Opaque",
    "Value",
    "ValueSpace",
    "compare",
    "datatype_space",
    "enumeration",
    "is_datatype",
    "spell",
    "value_of",
    "value_space",
]
