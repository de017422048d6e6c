"""An explanation as plain values, and its three written forms."""

import io
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from materialize.read._quads import Quads
from materialize.read._terms import Terms
from materialize.read.owl_syntax.context import STANDARD_PREFIXES
from materialize.store.lines import TRIPLES
from materialize.store.syntaxes import write_parts


class Assertion(NamedTuple):
    """An asserted axiom or fact."""

    text: str
    file: str
    triples: tuple[tuple[str, str, str], ...]
    """Those that state it, with the declarations of its names, spelled as in N-Triples."""


class Step(NamedTuple):
    text: str
    premises: tuple["Step", ...] = ()
    statement: int | None = None
    """For what is asserted, its place in the justification."""
    repeated: bool = False
    """Whether it is a lemma that is proved earlier in the tree."""


@dataclass(frozen=True, repr=False)
class Explanation:
    """Why something follows. `str` gives the proof as a tree."""

    kind: str
    """`asserted`, `entailed`, `inconsistent` or `unsatisfiable`."""
    justification: list[Assertion]
    """The conclusion follows from these, and not from any fewer of them."""
    _proof: Step
    _prefixes: Mapping[str, str]
    _details: dict[str, Any] = field(default_factory=dict)

    @property
    def conclusion(self) -> str:
        return self._proof.text

    def __repr__(self) -> str:
        return f"<Explanation {self.kind}: {self.conclusion}>"

    def __str__(self) -> str:
        return "\n".join(self._lines(self._proof, "", ""))

    def to_json(self) -> dict[str, Any]:
        justification = [
            {"text": text, "file": file, "triples": list(map(list, triples))}
            for text, file, triples in self.justification
        ]
        return {
            "kind": self.kind,
            "conclusion": self.conclusion,
            **self._details,
            "justification": justification,
            "proof": self._node(self._proof),
        }

    def to_turtle(self) -> str:
        """The justification alone, from which the conclusion follows when it is loaded."""
        return turtle(self.justification, self._prefixes)

    def _lines(self, step: Step, branch: str, indent: str) -> Iterator[str]:
        if step.statement is not None:
            note = f"  [{_printable(self.justification[step.statement].file)}]"
        else:
            note = "  (see above)" if step.repeated else ""
        yield f"{branch}{step.text}{note}"
        for number, premise in enumerate(step.premises, 1):
            here, below = ("└── ", "    ") if number == len(step.premises) else ("├── ", "│   ")
            yield from self._lines(premise, indent + here, indent + below)

    def _node(self, step: Step) -> dict[str, Any]:
        node: dict[str, Any] = {"text": step.text, "premises": list(map(self._node, step.premises))}
        if step.statement is not None:
            node |= {"file": self.justification[step.statement].file, "statement": step.statement}
        return node | {"repeated": True} if step.repeated else node


def turtle(assertions: list[Assertion], prefixes: Mapping[str, str]) -> str:
    terms, quads, stream = Terms(), Quads(), io.BytesIO()
    spelled = dict.fromkeys(triple for assertion in assertions for triple in assertion.triples)
    for triple in spelled:
        quads.add(*map(terms.intern, triple))
    text = "".join(term for triple in spelled for term in triple)
    used = {
        name: iri for name, iri in {**STANDARD_PREFIXES, **prefixes}.items() if f"<{iri}" in text
    }
    write_parts(stream, terms, [(quads.triples_not_in(Quads()), TRIPLES)], "ttl", used)
    return stream.getvalue().decode()


def _printable(text: str) -> str:
    return text if text.isprintable() else repr(text)
