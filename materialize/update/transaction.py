"""One update: its additions and retractions, and what there is to say about them."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import pyoxigraph

from materialize.closure import Closure, MemoryClosure
from materialize.errors import IncompleteError, InputError
from materialize.owl.render import Renderer
from materialize.read import Source, read
from materialize.read._terms import BLANK
from materialize.read.dataset import Dataset
from materialize.reasoning import Reading, store_among
from materialize.report import counted, shortfall
from materialize.store.oxigraph import refuse_private_graphs
from materialize.update import imports
from materialize.update.blank_nodes import Matcher, descriptions
from materialize.update.database import affected, has_value, stored_spelling, write
from materialize.update.revision import Quad, Revision
from materialize.vocabulary import DEFAULT_GRAPH, Term

_NOTES_SHOWN = 10


@dataclass(frozen=True)
class Outcome:
    """What an update changed."""

    added: int
    """This and `removed` count asserted quads."""
    removed: int
    gained: int
    """This and `lost` count the triples of the closure, asserted or inferred."""
    lost: int
    notes: list[str]
    """Warnings, such as that a retracted triple is only inferred."""
    doubt: str
    """Why the closure or the matches of a WHERE may be incomplete. Empty if they are not."""


class Transaction:
    """Changes a revision at once, and its database when a WHERE or the end calls for it."""

    def __init__(
        self, revision: Revision, database: Callable[[], pyoxigraph.Store], reading: Reading
    ) -> None:
        self.revision = revision
        self.written: set[Quad] = set()
        """The quads of the database that may have changed."""
        self.labels: Mapping[object, str] = {}
        """For each blank node of a graph in memory that is known, its label."""
        self.originals: dict[str, object] = {}
        """The same for those that this update adds, the other way round."""
        self._database = database
        self._reading = reading
        self._start = self._last_write = revision.marks()
        self._spelling = cache(lambda term: stored_spelling(revision.terms, term))
        self._retracted: dict[Quad, None] = {}
        self._missed: dict[Quad, bool] = {}
        self._notes: list[str] = []
        self._doubts: list[str] = []

    # Sources

    def add(self, sources: Sequence[Source], into: Term = DEFAULT_GRAPH) -> None:
        revision = self.revision
        dataset, known = self._read(sources, loaded=imports.loaded(revision.terms, revision.stated))
        refuse_private_graphs(dataset)
        revision.learn(dataset.prefixes, dataset.omissions)
        self.originals |= {
            revision.terms[term][2:]: node
            for term, node in dataset.originals.items()
            if term not in known
        }
        quads = [(s, p, o, into or g) for s, p, o, g in _renamed(dataset, known)]
        for document in dataset.documents:
            revision.add(quads[document.quads.start : document.quads.stop], document.name)

    def remove(self, sources: Sequence[Source]) -> None:
        terms, stated = self.revision.terms, self.revision.stated
        first = len(terms)
        dataset, known = self._read(sources, follow_imports=False)
        quads = _renamed(dataset, known)
        unknown = {t for quad in quads for t in quad if t >= first and terms.kind(t) == BLANK}
        self.retract(quad for quad in quads if unknown.isdisjoint(quad))
        name = ", ".join(document.name for document in dataset.documents)
        for description in descriptions(quads, unknown):
            if match := Matcher(terms, stated, description, unknown, name).match():
                self.retract(match)
            else:
                self._notes.append(
                    f"{self._describe(description[0])} stays: no blank node, or more than one, is "
                    f"asserted to be as {name} describes it."
                )

    def _read(
        self, sources: Sequence[Source], *, follow_imports: bool = True, loaded: Sequence[str] = ()
    ) -> tuple[Dataset, dict[Term, Term]]:
        """With the blank nodes of graphs in memory that stand for ones that are here already."""
        terms = self.revision.terms
        if store := store_among(sources):
            raise InputError(
                f"{store}: this is a store. Write it to a file with `materialize run`."
            )
        first = len(terms)
        dataset = read(
            sources,
            **self._reading._asdict(),
            follow_imports=follow_imports,
            loaded=loaded,
            terms=terms,
        )
        self._notes += dataset.warnings
        labels = {
            term: self.labels.get(node, node)
            for term, node in dataset.originals.items()
            if isinstance(node, str)  # as rdflib's are
        }
        found = {term: terms.find(f"_:{label}") for term, label in labels.items()}
        return dataset, {term: old for term, old in found.items() if 0 < old < first}

    # Quads

    def insert(self, quads: list[Quad], document: str) -> None:
        revision = self.revision
        revision.learn({}, imports.unfollowed(revision.terms, revision.stated, quads))
        revision.add(quads, document)

    def retract(self, quads: Iterable[Quad], *, by_value: bool = False) -> None:
        """`by_value` is for what a WHERE has matched, in any spelling and perhaps by inference."""
        for quad in quads:
            spellings = [quad, *(self._other_spellings(quad) if by_value else ())]
            if [each for each in spellings if self.revision.stated.discard(*each)]:
                self._retracted[quad] = None
            elif quad not in self._retracted:
                self._missed[quad] = by_value

    def _other_spellings(self, quad: Quad) -> list[Quad]:
        subject, predicate, object, graph = quad
        terms, spelling = self.revision.terms, self._spelling
        if not has_value(terms, object):
            return []
        return [
            other
            for other in self.revision.stated.outgoing(subject, predicate)
            if other[2] != object and other[3] == graph and has_value(terms, other[2])
            if spelling(other[2]) == spelling(object)
        ]

    # Queries

    def current(self) -> Closure:
        """The closure with the changes so far."""
        self.revision.settle(is_final=False)
        database = self._database()
        self.write_to(database)
        return MemoryClosure(self.revision, database)

    def select(self, text: str, name: str) -> list[pyoxigraph.QuerySolution]:
        closure = self.current()
        query = closure.compile(text, name=name, allow_service=True)  # the parser has checked
        self._doubts += query.doubts
        if query.doubts and closure.options.strict:
            raise IncompleteError(f"{name}: its WHERE may miss matches: {'; '.join(query.doubts)}")
        solutions = closure.run(query, name)
        assert isinstance(solutions, pyoxigraph.QuerySolutions)
        return list(solutions)

    def write_to(self, database: pyoxigraph.Store) -> None:
        revision = self.revision
        quads = affected(revision, revision.since(self._last_write))
        self.written |= quads
        write(database, revision, quads)
        self._last_write = revision.marks()

    # The end

    def finish(self) -> Outcome:
        """Raises if the options refuse the result."""
        self.revision.settle(is_final=True)
        difference, report = self.revision.since(self._start), self.revision.report()
        doubts = [*dict.fromkeys(self._doubts), shortfall(report.clashes, report.unused)]
        return Outcome(
            added=len(difference.added),
            removed=len(difference.removed),
            gained=len(difference.gained),
            lost=len(difference.lost),
            notes=[*self._notes, *self._notes_on_missed(), *self._notes_on_kept()],
            doubt="; ".join(filter(None, doubts)),
        )

    def _notes_on_missed(self) -> Iterator[str]:
        reasons = ((quad, self._why_missed(quad, found)) for quad, found in self._missed.items())
        missed = [(quad, reason) for quad, reason in reasons if reason]
        yield from (f"{self._describe(quad)} {reason}." for quad, reason in missed[:_NOTES_SHOWN])
        if len(missed) > _NOTES_SHOWN:
            yield f"{counted(len(missed) - _NOTES_SHOWN, 'more triple')} could not be retracted."

    def _why_missed(self, quad: Quad, was_matched: bool) -> str:
        graphs = self.revision.stated.graphs_of(*quad[:3])
        if quad[3] in graphs:  # it was added afterwards
            return ""
        if graphs:
            place = self._renderer.term(graph) if (graph := min(graphs)) else "the default graph"
            return f"stays: it is asserted in {place}, so retract it there"
        if self.revision.in_closure(quad[:3]):
            return "stays: it is only inferred, so retract what it follows from"
        if others := self._other_spellings(quad):
            return f"stays: it is asserted with the spelling {self._renderer.term(others[0][2])}"
        return "" if was_matched else "is not asserted, so there is nothing to retract"

    def _notes_on_kept(self) -> Iterator[str]:
        revision = self.revision
        kept = [
            quad
            for quad in self._retracted
            if revision.in_closure(quad[:3]) and not revision.stated.graphs_of(*quad[:3])
        ]
        if kept:
            more = f", like {len(kept) - 1:,} more" if len(kept) > 1 else ""
            yield f"{self._describe(kept[0])} is no longer asserted, but still follows{more}."

    def _describe(self, quad: Quad) -> str:
        return " ".join(map(self._renderer.term, quad[:3]))

    @property
    def _renderer(self) -> Renderer:
        return Renderer(Dataset(self.revision.terms, prefixes=self.revision.prefixes))


def _renamed(dataset: Dataset, names: Mapping[Term, Term]) -> list[Quad]:
    get = names.get
    return [(get(s, s), p, get(o, o), get(g, g)) for s, p, o, g in dataset.quads]
