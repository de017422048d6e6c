"""Immutable record classes that are quick to define and to make."""

from dataclasses import dataclass
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform

_T = TypeVar("_T")


@dataclass_transform(frozen_default=True)
def value(cls: type[_T]) -> type[_T]:
    """Like `dataclass(frozen=True, slots=True)`, but frozen for the type checker alone.

    A frozen instance takes twice as long to make, and compiling each method of each class would be
    a third of the start-up time of a command.
    """
    names = tuple(cls.__annotations__)
    fields = attrgetter(*names)

    def __eq__(self: Any, other: Any) -> bool:
        return type(self) is type(other) and fields(self) == fields(other)

    def __hash__(self: Any) -> int:
        return hash(fields(self))

    def __repr__(self: Any) -> str:
        return f"{cls.__name__}({', '.join(repr(getattr(self, name)) for name in names)})"

    for method in __eq__, __hash__, __repr__:
        setattr(cls, method.__name__, method)
    cls.__doc__ = cls.__doc__ or cls.__name__  # or one is made up, from the signature
    return dataclass(slots=True, eq=False, repr=False)(cls)
