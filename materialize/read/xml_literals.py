"""The content of `rdf:parseType="Literal"`, in exclusive canonical XML without comments."""

from materialize.read.spelling import spell_literal
from materialize.vocabulary import RDF

_IN_TEXT = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#xD;"})
_IN_VALUE = str.maketrans(
    {"&": "&amp;", "<": "&lt;", '"': "&quot;", "\t": "&#x9;", "\n": "&#xA;", "\r": "&#xD;"}
)


class XmlLiteral:
    def __init__(self) -> None:
        self._parts: list[str] = []
        self._declared: dict[str, list[str]] = {"": [""]}  # by prefix, innermost last
        self._declared_by_element: list[list[str]] = []

    def text(self, text: str) -> None:
        self._parts.append(text.translate(_IN_TEXT))

    def start(self, name: str, namespace: str, attributes: list[tuple[str, str, str]]) -> None:
        """Open an element. An attribute is its name as written, its namespace and its value."""
        used = {_prefix(key): space for key, space, _ in attributes if ":" in key}
        used[_prefix(name)] = namespace
        used.pop("xml", None)
        new = sorted(p for p in used if self._declared.setdefault(p, [])[-1:] != [used[p]])
        for prefix in new:
            self._declared[prefix].append(used[prefix])
        self._declared_by_element.append(new)
        pairs = [(f"xmlns:{prefix}".rstrip(":"), used[prefix]) for prefix in new]
        pairs += [(key, value) for key, _, value in sorted(attributes, key=_attribute_order)]
        written = "".join(f' {key}="{value.translate(_IN_VALUE)}"' for key, value in pairs)
        self._parts.append(f"<{name}{written}>")

    def end(self, name: str) -> None:
        for prefix in self._declared_by_element.pop():
            self._declared[prefix].pop()
        self._parts.append(f"</{name}>")

    def spelling(self) -> str:
        return spell_literal("".join(self._parts), f"{RDF}XMLLiteral")


def _prefix(name: str) -> str:
    return name.rpartition(":")[0]


def _attribute_order(attribute: tuple[str, str, str]) -> tuple[str, str]:
    name, namespace, _ = attribute
    return namespace if ":" in name else "", name.rpartition(":")[2]
