"""What can be told from the form of a template: which strings it makes, and from which values."""

import re
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import unquote

from materialize.sql.naturals import CANONICAL, Type, is_natural

FIRST_SAFE = 0xA0
"""From this code point on, characters may stand in an IRI as they are."""

_UNSAFE = re.compile(r"[^-A-Za-z0-9._~]")
_LETTERS = {
    Type.INTEGER: "0123456789-",
    Type.DECIMAL: "0123456789-.",
    Type.DATE: "0123456789-",
    Type.UUID: "0123456789abcdef-",
    Type.BINARY: "0123456789ABCDEF",
}
_FIXED_WIDTH = (Type.DATE, Type.UUID)


class Template(NamedTuple):
    fragments: tuple[str, ...]
    """The text before, between and after the slots."""
    slots: tuple[Type, ...]
    escapes: bool = False
    """Whether values are percent-encoded, as they are in an IRI."""

    def fill(self, values: list[str]) -> str:
        if self.escapes:
            values = [percent_encode(value) for value in values]
        return self.fragments[0] + "".join(map(str.__add__, values, self.fragments[1:]))

    def allows(self, slot: Type, letter: str) -> bool:
        if slot in _LETTERS:
            return letter in _LETTERS[slot]
        return not self.escapes or letter == "%" or percent_encode(letter) == letter

    def needs_escaping(self, slot: Type) -> bool:
        return self.escapes and slot not in _LETTERS


def whole(type_: Type) -> Template:
    """The template that is one value and nothing else."""
    return Template(("", ""), (type_,))


def percent_encode(text: str) -> str:
    def encode(match: re.Match[str]) -> str:
        if ord(match[0]) >= FIRST_SAFE:
            return match[0]
        return "".join(f"%{byte:02X}" for byte in match[0].encode())

    return _UNSAFE.sub(encode, text)


@lru_cache(maxsize=4096)
def is_injective(template: Template) -> bool:
    """Whether different values give different strings, so that the values can stand for them.

    Slots are read off from both ends. The last one left takes what remains.
    """

    def ends_at(slot: Type, fragment: str, sign: str) -> bool:
        foreign = (c in sign or not template.allows(slot, c) for c in fragment)
        return slot in _FIXED_WIDTH or any(foreign)

    slots, fragments = template.slots, template.fragments
    first, last = 0, len(slots) - 1
    while first < last:
        leading_sign = "-" if slots[first] in (Type.INTEGER, Type.DECIMAL) else ""
        if ends_at(slots[first], fragments[first + 1], leading_sign):
            first += 1
        elif ends_at(slots[last], fragments[last], ""):
            last -= 1
        else:
            return False
    return True


@lru_cache(maxsize=65536)
def may_overlap(one: Template, other: Template) -> bool:
    """Whether the two could give the same string, by a search of the product of their automata."""
    if not (
        one.fragments[0].startswith(other.fragments[0])
        or other.fragments[0].startswith(one.fragments[0])
    ):
        return False
    left, right = _tokens(one), _tokens(other)
    pending, seen = [(0, 0)], set()
    while pending:
        if (state := pending.pop()) in seen:
            continue
        seen.add(state)
        i, j = state
        a, b = left[i], right[j]
        if isinstance(a, Type) or (a and isinstance(b, Type) and other.allows(b, a)):
            pending.append((i + 1, j))
        if isinstance(b, Type) or (b and isinstance(a, Type) and one.allows(a, b)):
            pending.append((i, j + 1))
        if a == b and isinstance(a, str):
            if not a:
                return True
            pending.append((i + 1, j + 1))
    return False


def _tokens(template: Template) -> list[str | Type]:
    """Letters and slots, and an empty string for the end."""
    tokens: list[str | Type] = list(template.fragments[0])
    for slot, fragment in zip(template.slots, template.fragments[1:], strict=True):
        tokens += [slot, *fragment]
    return [*tokens, ""]


@lru_cache(maxsize=65536)
def values_for(template: Template, text: str) -> tuple[str, ...] | None:
    """The lexical forms from which an injective template makes this text, if there are any."""
    pattern = re.escape(template.fragments[0])
    for slot, fragment in zip(template.slots, template.fragments[1:], strict=True):
        encoded = template.needs_escaping(slot)
        form = r"[-A-Za-z0-9._~%\xa0-\U0010ffff]*" if encoded else CANONICAL[slot]
        pattern += f"({form}){re.escape(fragment)}"
    if not (match := re.fullmatch(pattern, text)):
        return None
    values = [unquote(value) if template.escapes else value for value in match.groups()]
    natural = all(map(is_natural, values, template.slots))
    return tuple(values) if natural and template.fill(values) == text else None
