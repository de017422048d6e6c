"""From OBO identifiers and tags to IRIs."""

from materialize.read.owl_syntax.context import STANDARD_PREFIXES, Context
from materialize.read.owl_syntax.obo.stanzas import Stanza
from materialize.vocabulary import OWL, RDFS, Term

OBO = "http://purl.obolibrary.org/obo/"
OBO_IN_OWL = "http://www.geneontology.org/formats/oboInOwl#"

_SCHEMES = ("http:", "https:", "ftp:", "file:", "urn:")

# Any other tag is its own name in the oboInOwl namespace.
_PROPERTY_OF_TAG = {
    "name": RDFS + "label",
    "comment": RDFS + "comment",
    "remark": RDFS + "comment",
    "is_obsolete": OWL + "deprecated",
    "def": OBO + "IAO_0000115",
    "obsolescence_reason": OBO + "IAO_0000231",
    "expand_expression_to": OBO + "IAO_0000424",
    "expand_assertion_to": OBO + "IAO_0000425",
    "is_anti_symmetric": OBO + "IAO_0000427",
    "replaced_by": OBO + "IAO_0100001",
    "alt_id": OBO_IN_OWL + "hasAlternativeId",
    "format-version": OBO_IN_OWL + "hasOBOFormatVersion",
    "namespace": OBO_IN_OWL + "hasOBONamespace",
    "subset": OBO_IN_OWL + "inSubset",
    "xref": OBO_IN_OWL + "hasDbXref",
    "has_synonym_type": OBO_IN_OWL + "hasSynonymType",
    "scope": OBO_IN_OWL + "hasScope",
    "subsetdef": OBO_IN_OWL + "SubsetProperty",
    "synonymtypedef": OBO_IN_OWL + "SynonymTypeProperty",
    "EXACT": OBO_IN_OWL + "hasExactSynonym",
    "BROAD": OBO_IN_OWL + "hasBroadSynonym",
    "NARROW": OBO_IN_OWL + "hasNarrowSynonym",
    "RELATED": OBO_IN_OWL + "hasRelatedSynonym",
}


class Identifiers:
    def __init__(self, header: Stanza, context: Context) -> None:
        self._context = context
        self._ontology = header.text("ontology")
        self._version = header.text("data-version")
        self._idspaces = dict(STANDARD_PREFIXES)
        self._shorthands: dict[str, str] = {}
        self._terms: dict[str, Term] = {}
        self._properties: dict[str, Term] = {}

    def declare_idspace(self, prefix: str, namespace: str) -> None:
        self._idspaces[prefix] = namespace
        self._context.declare_prefix(prefix, namespace)

    def declare_shorthand(self, relation: str, xrefs: list[str]) -> None:
        """An unprefixed relation takes the IRI of a cross-reference, if possible RO's or BFO's."""
        prefixed = [xref for xref in xrefs if ":" in xref]
        preferred = [xref for xref in prefixed if xref.startswith(("RO:", "BFO:"))]
        if prefixed and ":" not in relation:
            self._shorthands[relation] = (preferred or prefixed)[0]

    def is_shorthand(self, relation: str) -> bool:
        return relation in self._shorthands

    def ontology_iris(self) -> list[Term]:
        """The ontology's IRI and its version's, as far as it has them."""
        name = self._ontology
        if not name:
            return []
        if name.startswith(_SCHEMES):
            return [self._context.iri(name)]
        iris = [f"{OBO}{name}.owl"]
        if self._version:
            iris.append(f"{OBO}{name}/{_encode(self._version)}/{name}.owl")
        return [self._context.iri(iri) for iri in iris]

    def imported(self, reference: str) -> Term:
        """An import is an IRI, a file beside this one, or the name of an OBO Library ontology."""
        if ":" in reference or "." in reference:
            return self._context.relative(reference)
        return self._context.iri(f"{OBO}{reference}.owl")

    def term(self, identifier: str) -> Term:
        if identifier not in self._terms:
            self._terms[identifier] = self._context.iri(self.iri(identifier))
        return self._terms[identifier]

    def iri(self, identifier: str) -> str:
        identifier = self._shorthands.get(identifier, identifier)
        if identifier.startswith(_SCHEMES):
            return identifier
        prefix, colon, local = identifier.partition(":")
        if not colon:
            own = self._ontology or "TEMP"
            return f"{own if own.startswith(_SCHEMES) else OBO + own}#{_encode(identifier)}"
        if prefix in self._idspaces:
            return self._idspaces[prefix] + _encode(local)
        return f"{OBO}{prefix}{'_#' if '_' in local else '_'}{_encode(local)}"

    def property(self, tag: str) -> Term:
        """The annotation property for a tag, a qualifier's name or a synonym's scope."""
        if tag not in self._properties:
            iri = self.iri(tag) if ":" in tag else _PROPERTY_OF_TAG.get(tag, OBO_IN_OWL + tag)
            self._properties[tag] = self._context.iri(iri)
        return self._properties[tag]


def _encode(text: str) -> str:
    return text.replace(" ", "%20")
