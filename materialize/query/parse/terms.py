"""Parses IRIs, literals and variables, and the declarations that they depend on."""

import re
from collections.abc import Mapping

import pyoxigraph

from materialize.query.parse.tokens import Token, Tokens
from materialize.query.syntax import FALSE, TRUE, TYPE, Variable
from materialize.read.spelling import spell_literal
from materialize.vocabulary import OWL, RDF, RDFS, XSD

IRI_KINDS = frozenset({"iri", "prefixed"})
LITERAL_KINDS = frozenset({"string", "number", "TRUE", "FALSE"})

_STANDARD_PREFIXES = {"rdf": RDF, "rdfs": RDFS, "owl": OWL, "xsd": XSD}
_ESCAPE = re.compile(r"\\(u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|.)", re.DOTALL)
_IN_STRINGS = dict(zip("tbnrf\"'\\", "\t\b\n\r\f\"'\\", strict=True))
_IN_NAMES = {character: character for character in "-_~.!$&'()*+,;=/?#@%"}
_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")


class TermParser:
    def __init__(self, tokens: Tokens, prefixes: Mapping[str, str], base: str | None) -> None:
        self.tokens = tokens
        self.base = base
        self.used_prefixes: dict[str, str] = {}
        self._declared: dict[str, str] = {}
        self._given = prefixes

    def prologue(self) -> None:
        tokens = self.tokens
        while True:
            if tokens.accept("BASE"):
                self.base = self._absolute(tokens.expect("iri", "an IRI in angle brackets"))
            elif tokens.accept("PREFIX"):
                prefix, _, local = tokens.next.text.partition(":")
                if tokens.next.kind != "prefixed" or local:
                    tokens.unexpected("a prefix and a colon, such as ex:")
                tokens.take()
                namespace = tokens.expect("iri", "an IRI in angle brackets")
                self._declared[prefix] = self._absolute(namespace)
            elif tokens.accept("VERSION"):
                self.string()
            else:
                return

    def variable(self) -> Variable:
        token = self.tokens.expect("variable", "a variable")
        name = self._unescape(token.text[1:], {}, token)
        if token.text.isascii() and "\\" not in token.text:
            return Variable(name)
        try:
            return Variable(pyoxigraph.Variable(name).value)
        except ValueError:
            cause = f"{token.text[:40]!r} is not a valid variable"
            self.tokens.fail(cause, "Name it with letters, digits and underscores", token)

    def iri(self) -> str:
        if self.tokens.next.kind not in IRI_KINDS:
            self.tokens.unexpected("an IRI")
        token = self.tokens.take()
        iri = self._absolute(token) if token.kind == "iri" else self._expand(token)
        try:
            pyoxigraph.NamedNode(iri)
        except ValueError as error:
            cause = f"{iri[:200]!r} is not a valid IRI ({ascii(str(error))[1:-1]})"
            self.tokens.fail(cause, "Correct it, or percent-encode the character", token)
        return f"<{iri}>"

    def predicate_iri(self) -> str:
        return TYPE if self.tokens.accept("a") else self.iri()

    def variable_or_iri(self) -> str | Variable:
        return self.variable() if self.tokens.next.kind == "variable" else self.iri()

    def verb(self) -> str | Variable:
        return TYPE if self.tokens.accept("a") else self.variable_or_iri()

    def literal(self) -> str:
        tokens = self.tokens
        if tokens.next.kind == "number":
            text = tokens.take().text
            datatype = "double" if "e" in text.lower() else "decimal" if "." in text else "integer"
            return f'"{text}"^^<{XSD}{datatype}>'
        if tokens.next.kind != "string":
            return TRUE if tokens.take().kind == "TRUE" else FALSE
        lexical = self.string()
        if tokens.next.kind == "language":
            return spell_literal(lexical, language=self._language())
        return spell_literal(lexical, self.iri()[1:-1] if tokens.accept("^^") else None)

    def string(self) -> str:
        token = self.tokens.expect("string", "a string")
        quotes = 3 if token.text.startswith(('"""', "'''")) else 1
        return self._unescape(token.text[quotes:-quotes], _IN_STRINGS, token)

    def _language(self) -> str:
        token = self.tokens.take()
        language, _, direction = token.text[1:].partition("--")
        try:
            pyoxigraph.Literal("", language=language)
        except ValueError:
            cause = f"{token.text[:40]} is not a valid language tag"
            self.tokens.fail(cause, "Write one such as @en or @de-CH", token)
        if direction not in ("", "ltr", "rtl"):
            self.tokens.fail("the base direction is unknown", "Write --ltr or --rtl", token)
        return token.text[1:]

    def _expand(self, token: Token) -> str:
        prefix, _, local = token.text.partition(":")
        for known in (self._declared, self._given, _STANDARD_PREFIXES):
            if prefix in known:
                self.used_prefixes[prefix] = known[prefix]
                return known[prefix] + self._unescape(local, _IN_NAMES, token)
        cause = f"the prefix {ascii(prefix[:40])[1:-1]}: is not declared"
        self.tokens.fail(cause, "Add a PREFIX line for it", token)

    def _absolute(self, token: Token) -> str:
        iri = self._unescape(token.text[1:-1], {}, token)
        if _SCHEME.match(iri):
            return iri
        if self.base is None:
            cause = f"the IRI {iri[:200]!r} is relative"
            self.tokens.fail(cause, "Write it in full, or add a BASE line", token)
        try:
            # urllib resolves only against the schemes that it knows.
            statement = f"{token.text} a {token.text} ."
            (quad,) = pyoxigraph.parse(statement, pyoxigraph.RdfFormat.TURTLE, base_iri=self.base)
        except (SyntaxError, ValueError):
            cause = f"the IRI {iri[:200]!r} cannot be resolved against {self.base[:200]!r}"
            self.tokens.fail(cause, "Write it in full", token)
        return str(quad.subject)[1:-1]

    def _unescape(self, text: str, escapes: Mapping[str, str], token: Token) -> str:
        def character(match: re.Match[str]) -> str:
            escape = match[1]
            if escape in escapes:
                return escapes[escape]
            code = int(escape[1:], 16) if len(escape) > 1 else -1
            if not (0 <= code < 0xD800 or 0xE000 <= code <= 0x10FFFF):
                cause = f"\\{ascii(escape)[1:-1]} is not a valid escape"
                self.tokens.fail(cause, "Write a backslash as \\\\", token)
            return chr(code)

        return _ESCAPE.sub(character, text) if "\\" in text else text
