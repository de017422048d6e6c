"""Two ways to shrink a list that suffices for something, until each item in it is needed.

Both take about 2k·log(n/k) tests if k items out of n stay.
"""

from __future__ import annotations

from collections.abc import Callable, MutableSequence
from copy import copy
from typing import Any, TypeVar

_Items = TypeVar("_Items", bound=MutableSequence[Any])


def minimise(
    items: _Items,
    suffice: Callable[[_Items], bool],
    *,
    relevant: Callable[[_Items], _Items] | None = None,
    enough: int = 0,
) -> _Items:
    """Drop halves, then quarters and so on, so that most tests are on short lists.

    `relevant` drops at once what cannot matter. The work stops early with `enough` items left.
    """
    width = len(items)
    while len(items) > enough:
        width = (min(width, len(items)) + 1) // 2
        for start in reversed(range(0, len(items), width)):
            if suffice(rest := _without(items, start, start + width)):
                items = rest
        if width == 1:
            break
        if relevant:
            items = relevant(items)
    return items


def earliest(items: _Items, suffice: Callable[[_Items], bool]) -> _Items:
    """Keep an item only if the earlier ones cannot stand in for it."""
    stop, width = len(items), 1
    while stop:
        start = max(stop - width, 0)
        if suffice(rest := _without(items, start, stop)):
            items, stop, width = rest, start, 2 * width
        elif stop - start > 1:
            width = (stop - start) // 2
        else:
            stop, width = start, 1
    return items


def _without(items: _Items, start: int, stop: int) -> _Items:
    rest = copy(items)
    del rest[start:stop]
    return rest
