"""Term numbers for the parts of terms that another library has already parsed."""

import re
from collections.abc import Hashable

from materialize.read._terms import Terms
from materialize.read.faults import Fault, excerpt
from materialize.read.spelling import spell_iri, spell_literal
from materialize.vocabulary import Term


class Numbering:
    """Numbers the terms of one document, whose blank nodes are its own."""

    def __init__(self, terms: Terms) -> None:
        self.blanks: dict[Hashable, Term] = {}
        self._terms = terms
        self._iris: dict[str, Term] = {}

    def iri(self, iri: str) -> Term:
        return self._iris.get(iri) or self._iris.setdefault(iri, self._intern(spell_iri(iri)))

    def blank(self, label: Hashable) -> Term:
        return self.blanks.get(label) or self.blanks.setdefault(label, self._terms.blank())

    def literal(self, lexical: str, datatype: str | None, language: str | None) -> Term:
        language = language and language.replace("_", "-")
        if language and not re.fullmatch(r"[A-Za-z]+(-[A-Za-z0-9]+)*(--ltr|--rtl)?", language):
            raise Fault(None, f"{excerpt(language)} is not a language tag. Write it like en-GB")
        return self._intern(spell_literal(lexical, datatype, language))

    def _intern(self, spelling: str) -> Term:
        try:
            return self._terms.intern(spelling)
        except UnicodeEncodeError:
            message = f"{excerpt(spelling)} holds half of a surrogate pair. Remove it"
            raise Fault(None, message) from None
