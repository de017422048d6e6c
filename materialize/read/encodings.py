"""From the encoding that a document marks or declares to UTF-8."""

import codecs
import re

from materialize.read._checks import count_lines
from materialize.read.faults import Fault
from materialize.read.streams import Chunks, peek, skip

_MARKS = {  # the longer first, as UTF-32's mark starts with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ZEROS_OF_ASCII = {
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
}


def recode(chunks: Chunks) -> Chunks:
    """The document without a byte-order mark, and in UTF-8 if it says that it is in another."""
    head, chunks = peek(chunks)
    if head.startswith(codecs.BOM_UTF8):
        return skip(len(codecs.BOM_UTF8), chunks)
    encoding = _marked(head) or _declared(head)
    if not encoding:
        return chunks
    remedy = f"the text is not valid {encoding.upper()}. Save the file as UTF-8"
    return _decoded(chunks, encoding, remedy)


def valid_utf8(chunks: Chunks) -> Chunks:
    remedy = "the text is not UTF-8, but perhaps Latin-1 or Windows-1252. Save it as UTF-8"
    return _decoded(chunks, "utf-8", remedy)


def _marked(head: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    return _ZEROS_OF_ASCII.get(tuple(byte == 0 for byte in head[:4]))  # type: ignore[arg-type]


def _declared(head: bytes) -> str | None:
    if not head.lstrip().startswith(b"<?xml"):
        return None
    match = re.match(rb"""\s*<\?xml[^>]{0,200}\sencoding\s*=\s*["']([\w.:-]+)""", head)
    if not match:
        return None
    name = match[1].decode()
    try:
        readable = b"<?xml".decode(name, "replace") == "<?xml"
    except (LookupError, UnicodeError):
        raise Fault(1, f"the encoding {name} is not known. Save the file as UTF-8") from None
    # A declaration of UTF-16 that reads as ASCII was left behind by a conversion to UTF-8.
    return name if readable and codecs.lookup(name).name not in ("utf-8", "ascii") else None


def _decoded(chunks: Chunks, encoding: str, message: str) -> Chunks:
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    try:
        for chunk in chunks:
            if not (encoding == "utf-8" and chunk.isascii() and not decoder.getstate()[0]):
                chunk = decoder.decode(chunk).encode("utf-8")
            line += count_lines(chunk)
            yield chunk
    except UnicodeDecodeError as error:
        raise Fault(line + error.object.count(b"\n", 0, error.start), message) from None
    except UnicodeError:
        raise Fault(line, message) from None
    if decoder.getstate()[0]:
        raise Fault(line, "the file ends inside a character, so it is truncated. Save it again")
