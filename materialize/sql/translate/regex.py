"""XPath's regular expressions, in the syntax that PostgreSQL, RE2 and Python read alike.

The engines disagree on what a class holds and on case, so each class is spelled out as ranges.
"""

import re
from functools import cache, lru_cache

from materialize.owl.datatypes.patterns import xpath_pattern
from materialize.sql.algebra import Unsupported

_ESCAPE = r"\\[pP]\{[^}]*\}|\\."
_CLASS = rf"\[(?:{_ESCAPE}|[^\[\]\\])*"
_TOKEN = rf"(?s){_CLASS}(?:{_CLASS}\])?\]|{_ESCAPE}|\{{[\d,]+\}}|\(\?:|."
_STRUCTURE = r"[()|*+?^$]|\{[\d,]+\}|\(\?:"
_SURROGATES = range(0xD800, 0xE000)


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
    compiled = xpath_pattern(f"(?:{token})+", flags) or xpath_pattern(f"({token})+", flags)
    if compiled is None:
        raise Unsupported(f"{token} in a regular expression")
    runs = (match[0] for part in _letters() for match in compiled.finditer(part))
    ranges = "".join(_escaped(run[0]) + (run[1:] and f"-{_escaped(run[-1])}") for run in runs)
    if not ranges:
        raise Unsupported(f"{token} in a regular expression")
    return f"[{ranges}]"


@cache
def _letters() -> list[str]:
    spans = range(1, _SURROGATES.start), range(_SURROGATES.stop, 0x110000)
    return ["".join(map(chr, span)) for span in spans]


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
