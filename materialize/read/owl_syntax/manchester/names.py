"""Names, literals and annotations, and the kind of entity that each name is declared to be."""

import re
from collections import defaultdict

from materialize.read.owl_syntax.context import Context, Tree
from materialize.read.owl_syntax.faults import Malformed
from materialize.read.owl_syntax.manchester.tokens import Tokens
from materialize.read.spelling import iri_of
from materialize.vocabulary import (
    OWL,
    OWL_BOTTOM_DATA_PROPERTY,
    OWL_TOP_DATA_PROPERTY,
    RDF,
    RDFS,
    XSD,
    Term,
)

_NAME = re.compile(r"<.*>|'.+'|(?![A-Z][A-Za-z]*:$|(?:and|or|some|only|that)$)[\w:%].*")
_NUMBER = re.compile(r"[+-]?(?:[0-9]+(\.[0-9]*)?|(\.[0-9]+))([eE][+-]?[0-9]+)?([fF])?")

# Names that need no prefix, unless the document has a frame of its own for them.
_BUILT_IN = {
    **dict.fromkeys(["integer", "decimal", "float", "string"], XSD),
    **dict.fromkeys(["int", "double", "boolean", "dateTime"], XSD),
    **dict.fromkeys(["Thing", "Nothing"], OWL),
    "Literal": RDFS,
}

_DATATYPES = {
    *(RDF + name for name in ["PlainLiteral", "XMLLiteral", "langString", "HTML", "JSON"]),
    RDFS + "Literal",
    OWL + "real",
    OWL + "rational",
}


class Names:
    def __init__(self, tokens: Tokens, context: Context) -> None:
        self._tokens = tokens
        self._context = context
        self._terms: dict[str, Term] = {}
        self._built_in = dict(_BUILT_IN)
        self._declared: defaultdict[str, set[Term]] = defaultdict(set)
        self._declared["DataProperty"] = {OWL_TOP_DATA_PROPERTY, OWL_BOTTOM_DATA_PROPERTY}

    def declare(self, entity: str, token: str) -> None:
        if self._built_in.pop(token, None):
            self._terms.pop(token, None)
        self._declared[entity].add(self.term(token))

    def is_declared(self, entity: str, term: Term) -> bool:
        return term in self._declared[entity]

    def is_datatype(self, term: Term) -> bool:
        iri = self.iri(term)
        return self.is_declared("Datatype", term) or iri.startswith(XSD) or iri in _DATATYPES

    def iri(self, term: Term) -> str:
        return iri_of(self._context.terms[term])

    def term(self, token: str) -> Term:
        if token not in self._terms:
            self._terms[token] = self._expand(token)
        return self._terms[token]

    def name(self) -> Term:
        return self.term(self._tokens.take())

    def value(self) -> Term:
        return self.literal() if is_literal(self._tokens.peek()) else self.name()

    def literal(self) -> Term:
        token = self._tokens.take()
        if token == '"':
            raise Malformed.unclosed_string()
        if token.startswith('"'):
            end = token.rindex('"') + 1
            lexical = re.sub(r'\\(["\\])', r"\1", token[1 : end - 1])
            datatype = self.iri(self.name()) if self._tokens.accept("^^") else None
            return self._context.literal(lexical, datatype, token[end + 1 :])
        if token in ("true", "false"):
            return self._context.literal(token, XSD + "boolean")
        if number := _NUMBER.fullmatch(token):
            return self._context.literal(token.rstrip("fF"), XSD + _type_of(number))
        raise Malformed.expected("a literal", token)

    def annotations(self) -> list[Tree]:
        """The annotations that come next, if any. Each may start with annotations of its own."""
        lists: list[list[Tree]] = [[]]
        nested: list[Tree] = []
        while True:
            while not nested and self._tokens.accept("Annotations:"):
                lists.append([])
            if len(lists) == 1:
                return nested
            lists[-1].append(("Annotation", *nested, self.name(), self.value()))
            nested = [] if self._tokens.accept(",") else lists.pop()

    def _expand(self, token: str) -> Term:
        context = self._context
        if not is_name(token):
            raise Malformed.expected("a name", token)
        if token.startswith("<"):
            return context.relative(token[1:-1])
        if token.startswith("'"):
            return context.prefixed(":" + token[1:-1])
        if token.startswith("_:"):
            return context.anonymous(token[2:])
        if token in self._built_in:
            return context.iri(self._built_in[token] + token)
        return context.prefixed(token if ":" in token else ":" + token)


def is_name(token: str) -> bool:
    return _NAME.fullmatch(token) is not None


def is_literal(token: str) -> bool:
    return token.startswith('"') or token in ("true", "false") or bool(_NUMBER.fullmatch(token))


def _type_of(number: re.Match[str]) -> str:
    fraction, bare_fraction, exponent, suffix = number.groups()
    if suffix:
        return "float"
    if exponent:
        return "double"
    return "decimal" if fraction or bare_fraction else "integer"
