"""XPath's regular expressions, in the syntax that PostgreSQL, RE2 and Python read alike.

The engines disagree on what a class holds and on case, so each class is spelled out as ranges.
"""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import groupby, pairwise

from materialize.owl.datatypes.patterns import xpath_pattern
from materialize.sql.algebra import Unsupported

_ESCAPE = r"\\[pP]\{[^}]*\}|\\."
_CLASS = rf"\[(?:{_ESCAPE}|[^\[\]\\])*"
_TOKEN = rf"(?s){_CLASS}(?:{_CLASS}\])?\]|{_ESCAPE}|\{{[\d,]+\}}|\(\?:|."
_STRUCTURE = r"[()|*+?^$]|\{[\d,]+\}|\(\?:"
_SURROGATES = range(0xD800, 0xE000)
_END = 0x110000


def portable_pattern(pattern: str, flags: str, *, replacing: bool = False) -> str | None:
    """None if it is invalid."""
    if "q" in flags:
        pattern, flags = re.sub(r"[][\\|.?*+(){}^$-]", r"\\\g<0>", pattern), flags.replace("q", "")
    if (compiled := xpath_pattern(pattern, flags)) is None:
        return None
    tokens = re.findall(_TOKEN, pattern)
    if "x" in flags:
        tokens = [token for token in tokens if not token.isspace()]
    if "m" in flags and {"^", "$"}.intersection(tokens):
        raise Unsupported("the flag m of a regular expression")
    if any(re.fullmatch(r"\\\d", token) for token in tokens):
        raise Unsupported("a back-reference in a regular expression")
    structure = "".join(token if re.fullmatch(_STRUCTURE, token) else "x" for token in tokens)
    if replacing and (re.search(r"\||[*+?}]\?", structure) or compiled.search("")):
        # The engines would choose different matches.
        raise Unsupported("REPLACE with |, a reluctant quantifier or an empty match")
    flags = "".join(set(flags) & set("is"))
    return "".join(t if re.fullmatch(_STRUCTURE, t) else _one_letter(t, flags) for t in tokens)


@lru_cache(maxsize=1024)
def _one_letter(token: str, flags: str) -> str:
    if len(token) == 1 and token != "." and ("i" not in flags or token.lower() == token.upper()):
        return _escaped(token)
    compiled = xpath_pattern(f"[{token}]" if token.lower() == r"\d" else token, flags)
    ranges = "".join(_ranges(compiled, "i" in flags)) if compiled else ""
    if not ranges:
        raise Unsupported(f"{token} in a regular expression")
    return f"[{ranges}]"


def _ranges(letter: re.Pattern[str], ignores_case: bool) -> Iterator[str]:
    """A range can end only next to a letter that the pattern names, or one that has a case."""
    named = {*range(1, 256), *map(ord, letter.pattern), *(_cased() if ignores_case else ())}
    cuts = {*named, *(point + 1 for point in named), _SURROGATES.start, _SURROGATES.stop, _END}

    def matches(span: tuple[int, int]) -> bool:
        return span[0] not in _SURROGATES and bool(letter.fullmatch(chr(span[0])))

    for matched, group in groupby(pairwise(sorted(cuts - {0})), matches):
        if matched:
            spans = list(group)
            first, last = chr(spans[0][0]), chr(spans[-1][1] - 1)
            yield _escaped(first) + (f"-{_escaped(last)}" if last != first else "")


@cache
def _cased() -> list[int]:
    return [point for point in range(0x20000) if chr(point).lower() != chr(point).upper()]


def _escaped(letter: str) -> str:
    return f"\\{letter}" if letter in r"\^$.|?*+()[]{}-&~" else letter


def portable_replacement(replacement: str, groups: int) -> str | None:
    """`$1` becomes `\\1`. None if it is invalid."""
    parts = []
    for token in re.findall(r"(?s)\\[\\$]|\$\d|.", replacement):
        if token in ("\\", "$"):
            return None
        if token == "$0":
            raise Unsupported("$0 in REPLACE")
        if token[0] == "$":
            parts.append(f"\\{token[1]}" if int(token[1]) <= groups else "")
        else:
            parts.append("$" if token == r"\$" else token)
    return "".join(parts)
