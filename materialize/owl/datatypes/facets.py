"""The values that each constraining facet selects.

A facet says nothing about values to which it does not apply, so those are left uncertain. They
vanish when the facet meets a datatype that has it.
"""

import math
from fractions import Fraction
from functools import partial

from materialize.owl.datatypes import cells
from materialize.owl.datatypes.cells import AFTER, BEFORE, END, START, Cell, Cut
from materialize.owl.datatypes.order import compare
from materialize.owl.datatypes.patterns import schema_pattern
from materialize.owl.datatypes.sets import NOTHING, Intervals, ValueSet
from materialize.owl.datatypes.spaces import Test, Uncertain, ValueSpace
from materialize.owl.datatypes.temporal import MAX_OFFSET_MINUTES
from materialize.owl.datatypes.values import (
    INFINITY_ORDINALS,
    Duration,
    Floating,
    Moment,
    Real,
    TaggedString,
    Text,
    Value,
)
from materialize.vocabulary import RDF, XSD

_Selection = dict[Cell, Intervals]

# The results of comparing a value with the bound for which the value is kept.
_ORDER_FACETS = {
    XSD + "minInclusive": (0, 1),
    XSD + "minExclusive": (1,),
    XSD + "maxInclusive": (-1, 0),
    XSD + "maxExclusive": (-1,),
}
_LENGTH_FACETS = {XSD + "length": (0,), XSD + "minLength": (0, 1), XSD + "maxLength": (-1, 0)}


def facet_space(facet: str, bound: Value) -> ValueSpace:
    selection: _Selection = {}
    test: Test = _cannot_tell
    if facet in _ORDER_FACETS:
        selection = _select_by_order(bound, _ORDER_FACETS[facet])
        test = partial(_is_in_order, bound, _ORDER_FACETS[facet])
    elif facet in _LENGTH_FACETS and isinstance(bound, int):
        selection = dict.fromkeys(cells.WITH_LENGTH, _around(bound, _LENGTH_FACETS[facet]))
    elif facet == XSD + "pattern" and isinstance(bound, str):
        test = partial(_matches, bound)
    elif facet == RDF + "langRange" and isinstance(bound, str):
        selection = dict.fromkeys(cells.STRINGS.values(), ())
        if bound == "*":
            selection[cells.TAGGED_STRINGS] = (START, END)
        test = partial(_is_in_language_range, bound.lower())
    inner = ValueSet(selection) if selection else NOTHING
    return Uncertain((facet, bound), test, inner, inner | ~ValueSet.of_cells(selection))


def _select_by_order(bound: Value, signs: tuple[int, ...]) -> _Selection:
    selection: _Selection = {}
    if isinstance(bound, Moment):
        for (kind, zoned), cell in cells.ORDERED_MOMENTS.items():
            if kind == bound.kind:
                selection[cell] = _around_moment(bound, zoned, signs)
    elif isinstance(bound, int | Fraction | Floating):
        # A bound of another numeric type than the values is not OWL 2, but it is common.
        number = float(bound) if isinstance(bound, Floating) else bound
        for kind, cell in cells.FLOATING.items():
            selection[cell] = _around_floating(Floating.nearest(kind, number), signs)
        if not isinstance(bound, Floating):
            selection |= dict.fromkeys(cells.REALS, _around(bound, signs))
    return selection


def _select(cuts: tuple[Cut, Cut, Cut, Cut], signs: tuple[int, ...]) -> Intervals:
    """The cuts bound, in turn, the values that are less than, equal to and greater than one."""
    low, high = cuts[signs[0] + 1], cuts[signs[-1] + 2]
    return (low, high) if low < high else ()


def _around(position: Real, signs: tuple[int, ...]) -> Intervals:
    return _select((START, (position, BEFORE), (position, AFTER), END), signs)


def _around_floating(bound: Floating, signs: tuple[int, ...]) -> Intervals:
    if math.isnan(float(bound)):
        return ()
    low, high = (-1, 0) if float(bound) == 0 else (bound.ordinal, bound.ordinal)
    before_nan = (INFINITY_ORDINALS[bound.kind], AFTER)
    return _select((START, (low, BEFORE), (high, AFTER), before_nan), signs)


def _around_moment(bound: Moment, zoned: bool, signs: tuple[int, ...]) -> Intervals:
    if zoned == (bound.offset_minutes is not None):
        return _around(bound.instant, signs)
    # A moment without a time zone must be on the right side of the other in every zone.
    side = sum(signs)
    return _around(bound.instant + side * 60 * MAX_OFFSET_MINUTES, (side,))


def _cannot_tell(value: Value) -> None:
    return None


def _is_in_order(bound: Value, signs: tuple[int, ...], value: Value) -> bool | None:
    match value, bound:
        case Duration(), Duration():
            return compare(value, bound) in signs
        case Moment(), Moment() if value.kind == bound.kind:
            return compare(value, bound) in signs
        case int() | Fraction(), Floating():
            return compare(value, bound) in signs
    return None


def _matches(pattern: str, value: Value) -> bool | None:
    # Any other value has many lexical forms, and the pattern may fit just some of them.
    if isinstance(value, TaggedString) or (isinstance(value, Text) and value.kind == "anyURI"):
        value = value.text
    if isinstance(value, str) and (compiled := schema_pattern(pattern)):
        return compiled.fullmatch(value) is not None
    return None


def _is_in_language_range(language_range: str, value: Value) -> bool | None:
    if not isinstance(value, TaggedString):
        return None
    wanted, subtags = language_range.split("-"), value.language.split("-")
    if subtags[: len(wanted)] == wanted:
        return True
    # Only the extended filtering of RFC 4647 could match now, and reasoners differ on using it.
    possible = wanted[0] in ("*", subtags[0]) and set(wanted[1:]) <= {"*", *subtags[1:]}
    return None if possible else False
