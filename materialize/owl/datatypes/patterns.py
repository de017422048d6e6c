"""The regular expressions of XML Schema and XPath, as Python's."""

import re
from functools import lru_cache

_FLAGS = {"s": re.DOTALL, "m": re.MULTILINE, "i": re.IGNORECASE, "x": re.VERBOSE}


@lru_cache(maxsize=1024)
def schema_pattern(pattern: str) -> re.Pattern[str] | None:
    """The value of an xsd:pattern facet, which must match a whole string. None if it is invalid."""
    return _compile(pattern, 0, xpath=False)


@lru_cache(maxsize=1024)
def xpath_pattern(pattern: str, flags: str = "") -> re.Pattern[str] | None:
    """A pattern as `fn:matches` takes it. None if it is invalid."""
    if not set(flags) <= _FLAGS.keys():
        return None
    return _compile(pattern, sum(_FLAGS[flag] for flag in set(flags)), xpath=True)


def _compile(pattern: str, flags: int, *, xpath: bool) -> re.Pattern[str] | None:
    from elementpath.regex import RegexError, translate_pattern

    try:
        translated = translate_pattern(
            _bracket_escapes(pattern),
            flags,
            "1.1",
            back_references=xpath,
            lazy_quantifiers=xpath,
            anchors=xpath,
        )
        return re.compile(translated, flags)
    except (RegexError, re.error, OverflowError, RecursionError):
        return None


def _bracket_escapes(pattern: str) -> str:
    r"""Only inside brackets does the translator give \s and \w their meaning in XML Schema."""
    depth, tokens = 0, []
    for token in re.findall(r"\\.|.", pattern, re.DOTALL):
        depth += (token == "[") - (token == "]")
        tokens.append(f"[{token}]" if depth == 0 and token.lower() in (r"\s", r"\w") else token)
    return "".join(tokens)
