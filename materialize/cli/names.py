"""Short names for IRIs, as the input's prefixes give them."""

from collections.abc import Mapping

from materialize.vocabulary import OWL, RDF, RDFS, XSD

_STANDARD = {"rdf": RDF, "rdfs": RDFS, "owl": OWL, "xsd": XSD}


class Names:
    def __init__(self, prefixes: Mapping[str, str]) -> None:
        known = {**_STANDARD, **prefixes}
        self._prefix_of = {iri: name for name, iri in reversed(known.items())}
        self._lengths = sorted({len(iri) for iri in self._prefix_of}, reverse=True)

    def short(self, iri: str) -> str:
        for length in self._lengths:
            prefix, local = self._prefix_of.get(iri[:length]), iri[length:]
            if prefix is not None and not any(mark in local for mark in "/#? "):
                return f"{prefix}:{local}"
        return f"<{iri}>"
