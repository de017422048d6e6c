"""Shrinks a set that has a monotone property, with about 2k·log(n/k) tests if k members stay."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from array import array

_Items = TypeVar("_Items", bound="list[Any] | array[int]")


def minimise(
    items: _Items,
    suffice: Callable[[_Items], bool],
    *,
    relevant: Callable[[_Items], _Items] | None = None,
    enough: int = 0,
) -> _Items:
    """Drop ever smaller runs of items, the last ones first, until each that is left is needed.

    `relevant` drops at once what cannot matter. The work stops early with `enough` items left.
    """
    items, width = items[:], len(items)  # type: ignore[assignment]
    while len(items) > enough:
        width = (min(width, len(items)) + 1) // 2
        for start in reversed(range(0, len(items), width)):
            rest: Any = items[:]
            del rest[start : start + width]
            if suffice(rest):
                items = rest
        if width == 1:
            break
        if relevant:
            items = relevant(items)
    return items
