"""Three-valued answers."""

from collections.abc import Iterable
from typing import TypeAlias

from materialize.errors import IncompleteError
from materialize.owl.axioms import Unused

Verdict: TypeAlias = bool | str
"""Yes, no, or the reason why neither is certain."""


def every(verdicts: Iterable[Verdict], *, refutable: bool = True) -> Verdict:
    """The conjunction. Unless a "no" may still come, the first doubt settles it."""
    result: Verdict = True
    for verdict in verdicts:
        if verdict is False or (verdict is not True and not refutable):
            return verdict
        if result is True:
            result = verdict
    return result


def settled(verdict: Verdict) -> bool:
    if isinstance(verdict, str):
        raise IncompleteError(f"cannot decide whether {verdict}")
    return verdict


def about(statement: str, verdict: Verdict) -> Verdict:
    """The verdict, with a doubt saying what it is about."""
    return f"“{statement}” follows: {verdict}" if isinstance(verdict, str) else verdict


def not_used(unused: Unused) -> str:
    return f"“{unused.axiom}” was not fully used ({unused.reason})"
