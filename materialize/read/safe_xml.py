"""XML that cannot read other files, reach the network, or grow without bound.

`read_prolog` checks the declarations of every XML document before any parser sees its content.
`parse` is expat, with the same guards, for the syntaxes that need no kernel.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import BinaryIO, NoReturn
from xml.parsers import expat

from materialize.errors import InputError
from materialize.limits import MAX_ENTITIES, MAX_ENTITY_BYTES, MAX_ENTITY_NESTING, MAX_NESTING

_PREDEFINED = {"lt": "<", "gt": ">", "amp": "&", "apos": "'", "quot": '"'}

_CUT_SHORT = ("no element found", "unclosed token", "unclosed CDATA section", "partial character")
_EXPAND_FIRST = "Expand it first, as with xmllint --noent --dtdattr"


@dataclass(frozen=True)
class Prolog:
    """What an XML document says up to the end of its first tag."""

    root: str
    """The name of the root element, with its prefix."""
    namespaces: dict[str, str]
    entities: dict[str, str]
    """The expanded text of each entity that stands for plain text."""
    size: int
    """The number of bytes before the root element."""


class _RootFound(Exception):
    pass


def read_prolog(head: bytes, name: str) -> Prolog:
    """Read the declarations and the root tag from the first bytes of a document in UTF-8."""
    parser, entities = _guarded_parser(name, None)

    def stop(root: str, attributes: dict[str, str]) -> NoReturn:
        namespaces = {
            key.partition(":")[2]: value
            for key, value in attributes.items()
            if key.partition(":")[0] == "xmlns"
        }
        raise _RootFound(Prolog(root, namespaces, _PREDEFINED | entities, parser.CurrentByteIndex))

    def refuse_default(_: str, attribute: str, __: str, default: str | None, ___: int) -> None:
        if default is not None:
            _refuse(name, parser, f"the DTD gives {attribute} a default value. {_EXPAND_FIRST}")

    parser.StartElementHandler = stop
    parser.AttlistDeclHandler = refuse_default
    try:
        parser.Parse(head, True)
    except _RootFound as found:
        prolog: Prolog = found.args[0]
    except expat.ExpatError as error:
        raise _malformed(name, error) from None
    return prolog


def create_parser(name: str) -> expat.XMLParserType:
    """A guarded parser of UTF-8, for `parse`. It reports a name as `namespace local`."""
    parser, _ = _guarded_parser(name, " ")

    def refuse_entity(entity: str | None, *_: object) -> NoReturn:
        entity = (entity or "").rpartition("\f")[2]
        _refuse(name, parser, f"the entity &{entity}; is external, so not read. {_EXPAND_FIRST}")

    def refuse_dtd() -> NoReturn:
        # Expat would drop the entities of such a DTD from attribute values without a word.
        _refuse(name, parser, f"a part of the DTD is external, so not read. {_EXPAND_FIRST}")

    parser.ExternalEntityRefHandler = refuse_entity
    parser.NotStandaloneHandler = refuse_dtd
    parser.buffer_text = True
    return parser


def parse(
    parser: expat.XMLParserType,
    stream: BinaryIO,
    name: str,
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None],
) -> None:
    """Call `start` and `end` for each element. Other handlers may be set on the parser."""
    depth = 0

    def enter(element: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > MAX_NESTING:
            _refuse(name, parser, f"elements nest over {MAX_NESTING:,} deep. Flatten them")
        start(element, attributes)

    def leave(element: str) -> None:
        nonlocal depth
        depth -= 1
        end(element)

    parser.StartElementHandler, parser.EndElementHandler = enter, leave
    try:
        while chunk := stream.read(1 << 20):
            parser.Parse(chunk)
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        raise _malformed(name, error) from None


def _guarded_parser(name: str, separator: str | None) -> tuple[expat.XMLParserType, dict[str, str]]:
    parser = expat.ParserCreate("utf-8", separator)
    declared: dict[str, str] = {}
    expanded: dict[str, str] = {}

    def declare(entity: str, is_parameter: bool, text: str | None, *_: object) -> None:
        if text is not None and not is_parameter:
            declared[entity] = text
        if len(declared) > MAX_ENTITIES:
            _refuse(name, parser, f"over {MAX_ENTITIES:,} entities are declared. Use fewer")

    def expand() -> None:
        try:
            expanded.update(_Entities(declared).expand_all())
        except OverflowError as error:
            _refuse(name, parser, f"{error}. Write their text in place")

    parser.EntityDeclHandler = declare
    parser.EndDoctypeDeclHandler = expand
    return parser, expanded


class _Entities:
    """Expands entities that refer to each other, within the limits."""

    def __init__(self, declared: dict[str, str]) -> None:
        self.declared = declared
        self.expanded: dict[str, str | None] = dict(_PREDEFINED)
        self.size = 0

    def expand_all(self) -> dict[str, str]:
        texts = {entity: self._expand(entity, 1) for entity in self.declared}
        return {entity: text for entity, text in texts.items() if text is not None}

    def _expand(self, entity: str, depth: int) -> str | None:
        """The plain text of an entity, or None if it holds markup or is not declared here."""
        if entity in self.expanded or entity not in self.declared:
            return self.expanded.get(entity)
        if depth > MAX_ENTITY_NESTING:
            raise OverflowError(f"entities are circular or nest over {MAX_ENTITY_NESTING} deep")
        parts: list[str | None] = []
        for position, part in enumerate(re.split(r"&([^&;]+);", self.declared[entity])):
            if position % 2 == 0:
                parts.append(None if "<" in part else part)
            else:
                parts.append(_character(part) or self._expand(part, depth + 1))
        self.size += sum(len(part) for part in parts if part)
        if self.size > MAX_ENTITY_BYTES:
            raise OverflowError(f"entities expand to over {MAX_ENTITY_BYTES >> 20} MiB")
        self.expanded[entity] = None if None in parts else "".join(filter(None, parts))
        return self.expanded[entity]


def _character(reference: str) -> str | None:
    match = re.fullmatch(r"#(?:x([0-9a-fA-F]{1,8})|([0-9]{1,8}))", reference)
    code = (int(match[1], 16) if match[1] else int(match[2])) if match else 0
    return chr(code) if 0 < code < 0xD800 or 0xE000 <= code <= 0x10FFFF else None


def _refuse(name: str, parser: expat.XMLParserType, message: str) -> NoReturn:
    raise InputError(f"{name}:{parser.CurrentLineNumber}: {message}.")


def _malformed(name: str, error: expat.ExpatError) -> InputError:
    cause = expat.ErrorString(error.code)
    if cause in _CUT_SHORT:
        message = "the XML ends early, so the file is truncated. Download or save it again"
    elif "amplification" in cause:
        message = "entity references expand far beyond the file's size. Write their text in place"
    else:
        message = f"the XML is not well formed ({cause}). Correct it there"
    return InputError(f"{name}:{error.lineno}: {message}.")
