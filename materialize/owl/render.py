"""Terms, expressions and axioms as single lines of Manchester-style text, for messages."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TypeVar

from materialize import vocabulary as v
from materialize.owl import axioms as ax
from materialize.owl.datatypes.numerals import write_decimal
from materialize.read.dataset import Dataset
from materialize.vocabulary import Term

_T = TypeVar("_T")

_STANDARD_PREFIXES = {
    "rdf": v.RDF,
    "rdfs": v.RDFS,
    "owl": v.OWL,
    "xsd": v.XSD,
    "swrl": v.SWRL,
    "swrlb": v.SWRLB,
}
_COMPARISONS = {
    f"<{v.XSD}minInclusive>": ">=",
    f"<{v.XSD}minExclusive>": ">",
    f"<{v.XSD}maxInclusive>": "<=",
    f"<{v.XSD}maxExclusive>": "<",
}
_SHOWN_MEMBERS = 12
_SHOWN_CHARACTERS = 200
_SHOWN_CONSTRUCTORS = 60
"""Shared parts can make an expression exponentially longer than its triples."""


class Renderer:
    """Writes with the prefixes of a dataset. What is very long is cut short with an ellipsis."""

    def __init__(self, dataset: Dataset) -> None:
        self._dataset = dataset
        self._budget = 0

    def term(self, term: Term) -> str:
        spelling = self._dataset.terms[term]
        if spelling.startswith('"'):
            text, _, suffix = spelling.rpartition('"')
            if len(text) > _SHOWN_CHARACTERS:
                text = text[:_SHOWN_CHARACTERS] + "…"
            if suffix.startswith("^^"):
                suffix = "^^" + self._abbreviate(suffix[2:])
            spelling = f'{text}"{suffix}'
        elif spelling.startswith("<") and not spelling.startswith("<<"):
            spelling = self._abbreviate(spelling)
        if spelling.isprintable():
            return spelling
        return "".join(c if c.isprintable() else _escape(c) for c in spelling)

    def expression(self, filler: ax.Filler) -> str:
        self._budget = _SHOWN_CONSTRUCTORS
        return self._expression(filler)

    def axiom(self, axiom: ax.Axiom) -> str:
        term, prop, expression = self.term, self.property, self.expression
        match axiom:
            case ax.SubClassOf(sub, sup):
                return f"{expression(sub)} SubClassOf {expression(sup)}"
            case ax.EquivalentClasses(first, second):
                return f"{expression(first)} EquivalentTo {expression(second)}"
            case ax.DisjointClasses(classes):
                return _pairwise("DisjointWith", "DisjointClasses", expression, classes)
            case ax.HasKey(cls, properties):
                return f"{expression(cls)} HasKey {_join(', ', prop, properties)}".rstrip()
            case ax.SubPropertyOf(sub, sup):
                return f"{prop(sub)} SubPropertyOf {prop(sup)}"
            case ax.EquivalentProperties(first, second) if second < 0:
                return f"{prop(first)} InverseOf {prop(-second)}"
            case ax.EquivalentProperties(first, second):
                return f"{prop(first)} EquivalentTo {prop(second)}"
            case ax.PropertyChain(links, sup):
                return f"{_join(' o ', prop, links)} SubPropertyOf {prop(sup)}"
            case ax.DisjointProperties(properties):
                return _pairwise("DisjointWith", "DisjointProperties", prop, properties)
            case ax.Domain(p, cls):
                return f"{prop(p)} Domain {expression(cls)}"
            case ax.Range(p, filler):
                return f"{prop(p)} Range {expression(filler)}"
            case ax.Functional(p) if p < 0:
                return f"InverseFunctional: {prop(-p)}"
            case ax.ClassAssertion(cls, individual):
                return f"{term(individual)} Type {expression(cls)}"
            case ax.PropertyAssertion(p, subject, obj):
                return f"{term(subject)} {prop(p)} {term(obj)}"
            case ax.NegativeAssertion(p, subject, obj):
                return f"not ({term(subject)} {prop(p)} {term(obj)})"
            case ax.SameIndividual(first, second):
                return f"{term(first)} SameAs {term(second)}"
            case ax.DifferentIndividuals(individuals):
                return _pairwise("DifferentFrom", "DifferentIndividuals", term, individuals)
            case ax.Rule(body, head):
                sides = (_join(", ", self._atom, body), "->", _join(", ", self._atom, head))
                return " ".join(filter(None, ("Rule:", *sides)))
        return f"{type(axiom).__name__}: {prop(axiom.property)}"

    def property(self, prop: ax.Property) -> str:
        return self.term(prop) if prop > 0 else f"inverse {self.term(-prop)}"

    @cached_property
    def _prefixes(self) -> list[tuple[str, str]]:
        """Each prefix with its namespace, the longest namespace first."""
        prefixes = _STANDARD_PREFIXES | self._dataset.prefixes
        return sorted(prefixes.items(), key=lambda item: -len(item[1]))

    def _abbreviate(self, spelling: str) -> str:
        iri = spelling[1:-1]
        for prefix, namespace in self._prefixes:
            if iri.startswith(namespace):
                local = iri[len(namespace) :]
                if all(c.isalnum() or c in "_-." for c in local) and not local.endswith("."):
                    return f"{prefix}:{local}"
        return spelling

    def _expression(self, filler: ax.Filler) -> str:
        if isinstance(filler, int):
            return self.term(filler)
        if self._budget == 0:
            return "…"
        self._budget -= 1
        prop, operand = self.property, self._operand
        match filler:
            case ax.Datatype(iri):
                return self.term(iri)
            case ax.DatatypeRestriction(base, facets):
                return f"{operand(base)}[{_join(', ', self._facet, facets)}]"
            case ax.OneOf(members) | ax.DataOneOf(members):
                return f"{{{_join(', ', self.term, members)}}}"
            case ax.And() | ax.DataAnd():
                return _join(" and ", operand, filler.operands) or "rdfs:Literal"
            case ax.Or() | ax.DataOr():
                return _join(" or ", operand, filler.operands) or "{}"
            case ax.Not() | ax.DataNot():
                return f"not {operand(filler.operand)}"
            case ax.Some(p, ax.OneOf((value,)) | ax.DataOneOf((value,))):
                return f"{prop(p)} value {self.term(value)}"
            case ax.Some(p, inner):
                return f"{prop(p)} some {operand(inner)}"
            case ax.Only(p, inner):
                return f"{prop(p)} only {operand(inner)}"
            case ax.AtLeast(count, p, inner):
                return f"{prop(p)} min {write_decimal(count)} {operand(inner)}"
            case ax.AtMost(count, p, inner):
                return f"{prop(p)} max {write_decimal(count)} {operand(inner)}"
        return f"{prop(filler.property)} Self"

    def _operand(self, filler: ax.Filler) -> str:
        text = self._expression(filler)
        closed = int | ax.Datatype | ax.DatatypeRestriction | ax.OneOf | ax.DataOneOf
        return text if isinstance(filler, closed) else f"({text})"

    def _facet(self, facet: tuple[Term, Term]) -> str:
        name = _COMPARISONS.get(self._dataset.terms[facet[0]]) or self.term(facet[0])
        return f"{name} {self.term(facet[1])}"

    def _atom(self, atom: ax.Atom) -> str:
        arguments: Sequence[ax.Argument]
        match atom:
            case ax.ClassAtom(filler, argument):
                self._budget = _SHOWN_CONSTRUCTORS
                predicate, arguments = self._operand(filler), (argument,)
            case ax.PropertyAtom(p, subject, obj):
                predicate, arguments = (
                    self.term(abs(p)),
                    (subject, obj) if p > 0 else (obj, subject),
                )
            case ax.BuiltinAtom(builtin, arguments):
                predicate = self.term(builtin)
        return f"{predicate}({_join(', ', self._argument, arguments)})"

    def _argument(self, argument: ax.Argument) -> str:
        if isinstance(argument, int):
            return self.term(argument)
        name = self.term(argument.name).rstrip(">")
        return "?" + name[max(map(name.rfind, "#/:")) + 1 :]


def _join(separator: str, render: Callable[[_T], str], items: Sequence[_T]) -> str:
    shown = list(map(render, items[:_SHOWN_MEMBERS]))
    if len(items) > _SHOWN_MEMBERS:
        shown.append(f"… ({len(items) - _SHOWN_MEMBERS:,} more)")
    return separator.join(shown)


def _pairwise(infix: str, frame: str, render: Callable[[_T], str], items: Sequence[_T]) -> str:
    if len(items) == 2:
        return _join(f" {infix} ", render, items)
    return f"{frame}: {_join(', ', render, items)}"


def _escape(character: str) -> str:
    code = ord(character)
    return f"\\u{code:04X}" if code <= 0xFFFF else f"\\U{code:08X}"
