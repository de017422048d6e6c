"""Names as the input has them: triples written with its prefixes, and terms with its labels."""

import re
from collections.abc import Callable, Mapping
from functools import cache

import pyoxigraph

from materialize import vocabulary as v
from materialize.errors import InputError
from materialize.explain.statements import Statements
from materialize.owl.render import Renderer
from materialize.read._terms import STRING
from materialize.read.dataset import Dataset
from materialize.read.owl_syntax.context import STANDARD_PREFIXES
from materialize.read.spelling import spell_iri, split_literal
from materialize.store.oxigraph import spell_node
from materialize.vocabulary import Term

_LABELS = (f"<{v.RDFS}label>", "<http://www.w3.org/2004/02/skos/core#prefLabel>")
_SHOWN_CHARACTERS = 80


def parse_triple(text: str, prefixes: Mapping[str, str]) -> tuple[str, str, str]:
    """The spellings in one triple of Turtle. A blank node keeps its label."""
    header = "".join(
        f"@prefix {name}: {spell_iri(iri)} .\n"
        for name, iri in {**STANDARD_PREFIXES, **prefixes}.items()
        if f"{name}:" in text
    )
    document = f"{header}{text.strip().removesuffix('.')}\n.".encode(errors="replace")
    try:
        triples = list(pyoxigraph.parse(document, pyoxigraph.RdfFormat.TURTLE, lenient=True))
        cause = "" if len(triples) == 1 else f"this is {len(triples)} triples"
    except SyntaxError as error:
        cause = re.sub(r"^Parser error .*?: ", "", error.msg).rstrip(".")
    if cause:
        raise InputError(
            f"the triple {text!r}: {cause}. Write one subject, predicate and object as in Turtle, "
            "with the input's prefixes or as <IRI>."
        )
    subject, predicate, object = map(spell_node, triples[0].triple)
    return subject, predicate, object


def label_of(statements: Statements, spelling: str) -> str:
    """Its rdfs:label or else its skos:prefLabel, in English or no language if there is a choice."""
    terms, index = statements.dataset.terms, statements.index
    predicates = [terms.find(predicate) for predicate in _LABELS]
    labels = []
    for _, predicate, object in map(index.__getitem__, index.outgoing(terms.find(spelling))):
        if predicate in predicates and terms.kind(object) == STRING:
            text, _, language = split_literal(terms[object])
            is_foreign = (language or "en").partition("-")[0] != "en"
            labels.append((is_foreign, predicates.index(predicate), text))
    return min(labels)[2] if labels else ""


class Labelling(Renderer):
    """Puts its label after a name, unless the name says as much."""

    def __init__(self, dataset: Dataset, label: Callable[[str], str]) -> None:
        super().__init__(dataset)
        self._label = cache(lambda term: label(dataset.terms[term]))

    def term(self, term: Term) -> str:
        name, label = super().term(term), self._label(term)
        if not label or _letters(label) == _letters(re.split("[:/#]", name)[-1]):
            return name
        shown = label[:_SHOWN_CHARACTERS] + "…" * (len(label) > _SHOWN_CHARACTERS)
        return f"{name} {shown!r}"


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text)).casefold()
