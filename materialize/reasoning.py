"""One pass through the stages: from sources to the model, and from the model to a store."""

import os
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from materialize.errors import IncompleteError, InconsistentError, InputError
from materialize.read import Progress, Source, read
from materialize.read._quads import Quads
from materialize.read.dataset import Dataset
from materialize.read.spelling import iri_of
from materialize.report import Report, counted, shortfall
from materialize.saturate import saturate
from materialize.saturate.witness_graph import GRAPH, WitnessGraph
from materialize.store._lines import in_named_graphs
from materialize.store.folder import StoreFolder, StoreWriter, is_store
from materialize.store.lines import QUADS, TRIPLES, in_graph
from materialize.store.oxigraph import fill, refuse_private_graphs

if TYPE_CHECKING:
    import pyoxigraph

    from materialize.owl.axioms import Ontology
    from materialize.saturate.model import Model
    from materialize.store.statistics import Statistics

LOGICS = ("rdfs", "horn", "dl")


class Options(NamedTuple):
    """What decides the closure of a dataset. A store remembers these."""

    logic: str = "horn"
    trivial: bool = False
    strict: bool = False
    allow_inconsistent: bool = False
    time_limit: float | None = None


class Reading(NamedTuple):
    """How sources become a dataset."""

    syntax: str | None = None
    catalog: str | Path | None = None
    fetch_imports: bool = False
    skip_invalid: bool = False


class Stages:
    """Times each stage, and tells a progress display about it."""

    def __init__(self, progress: Progress | None = None) -> None:
        self.progress = progress
        self.timings: dict[str, float] = {}

    @contextmanager
    def __call__(self, name: str) -> Iterator[None]:
        if self.progress:
            self.progress(name, 0, None)
        start = time.perf_counter()
        yield
        self.timings[name] = self.timings.get(name, 0) + time.perf_counter() - start


class Reasoning:
    """A dataset and its model. What is derived from the two is worked out on first use."""

    def __init__(
        self, dataset: Dataset, options: Options, stages: Stages, ontology: "Ontology | None" = None
    ) -> None:
        check_options(options)
        self.dataset, self.options, self.stages = dataset, options, stages
        with stages("reason"):
            self.model = _model(dataset, options, ontology)

    @cached_property
    def asserted(self) -> Quads:
        """Each asserted quad, once."""
        return self.dataset.quads.distinct()

    @cached_property
    def asserted_triples(self) -> Quads:
        """The union of the asserted graphs."""
        if self.dataset.quads.has_named_graphs():
            return self.dataset.quads.triples_not_in(Quads())
        return self.asserted

    @cached_property
    def inferred(self) -> Quads:
        with self.stages("closure"):
            return self.model.inferred

    @property
    def witnesses(self) -> WitnessGraph:
        return self.model.witnesses

    @property
    def witness_quads(self) -> Quads:
        return self.model.witness_quads

    @property
    def prefixes(self) -> dict[str, str]:
        return self.dataset.prefixes

    @cached_property
    def statistics(self) -> "Statistics":
        from materialize.store.statistics import Statistics

        parts = [self.asserted_triples, self.inferred, self.witness_quads]
        return Statistics.of(parts, self.dataset.terms)

    def report(self, *, closure: bool = True) -> Report:
        """The report so far. Without `closure`, the inferred triples are not made to be counted."""
        model, terms = self.model, self.dataset.terms
        counts = {"asserted": len(self.asserted), "inferred": len(self.inferred)} if closure else {}
        return Report(
            logic=self.options.logic,
            clashes=list(model.clashes),
            unsatisfiable=sorted(iri_of(terms[cls]) for cls in model.hierarchy.unsatisfiable),
            unused=list(model.unused),
            warnings=[*self.dataset.warnings, *model.warnings],
            counts={**counts, "classes": len(model.hierarchy.classes), **model.counts},
            timings={**self.stages.timings, **model.timings},
        )

    def enforce_options(self) -> None:
        enforce(self.options, self.model.clashes, shortfall(self.model.clashes, self.model.unused))

    def fill(self, database: "pyoxigraph.Store") -> None:
        """Give the default graph the closure, and the named graphs what is theirs."""
        parts = [
            (self.asserted_triples, TRIPLES),
            (self.inferred, TRIPLES),
            (in_named_graphs(self.asserted), QUADS),
            (self.witness_quads, in_graph(GRAPH)),
        ]
        with self.stages("store"):
            fill(database, self.dataset.terms, parts)

    def save(self, writer: StoreWriter) -> None:
        self.statistics  # noqa: B018 (it makes every term, before two threads spell them)
        writer.write_data(self.dataset, self.fill)
        writer.commit(self.dataset, **self.manifest())

    def manifest(self) -> dict[str, object]:
        return {
            "options": self.options._asdict(),
            "report": self.report().to_json(),
            "witnesses": self.witnesses.to_json(),
            "statistics": self.statistics.to_json(),
        }


def check_options(options: Options) -> None:
    if options.logic not in LOGICS:
        raise InputError(f"there is no logic {options.logic!r}. Use rdfs, horn or dl.")
    limit = options.time_limit
    if limit is not None and not (isinstance(limit, int | float) and 0 < limit < float("inf")):
        raise InputError(f"{limit!r} is no time limit. Give a number of seconds above zero.")


def _model(dataset: Dataset, options: Options, ontology: "Ontology | None") -> "Model":
    logic, trivial, strict = options.logic, options.trivial, options.strict
    if logic != "dl":
        return saturate(dataset, logic=logic, trivial=trivial, strict=strict, ontology=ontology)
    from materialize.cases.model import CaseModel

    return CaseModel(
        dataset, trivial=trivial, strict=strict, time_limit=options.time_limit, ontology=ontology
    )


def enforce(options: Options, clashes: Sequence[str], doubt: str) -> None:
    """Raise unless the options accept a result with these clashes and this doubt."""
    if clashes and not options.allow_inconsistent:
        others = counted(len(clashes) - 1, "more clash", "more clashes")
        more = f" ({others}: `materialize check` lists them)" if len(clashes) > 1 else ""
        raise InconsistentError(
            f"the input is inconsistent: {clashes[0]}{more}. `materialize explain` shows why."
        )
    if doubt and options.strict:
        raise IncompleteError(f"the result may be incomplete: {doubt}")


def store_among(sources: Sequence[Source]) -> Path | None:
    """The store, if that is what the sources are."""
    for source in sources:
        if isinstance(source, str | os.PathLike) and is_store(Path(source)):
            if len(sources) > 1:
                raise InputError(
                    f"{source}: a store cannot be combined with other sources. "
                    "Give the store alone, or the files that it was made from."
                )
            return Path(source)
    return None


def read_sources(sources: Sequence[Source], reading: Reading, stages: Stages) -> Dataset:
    """The asserted quads of files and graphs, or of one store."""
    with stages("read"):
        if store := store_among(sources):
            return StoreFolder(store).asserted()
        dataset = read(sources, **reading._asdict(), progress=stages.progress)
    refuse_private_graphs(dataset)
    return dataset
