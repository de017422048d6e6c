"""What a person sees. Text from the input is never left to act on the terminal."""

import codecs
import io
import re
import sys
from contextlib import suppress
from typing import IO

_CONTROLS = "\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069"


def printable(text: str) -> str:
    """Show control characters as escapes, but for tabs and line ends."""
    return re.sub(f"[{_CONTROLS}]|\r(?!\n)", _escape, text)


def one_line(text: str) -> str:
    return text if text.isprintable() else re.sub(f"[{_CONTROLS}\t\r\n]", _escape, text)


def _escape(match: re.Match[str]) -> str:
    return {"\n": "\\n", "\t": "\\t"}.get(match[0]) or f"\\u{ord(match[0]):04X}"


def say(message: str) -> None:
    """Write a line to standard error, if anyone is still reading it."""
    if sys.stderr is not None:
        with suppress(OSError):
            print(printable(message), file=sys.stderr, flush=True)


class Harmless(io.RawIOBase):
    """Passes UTF-8 on to a terminal through `printable`."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream
        self._decode = codecs.getincrementaldecoder("utf-8")().decode

    def write(self, data: bytes) -> int:  # type: ignore[override]
        self._stream.write(printable(self._decode(data)).encode())
        self._stream.flush()
        return len(data)
