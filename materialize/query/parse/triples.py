"""Parses triple patterns and property paths, and spells out their abbreviations."""

from collections.abc import Callable
from itertools import count

from materialize.limits import MAX_QUERY_PATTERNS
from materialize.query.parse.terms import IRI_KINDS, LITERAL_KINDS, TermParser
from materialize.query.syntax import (
    AlternativePath,
    InversePath,
    NegatedPath,
    Node,
    Path,
    RepeatedPath,
    SequencePath,
    TriplePattern,
    TripleTerm,
    Variable,
)
from materialize.vocabulary import RDF

SUBJECT_KINDS = IRI_KINDS | LITERAL_KINDS | {"variable", "blank", "[", "(", "<<", "<<("}
_VERB_KINDS = IRI_KINDS | {"variable", "a", "^", "!", "("}
_FIRST, _REST, _NIL, _REIFIES = (f"<{RDF}{name}>" for name in ("first", "rest", "nil", "reifies"))


class TripleParser:
    """Appends the triple patterns that it reads to the list given to `read_into`."""

    def __init__(self, terms: TermParser) -> None:
        self._terms = terms
        self._tokens = terms.tokens
        self._triples: list[TriplePattern] = []
        self._labels: dict[str, tuple[str, list[TriplePattern]]] = {}
        self._blanks = count(1)
        self._steps = 0

    def read_into(self, triples: list[TriplePattern]) -> None:
        """Read a subject and all that is said of it. One list is one basic graph pattern."""
        self._triples = triples
        before = len(triples)
        subject = self._node()
        if len(triples) == before or self._tokens.next.kind in _VERB_KINDS:
            self._properties(subject)

    def forget_labels(self) -> None:
        self._labels.clear()

    def _properties(self, subject: Node) -> None:
        tokens = self._tokens
        while True:
            if tokens.next.kind not in _VERB_KINDS:
                tokens.unexpected("a predicate: an IRI, a variable or a path")
            verb = self._terms.variable() if tokens.next.kind == "variable" else self._path()
            self._object(subject, verb)
            while tokens.accept(","):
                self._object(subject, verb)
            if tokens.next.kind != ";":
                return
            while tokens.accept(";"):
                pass
            if tokens.next.kind not in _VERB_KINDS:
                return

    def _object(self, subject: Node, verb: Path | Variable) -> None:
        # A triple goes before those nested in its object, so variables keep their written order.
        position = len(self._triples)
        object_ = self._node()
        self._add(subject, verb, object_, position)
        reifier = None
        while self._tokens.next.kind in ("~", "{|"):
            if not isinstance(verb, str | Variable):
                self._tokens.fail("a path cannot be annotated", "Annotate a single predicate")
            if reifier is None or self._tokens.next.kind == "~":
                reifier = self._reifier()
                self._add(reifier, _REIFIES, TripleTerm(subject, verb, object_))
            if self._tokens.next.kind == "{|":
                with self._tokens.inside("{|"):
                    self._properties(reifier)
                reifier = None

    def _add(self, subject: Node, verb: Path | Variable, object_: Node, at: int = -1) -> None:
        self._count_step()
        position = len(self._triples) if at < 0 else at
        self._triples.insert(position, TriplePattern(subject, verb, object_))

    def _count_step(self) -> None:
        self._steps += 1
        if self._steps > MAX_QUERY_PATTERNS:
            cause = f"the query has more than {MAX_QUERY_PATTERNS:,} triple patterns"
            self._tokens.fail(cause, "Split it, or list the terms that vary in VALUES")

    def _node(self) -> Node:
        if self._tokens.next.kind == "(":
            return self._collection()
        if self._tokens.next.kind != "[":
            return self._term()
        node = self._blank()
        with self._tokens.inside("["):
            if self._tokens.next.kind != "]":
                self._properties(node)
        return node

    def _term(self) -> Node:
        tokens = self._tokens
        kind = tokens.next.kind
        if kind == "variable" or kind in IRI_KINDS:
            return self._terms.variable_or_iri()
        if kind in LITERAL_KINDS:
            return self._terms.literal()
        if kind == "blank":
            return self._labelled_blank()
        if kind == "[":
            with tokens.inside("["):
                return self._blank()
        if kind == "<<(":
            with tokens.inside("<<("):
                return TripleTerm(self._term(), self._terms.verb(), self._term())
        if kind != "<<":
            tokens.unexpected("a variable, an IRI, a literal or a blank node")
        with tokens.inside("<<"):
            term = TripleTerm(self._term(), self._terms.verb(), self._term())
            reifier = self._reifier()
        self._add(reifier, _REIFIES, term)
        return reifier

    def _reifier(self) -> Node:
        tokens = self._tokens
        named = tokens.accept("~") and tokens.next.kind in IRI_KINDS | {"variable", "blank", "["}
        return self._term() if named else self._blank()

    def _collection(self) -> Node:
        with self._tokens.inside("("):
            head = cell = self._next_cell()
            while cell != _NIL:
                position = len(self._triples)
                self._add(cell, _FIRST, self._node(), position)
                rest = self._next_cell()
                self._add(cell, _REST, rest)
                cell = rest
        return head

    def _next_cell(self) -> str:
        return _NIL if self._tokens.next.kind == ")" else self._blank()

    def _blank(self) -> str:
        return f"_:b{next(self._blanks)}"

    def _labelled_blank(self) -> str:
        token = self._tokens.take()
        if token.text not in self._labels:
            self._labels[token.text] = self._blank(), self._triples
        node, owner = self._labels[token.text]
        if owner is not self._triples:
            cause = f"the blank node {token.text[:40]!r} is used in two basic graph patterns"
            self._tokens.fail(cause, "Use a variable instead", token)
        return node

    def _path(self) -> Path:
        options = self._separated("|", self._sequence)
        return options[0] if len(options) == 1 else AlternativePath(options)

    def _sequence(self) -> Path:
        steps = self._separated("/", self._step)
        return steps[0] if len(steps) == 1 else SequencePath(steps)

    def _separated(self, separator: str, read: Callable[[], Path]) -> tuple[Path, ...]:
        paths = [read()]
        while self._tokens.accept(separator):
            self._count_step()
            paths.append(read())
        return tuple(paths)

    def _step(self) -> Path:
        tokens = self._tokens
        inverse = tokens.accept("^")
        path: Path
        if tokens.accept("!"):
            path = self._negated()
        elif tokens.next.kind == "(":
            with tokens.inside("("):
                path = self._path()
        else:
            path = self._terms.predicate_iri()
        for modifier in ("*", "+", "?"):
            if tokens.accept(modifier):
                path = RepeatedPath(path, modifier)
                break
        return InversePath(path) if inverse else path

    def _negated(self) -> NegatedPath:
        if self._tokens.next.kind == "(":
            with self._tokens.inside("("):
                empty = self._tokens.next.text == ")"
                excluded = () if empty else self._separated("|", self._excluded)
        else:
            excluded = (self._excluded(),)
        return NegatedPath(
            tuple(path for path in excluded if isinstance(path, str)),
            tuple(str(path.path) for path in excluded if isinstance(path, InversePath)),
        )

    def _excluded(self) -> Path:
        if self._tokens.accept("^"):
            return InversePath(self._terms.predicate_iri())
        return self._terms.predicate_iri()
