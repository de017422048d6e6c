"""The triples that encode axioms, indexed for the mapping."""

from collections.abc import Iterable
from contextlib import suppress

from materialize import vocabulary as v
from materialize.owl.axioms import Unused
from materialize.owl.mapping.reserved import (
    LOGICAL_CLASSES,
    LOGICAL_PREDICATES,
    PART_PREDICATES,
    VERSION_ANNOTATIONS,
)
from materialize.owl.render import Renderer
from materialize.read._quads import Quads
from materialize.read._terms import BLANK, IRI, STRING, TYPED
from materialize.read.dataset import Dataset
from materialize.vocabulary import Term

_DESCRIBED_DEPTH = 3
_DESCRIBED_MEMBERS = 5


class MalformedError(Exception):
    """Some triples are not the encoding of what they claim to be. The message says why."""


class Structure:
    """The structural triples among some quads of a dataset, by predicate."""

    def __init__(self, dataset: Dataset, quads: Quads) -> None:
        self.dataset = dataset
        self.kinds = dataset.terms.kinds()
        self.columns = quads.pairs(LOGICAL_PREDICATES)
        """The subjects and the objects of each predicate, repeats included."""
        self.instances = quads.instances(LOGICAL_CLASSES)
        self.malformed: list[Unused] = []
        self._tables: dict[Term, dict[Term, Term]] = {}
        self._ambiguous: dict[Term, set[Term]] = {}
        self._renderer = Renderer(dataset)
        self._first = self.table(v.RDF_FIRST)
        self._rest = self.table(v.RDF_REST)

    def subjects(self, *predicates: Term) -> set[Term]:
        return set().union(*(self.columns[predicate][0] for predicate in predicates))

    def objects(self, *predicates: Term) -> set[Term]:
        return set().union(*(self.columns[predicate][1] for predicate in predicates))

    def typed(self, *classes: Term) -> set[Term]:
        return set().union(*(self.instances[cls] for cls in classes))

    def pairs(self, predicate: Term) -> Iterable[tuple[Term, Term]]:
        """The distinct subject and object pairs of a predicate, in order."""
        return dict.fromkeys(zip(*self.columns[predicate], strict=True))

    def table(self, predicate: Term) -> dict[Term, Term]:
        """The object of each subject that has exactly one."""
        if predicate not in self._tables:
            subjects, objects = self.columns[predicate]
            table = dict(zip(subjects, objects, strict=True))
            ambiguous: set[Term] = set()
            if len(table) < len(subjects):
                ambiguous = {s for s, o in zip(subjects, objects, strict=True) if table[s] != o}
            for subject in ambiguous:
                del table[subject]
            self._tables[predicate] = table
            self._ambiguous[predicate] = ambiguous
        return self._tables[predicate]

    def ambiguous(self, predicate: Term) -> set[Term]:
        """The subjects that have several objects."""
        self.table(predicate)
        return self._ambiguous[predicate]

    def has(self, node: Term, predicate: Term) -> bool:
        return node in self.table(predicate) or node in self._ambiguous[predicate]

    def the(self, node: Term, predicate: Term) -> Term:
        """The one object that the node must have."""
        try:
            return self.table(predicate)[node]
        except KeyError:
            fault = "is given more than once" if self.has(node, predicate) else "is missing"
            raise MalformedError(f"{self.name(predicate)} {fault}") from None

    def members(self, cell: Term) -> tuple[Term, ...]:
        """The members of the list that starts at this cell."""
        first, rest, nil = self._first, self._rest, v.RDF_NIL
        cells: dict[Term, Term] = {}
        try:
            while cell != nil:
                if cell in cells:
                    raise MalformedError("a list runs in a cycle")
                cells[cell] = first[cell]
                cell = rest[cell]
        except KeyError:
            broken = v.RDF_REST if cell in first else v.RDF_FIRST
            amount = "more than one" if self.has(cell, broken) else "no"
            raise MalformedError(f"a list cell has {amount} {self.name(broken)}") from None
        return tuple(cells.values())

    def lists(self, predicate: Term) -> dict[Term, tuple[Term, ...]]:
        """The members of each well-formed list that is an object of the predicate."""
        found = {}
        for head in dict.fromkeys(self.columns[predicate][1]):
            with suppress(MalformedError):  # It is reported with the axiom that needs it.
                found[head] = self.members(head)
        return found

    def named(self, terms: Iterable[Term]) -> set[Term]:
        return {term for term in terms if self.kinds[term] == IRI}

    def is_literal(self, term: Term) -> bool:
        return self.kinds[term] in (STRING, TYPED)

    def resource(self, term: Term, role: str) -> Term:
        """The term, which must be an IRI or a blank node to play this role."""
        if self.kinds[term] > BLANK:
            raise MalformedError(f"{self.name(term)} cannot be {role}")
        return term

    def name(self, term: Term) -> str:
        return self._renderer.term(term)

    def skip(self, nodes: Iterable[Term], fault: MalformedError) -> None:
        """Records as malformed the axiom of a triple, or of a single node."""
        nodes = tuple(nodes)
        text = " ".join(self._describe(node, _DESCRIBED_DEPTH) for node in nodes)
        if len(nodes) == 1 and self.kinds[nodes[0]] == IRI:
            text += f" [{self._describe_triples(nodes[0], _DESCRIBED_DEPTH)}]"
        self.malformed.append(Unused(text, str(fault)))

    def skip_unknown_vocabulary(self) -> None:
        """A misspelt or draft term of OWL was meant to say something, so it is not just data."""
        quads, terms = self.dataset.quads, self.dataset.terms
        for term in sorted({*quads.predicates(), *quads.classes()}):
            spelling = terms[term]
            is_known = term < len(v.SPELLINGS) or spelling in VERSION_ANNOTATIONS
            if not is_known and spelling.startswith(f"<{v.OWL}"):
                reason = "OWL 2 has no such property or class"
                self.malformed.append(Unused(f"each use of {self._renderer.term(term)}", reason))

    def _describe(self, node: Term, depth: int) -> str:
        """A node as Turtle has it: a blank node's label would not help to find it."""
        if self.kinds[node] != BLANK:
            return self.name(node)
        if depth == 0:
            return "[…]"
        if node in self._first:
            return self._describe_list(node, depth)
        return f"[{self._describe_triples(node, depth)}]"

    def _describe_triples(self, node: Term, depth: int) -> str:
        parts = []
        for predicate in (*PART_PREDICATES, v.OWL_INVERSE_OF):
            if value := self.table(predicate).get(node):
                parts.append(f"{self.name(predicate)} {self._describe(value, depth - 1)}")
            elif self.has(node, predicate):
                parts.append(f"{self.name(predicate)} …, …")
        return "; ".join(parts[:_DESCRIBED_MEMBERS])

    def _describe_list(self, cell: Term, depth: int) -> str:
        members: list[str] = []
        while cell in self._first and len(members) < _DESCRIBED_MEMBERS:
            members.append(self._describe(self._first[cell], depth - 1))
            cell = self._rest.get(cell, v.NO_TERM)
        return f"({' '.join(members if cell == v.RDF_NIL else [*members, '…'])})"
