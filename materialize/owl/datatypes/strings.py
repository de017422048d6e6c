"""The string datatypes, each inside the next, and how many strings of a length each one has."""

import re
import string
from collections.abc import Iterator
from functools import cache
from itertools import chain, product
from typing import TypeAlias

STRING_TYPES = ("language", "NCName", "Name", "NMTOKEN", "token", "normalizedString", "string")

_Ranges: TypeAlias = tuple[tuple[int, int], ...]
_CHARACTERS: _Ranges = ((0x1, 0xD7FF), (0xE000, 0xFFFD), (0x10000, 0x10FFFF))
_NAME_STARTS: _Ranges = (
    *((0x3A, 0x3A), (0x41, 0x5A), (0x5F, 0x5F), (0x61, 0x7A), (0xC0, 0xD6), (0xD8, 0xF6)),
    *((0xF8, 0x2FF), (0x370, 0x37D), (0x37F, 0x1FFF), (0x200C, 0x200D), (0x2070, 0x218F)),
    *((0x2C00, 0x2FEF), (0x3001, 0xD7FF), (0xF900, 0xFDCF), (0xFDF0, 0xFFFD), (0x10000, 0xEFFFF)),
)
_NAME_CHARACTERS: _Ranges = (
    *_NAME_STARTS,
    *((0x2D, 0x2E), (0x30, 0x39), (0xB7, 0xB7), (0x300, 0x36F), (0x203F, 0x2040)),
)
_LANGUAGE = "[a-zA-Z]{1,8}(?:-[a-zA-Z0-9]{1,8})*"
_TYPICAL_CHARACTERS = dict(zip(STRING_TYPES, "a_:1! \t", strict=True))


def is_xml_text(text: str) -> bool:
    return text.isprintable() or not re.search("[\x00\ud800-\udfff\ufffe\uffff]", text)


def narrowest_type(text: str) -> str:
    """The first of `STRING_TYPES` that has this string."""
    if "\t" in text or "\n" in text or "\r" in text:
        return "string"
    if " " in text:
        return "normalizedString" if "  " in f" {text} " else "token"
    if re.fullmatch(_LANGUAGE, text):
        return "language"
    starts, characters = _name_patterns(text.isascii())
    if not characters.fullmatch(text):
        return "token"
    if not starts.match(text):
        return "NMTOKEN"
    return "Name" if ":" in text else "NCName"


@cache
def _name_patterns(ascii_only: bool) -> tuple[re.Pattern[str], re.Pattern[str]]:
    # The patterns for all of Unicode take milliseconds to compile.
    def any_of(ranges: _Ranges) -> str:
        kept = [(low, high) for low, high in ranges if high < 128 or not ascii_only]
        return "[" + "".join(f"\\U{low:08x}-\\U{high:08x}" for low, high in kept) + "]"

    return re.compile(any_of(_NAME_STARTS)), re.compile(any_of(_NAME_CHARACTERS) + "+")


def count_strings(datatype: str, length: int) -> int:
    """How many strings of this length the datatype has."""
    characters, starts, names = map(_size, (_CHARACTERS, _NAME_STARTS, _NAME_CHARACTERS))
    if length == 0:
        return int(datatype in ("token", "normalizedString", "string"))
    counts: dict[str, int] = {
        "language": sum(52**n * _count_subtags(length - n) for n in range(1, min(length, 8) + 1)),
        "NCName": (starts - 1) * (names - 1) ** (length - 1),
        "Name": starts * names ** (length - 1),
        "NMTOKEN": names**length,
        "token": _count_tokens(length),
        "normalizedString": (characters - 3) ** length,
        "string": characters**length,
    }
    return counts[datatype]


def _size(ranges: _Ranges) -> int:
    return sum(high - low + 1 for low, high in ranges)


@cache
def _count_subtags(length: int) -> int:
    sizes = range(1, min(length - 1, 8) + 1)
    return sum(62**n * _count_subtags(length - n - 1) for n in sizes) if length else 1


def _count_tokens(length: int) -> int:
    # A token is a shorter one, perhaps a space, and a character that is not white space.
    shorter, count = 0, _size(_CHARACTERS) - 4
    for _ in range(length - 1):
        shorter, count = count, (count + shorter) * (_size(_CHARACTERS) - 4)
    return count


def all_strings(length: int, first: str = "a") -> Iterator[str]:
    """Every string of this length, starting with those that are mostly the given character."""
    if length == 0:
        return iter([""])
    codes = chain.from_iterable(range(low, high + 1) for low, high in _CHARACTERS)
    alphabet = [first, *filter(first.__ne__, map(chr, codes))]
    return map("".join, product(alphabet, repeat=length))


def strings_whose_narrowest_type_is(datatype: str, length: int) -> Iterator[str]:
    if datatype == "language":
        return _language_tags(length, string.ascii_letters)
    candidates = all_strings(length, _TYPICAL_CHARACTERS[datatype])
    return (text for text in candidates if narrowest_type(text) == datatype)


def _language_tags(length: int, alphabet: str) -> Iterator[str]:
    for size in range(1, min(length, 8) + 1):
        subtags = map("".join, product(alphabet, repeat=size))
        if size == length:
            yield from subtags
        elif size < length - 1:
            for subtag in subtags:
                tails = _language_tags(length - size - 1, string.ascii_letters + string.digits)
                yield from (f"{subtag}-{tail}" for tail in tails)
