"""The asserted quads and their closure, in a form that can be changed and changed back."""

import logging
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple, TypeAlias

from materialize import vocabulary as names
from materialize.errors import IncompleteError, InconsistentError
from materialize.read._quads import Quads
from materialize.read.dataset import Dataset, Document
from materialize.reasoning import Options, Reasoning, Stages
from materialize.report import Report, counted, shortfall
from materialize.saturate.model import Model
from materialize.saturate.witness_graph import GRAPH, WitnessGraph
from materialize.store._lines import without_rows
from materialize.store.ledger import Ledger
from materialize.store.statistics import Statistics
from materialize.update._index import Index
from materialize.update.imports import without_settled_imports
from materialize.update.live_model import LiveModel
from materialize.update.scope import OutOfScopeError, Triple
from materialize.vocabulary import DEFAULT_GRAPH, Term

Quad: TypeAlias = tuple[Term, Term, Term, Term]

_FOLLOWED_LOGICS = ("rdfs", "horn")
_LEAST_WASTE = 20_000
_SHARE_OF_WASTE = 50
_DERIVED = ("dataset", "model", "asserted", "asserted_triples", "inferred")


class Marks(NamedTuple):
    asserted: tuple[int, int]
    inferred: tuple[int, int]
    witnessed: tuple[int, int]


class Difference(NamedTuple):
    """Between two revisions."""

    added: set[Quad]
    removed: set[Quad]
    gained: set[Triple]
    """In the closure, whether asserted or inferred."""
    lost: set[Triple]
    witnessed: set[Quad]
    unwitnessed: set[Quad]


