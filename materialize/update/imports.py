"""Keeps the list of missing imports true while the imports and the ontologies come and go."""

from collections.abc import Iterable
from dataclasses import replace

from materialize import vocabulary as names
from materialize.read._terms import IRI, Terms
from materialize.read.dataset import Dataset
from materialize.read.iris import without_separator
from materialize.read.reader import BUILT_IN_ONTOLOGIES, describe_import
from materialize.read.spelling import iri_of
from materialize.update._index import Index
from materialize.vocabulary import Term

_Quads = Iterable[tuple[Term, Term, Term, Term]]

_NOT_FOLLOWED = "a SPARQL update imports it, and reads no files. Add its file"


def loaded(terms: Terms, stated: Index) -> list[str]:
    """The ontologies that were read, or were imported and so looked for."""
    ontologies = [quad[0] for quad in stated.incoming(names.OWL_ONTOLOGY, names.RDF_TYPE)]
    linked = [
        quad[2]
        for ontology in ontologies
        for predicate in (names.OWL_VERSION_IRI, names.OWL_IMPORTS)
        for quad in stated.outgoing(ontology, predicate)
    ]
    return _iris(terms, ontologies + linked)


def unfollowed(terms: Terms, stated: Index, quads: _Quads) -> list[tuple[str, str]]:
    """The omissions that arise if these quads are added as they are."""
    quads = list(quads)
    imported = _iris(terms, (o for _, p, o, _ in quads if p == names.OWL_IMPORTS))
    if not imported:
        return []
    known = {*map(without_separator, loaded(terms, stated) + _iris(terms, _defined(quads)))}
    missing = (iri for iri in imported if without_separator(iri) not in known | BUILT_IN_ONTOLOGIES)
    return [(describe_import(iri), _NOT_FOLLOWED) for iri in missing]


def without_settled_imports(
    dataset: Dataset, stated: Index, added: _Quads, removed: _Quads
) -> Dataset:
    """An import is no longer missing once its ontology is added, or nothing imports it."""
    if not dataset.omissions:
        return dataset
    dropped = (o for _, p, o, _ in removed if p == names.OWL_IMPORTS and not stated.incoming(o, p))
    iris = _iris(dataset.terms, [*dropped, *_defined(list(added))])
    settled = {describe_import(without_separator(i) + end) for i in iris for end in ("", "#", "/")}
    return replace(
        dataset,
        omissions=[(what, why) for what, why in dataset.omissions if what not in settled],
        warnings=[warning for warning in dataset.warnings if warning.split(" ")[0] not in settled],
    )


def _defined(quads: list[tuple[Term, Term, Term, Term]]) -> set[Term]:
    """OWL 1 types an imported IRI as an ontology too, which does not define it."""
    declared = {s for s, p, o, _ in quads if (p, o) == (names.RDF_TYPE, names.OWL_ONTOLOGY)}
    declared -= {o for _, p, o, _ in quads if p == names.OWL_IMPORTS}
    return declared | {o for _, p, o, _ in quads if p == names.OWL_VERSION_IRI}


def _iris(terms: Terms, candidates: Iterable[Term]) -> list[str]:
    return [iri_of(terms[term]) for term in candidates if terms.kind(term) == IRI]
