"""OASIS XML catalogs, with which Protégé and ROBOT map an import's IRI to a file."""

from dataclasses import dataclass, field
from pathlib import Path

from materialize.read import safe_xml
from materialize.read.encodings import recode
from materialize.read.faults import Fault
from materialize.read.inputs import file_input
from materialize.read.iris import local_path, resolve, without_separator
from materialize.read.streams import as_stream

_XML_BASE = "http://www.w3.org/XML/1998/namespace base"
_ENTRIES = {"uri": ("name", "uri"), "system": ("systemId", "uri")}
_REWRITES = {
    "rewriteURI": ("uriStartString", "rewritePrefix"),
    "rewriteSystem": ("systemIdStartString", "rewritePrefix"),
}


@dataclass
class Catalog:
    entries: list[tuple[str, str]] = field(default_factory=list)
    rewrites: list[tuple[str, str]] = field(default_factory=list)

    def targets(self, iri: str) -> list[str]:
        """The IRIs that this one is mapped to, best first."""
        wanted = without_separator(iri)
        rewrites = sorted(self.rewrites, key=lambda rewrite: -len(rewrite[0]))
        return [target for name, target in self.entries if without_separator(name) == wanted] + [
            prefix + iri.removeprefix(start) for start, prefix in rewrites if iri.startswith(start)
        ]


def read_catalog(path: Path) -> Catalog:
    """Read a catalog, and the local ones that it names with `nextCatalog`."""
    catalog, paths = Catalog(), [path.resolve()]
    for position, current in enumerate(paths):
        try:
            following = _read_file(current if position else path, catalog)
        except Fault as fault:
            raise fault.in_document(str(current)) from None
        paths += [p for p in dict.fromkeys(following) if p not in paths]
    return catalog


def _read_file(path: Path, catalog: Catalog) -> list[Path]:
    source = file_input(path)
    bases = [source.base]
    following: list[Path] = []

    def start(element: str, attributes: dict[str, str]) -> None:
        element = element.rpartition(" ")[2]
        if len(bases) == 1 and element != "catalog":
            raise Fault(None, "this is not an XML catalog. Name one such as catalog-v001.xml")
        bases.append(resolve(bases[-1], attributes.get(_XML_BASE, "")))
        for kinds, mappings in ((_ENTRIES, catalog.entries), (_REWRITES, catalog.rewrites)):
            if element in kinds and attributes.keys() >= set(kinds[element]):
                name, target = (attributes[key] for key in kinds[element])
                mappings.append((name, resolve(bases[-1], target.replace("\\", "/"))))
        if element == "nextCatalog":
            other = local_path(resolve(bases[-1], attributes.get("catalog", "")))
            if other and other.is_file():
                following.append(other.resolve())

    def end(_: str) -> None:
        bases.pop()

    parser = safe_xml.create_parser(source.name)
    parser.NotStandaloneHandler = None  # catalogs often name their DTD, which has no entities
    safe_xml.parse(parser, as_stream(recode(source.chunks)), source.name, start, end)
    return following