class Revision(Reasoning):
    """Stands in for the reasoning that it began as. Only `model` has to reason again."""

    def __init__(self, reasoning: Reasoning, ledger: Ledger) -> None:
        self.options, self.stages = reasoning.options, Stages()
        self.terms = ledger.dataset.terms
        self.witness_graph = self.terms.intern(f"<{GRAPH}>")
        self.stated = Index(ledger.dataset.quads, ledger.retracted)
        self._ledger = replace(ledger.dataset, quads=self.stated.rows)
        self._original_rows = len(self.stated.rows) - ledger.added
        self._derived = Index(reasoning.inferred)
        self._witnessed = Index(reasoning.witness_quads)
        self._settled = self.marks()
        self.unwritten: set[Quad] = set()
        """Where the database of a store that was opened again differs, though nothing changed."""
        self._adopt(reasoning)

    def _adopt(self, reasoning: Reasoning) -> None:
        self._report, self._statistics = reasoning.report(), reasoning.statistics
        self._witnesses = reasoning.witnesses
        self._live: LiveModel | None = None
        if self.options.logic in _FOLLOWED_LOGICS:
            indexes = self.stated, self._derived, self._witnessed
            self._live = LiveModel(reasoning.model, *indexes, trivial=self.options.trivial)

    # As a reasoning

    @property
    def ledger(self) -> Ledger:
        return Ledger(self._ledger, self.stated.struck, len(self.stated.rows) - self._original_rows)

    @property
    def prefixes(self) -> dict[str, str]:
        return self._ledger.prefixes

    @cached_property
    def dataset(self) -> Dataset:  # type: ignore[override]
        return self.ledger.standing()

    @cached_property
    def model(self) -> Model:  # type: ignore[override]
        return Reasoning(self.dataset, self.options, Stages()).model

    @cached_property
    def inferred(self) -> Quads:
        return _standing(self._derived)

    @property
    def witness_quads(self) -> Quads:
        return _standing(self._witnessed)

    @property
    def witnesses(self) -> WitnessGraph:
        return self._witnesses

    @property
    def statistics(self) -> Statistics:
        return self._statistics

    def report(self, *, closure: bool = True) -> Report:
        return self._report

    # Looking up

    def in_closure(self, triple: Triple) -> bool:
        return bool(self.stated.graphs_of(*triple) or self._derived.graphs_of(*triple))

    def stored_objects(self, subject: Term, predicate: Term, graph: Term) -> set[Term]:
        """The objects that a graph of the database should have for a subject and predicate."""
        if graph == self.witness_graph:
            return {quad[2] for quad in self._witnessed.outgoing(subject, predicate)}
        stated = self.stated.outgoing(subject, predicate)
        if graph != DEFAULT_GRAPH:
            return {quad[2] for quad in stated if quad[3] == graph}
        return {quad[2] for quad in stated + self._derived.outgoing(subject, predicate)}

    def is_stored(self, quad: Quad) -> bool:
        """Whether the database should have the quad."""
        if quad[3] == self.witness_graph:
            return bool(self._witnessed.graphs_of(*quad[:3]))
        if quad[3] == DEFAULT_GRAPH:
            return self.in_closure(quad[:3])
        return quad[3] in self.stated.graphs_of(*quad[:3])

    # Changing

    def add(self, quads: Iterable[Quad], document: str) -> None:
        """As with removals from `stated`, the closure follows at the next `settle`."""
        start = len(self.stated.rows)
        for quad in quads:
            self.stated.add(*quad)
        documents, stop = self._ledger.documents, len(self.stated.rows)
        if documents and documents[-1].name == document:
            *documents, last = documents
            start = last.quads.start
        if start < stop:
            documents = [*documents, Document(document, range(start, stop))]
            self._ledger = replace(self._ledger, documents=documents)

    def learn(self, prefixes: dict[str, str], omissions: list[tuple[str, str]]) -> None:
        """Keep the prefixes of what is added, and what it imports in vain."""
        ledger = self._ledger
        omissions = list(dict.fromkeys([*ledger.omissions, *omissions]))
        if omissions != ledger.omissions:
            self._live = None
        self._ledger = replace(ledger, prefixes=prefixes | ledger.prefixes, omissions=omissions)

    def choose(self, options: Options) -> None:
        if options != self.options:
            self.options, self._live = options, None
            self._forget_derived()
            self._recompute()

    def settle(self, *, is_final: bool) -> None:
        """Make the closure that of the asserted quads. The options may refuse a final state."""
        added, removed = self.stated.since(self._settled.asserted)
        if added or removed:
            self._follow(added, removed, is_final)
        if is_final:
            self._refuse(self._report.clashes, shortfall([], self._report.unused))

    def _refuse(self, clashes: list[str], doubt: str) -> None:
        refused = "the update is refused, and nothing has changed"
        if clashes and not self.options.allow_inconsistent:
            more = f" ({counted(len(clashes) - 1, 'more clash', 'more clashes')})" * (
                len(clashes) > 1
            )
            raise InconsistentError(f"{refused}: it would be inconsistent, as {clashes[0]}{more}")
        if (clashes or doubt) and self.options.strict:
            doubt = doubt or shortfall(clashes, [])
            raise IncompleteError(f"{refused}: the result might be incomplete: {doubt}")

    def _follow(self, added: set[Quad], removed: set[Quad], is_final: bool) -> None:
        self._forget_derived()
        self._ledger = without_settled_imports(self._ledger, self.stated, added, removed)
        live, self._live = self._live, None
        try:
            if live is None:
                raise OutOfScopeError("no model is at hand")
            if clashes := live.follow(*self._as_triples(added, removed)):
                if is_final:
                    self._refuse(clashes, "")
                raise OutOfScopeError("the data is inconsistent")
        except OutOfScopeError as reason:
            logging.getLogger("materialize").info("the update is recomputed: %s", reason)
            del live
            self._recompute()
        else:
            self._live, self._witnesses = live, live.witnesses
            self._count(self.since(self._settled))
            self._settled = self.marks()

    def _recompute(self) -> None:
        reasoning = Reasoning(self.ledger.standing(), self.options, Stages())
        _become(self._derived, reasoning.inferred)
        _become(self._witnessed, reasoning.witness_quads)
        self._adopt(reasoning)
        self._settled = self.marks()

    def _count(self, difference: Difference) -> None:
        asserted = self._report.counts["asserted"] + len(difference.added) - len(difference.removed)
        counts = self._report.counts | {"asserted": asserted, "inferred": len(self._derived)}
        self._report = replace(self._report, counts=counts)
        triples: Counter[str] = Counter()
        instances: Counter[str] = Counter()
        for sign, changed in (
            (+1, (*difference.gained, *difference.witnessed)),
            (-1, (*difference.lost, *difference.unwitnessed)),
        ):
            for _, predicate, object, *_ in changed:
                triples[self.terms[predicate]] += sign
                if predicate == names.RDF_TYPE:
                    instances[self.terms[object]] += sign
        self._statistics = self._statistics.adjusted(triples, instances)

    def _forget_derived(self) -> None:
        for name in _DERIVED:
            vars(self).pop(name, None)

    # History

    def marks(self) -> Marks:
        return Marks(self.stated.mark(), self._derived.mark(), self._witnessed.mark())

    def since(self, marks: Marks) -> Difference:
        added, removed = self.stated.since(marks.asserted)
        stated, unstated = self._as_triples(added, removed)
        derived, underived = ({q[:3] for q in qs} for qs in self._derived.since(marks.inferred))
        more, fewer = stated | derived, unstated | underived
        witnessed = self._witnessed.since(marks.witnessed)
        return Difference(added, removed, more - fewer, fewer - more, *witnessed)

    def _as_triples(self, added: set[Quad], removed: set[Quad]) -> tuple[set[Triple], set[Triple]]:
        """The triples that are new to all the asserted graphs, and those gone from all."""
        graphs_of, moved = self.stated.graphs_of, {quad[:3] for quad in removed}
        new = {
            triple
            for triple in {quad[:3] for quad in added} - moved
            if all((*triple, graph) in added for graph in graphs_of(*triple))
        }
        return new, {triple for triple in moved if not graphs_of(*triple)}

    @contextmanager
    def tentatively(self) -> Iterator[None]:
        """Undo the block's changes if it raises."""
        marks, before = self.marks(), dict(vars(self))
        try:
            yield
        except BaseException:
            is_intact = self._live is before["_live"] and self._settled is before["_settled"]
            vars(self).update(before, _live=self._live if is_intact else None)
            self.stated.roll_back(marks.asserted)
            self._derived.roll_back(marks.inferred)
            self._witnessed.roll_back(marks.witnessed)
            self._forget_derived()
            raise

    def compact(self) -> bool:
        """Drop the rows that are struck out, if there are enough. This voids all marks."""
        waste = sum(struck for _, struck in self.marks()) + self.ledger.added
        if waste < _LEAST_WASTE + len(self.stated) // _SHARE_OF_WASTE:
            return False
        dataset = self.ledger.standing()
        self.stated, self._original_rows = Index(dataset.quads), len(dataset.quads)
        self._ledger = replace(dataset, quads=self.stated.rows)
        self._derived, self._witnessed = Index(self.inferred), Index(self.witness_quads)
        self._live, self._settled = None, self.marks()
        return True


def _standing(index: Index) -> Quads:
    return without_rows(index.rows, index.struck)


def _become(index: Index, triples: Quads) -> None:
    old = _standing(index)
    for quad in old.triples_not_in(triples):
        index.discard(*quad)
    for quad in triples.triples_not_in(old):
        index.add(*quad)
