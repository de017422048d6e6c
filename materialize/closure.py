"""A closure that answers SPARQL, from memory or from a store folder. It needs no rdflib."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

import pyoxigraph

from materialize.errors import IncompleteError, InputError
from materialize.read import Source
from materialize.reasoning import Options, Reasoning, Stages
from materialize.report import Report, shortfall
from materialize.saturate.witness_graph import WitnessGraph
from materialize.store.folder import StoreFolder

if TYPE_CHECKING:
    from materialize.explain import Explainer
    from materialize.query import CompiledQuery
    from materialize.store.statistics import Statistics

Results: TypeAlias = pyoxigraph.QuerySolutions | pyoxigraph.QueryBoolean | pyoxigraph.QueryTriples


class Closure(ABC):
    """What queries need: the database, and the facts that compile a query for it."""

    options: Options
    prefixes: dict[str, str]

    @property
    @abstractmethod
    def reasoning(self) -> Reasoning: ...

    @property
    @abstractmethod
    def database(self) -> pyoxigraph.Store: ...

    @property
    @abstractmethod
    def witnesses(self) -> WitnessGraph: ...

    @property
    @abstractmethod
    def statistics(self) -> "Statistics": ...

    @abstractmethod
    def report(self, *, closure: bool = True) -> Report: ...

    @cached_property
    def shortfall(self) -> str:
        report = self.report(closure=False)
        return shortfall(report.clashes, report.unused)

    def compile(
        self, text: str, prefixes: Mapping[str, str] | None = None, **options: Any
    ) -> "CompiledQuery":
        """Compile a query for the database. The options are those of `compile_query`."""
        from materialize.query import compile_query

        return compile_query(
            text,
            witnesses=self.witnesses,
            statistics=self.statistics,
            prefixes={**self.prefixes, **(prefixes or {})},
            **options,
        )

    def doubt(self, query: "CompiledQuery") -> str:
        """Why the query may miss answers, or nothing. Under `strict`, a doubt is an error."""
        causes = "; ".join(filter(None, [*query.doubts, self.shortfall]))
        doubt = causes and f"the answers may be incomplete: {causes}"
        if doubt and self.options.strict:
            raise IncompleteError(doubt)
        return doubt

    def run(self, query: "CompiledQuery", name: str = "query") -> Results:
        database = self.database
        try:
            return database.query(query.text)
        except SyntaxError as error:
            raise InputError(f"{name}: {error}. Correct the query.") from None

    def entails(self, conclusion: Source) -> bool:
        from materialize.entailment import entails

        return entails(self.reasoning.model, conclusion, ask=self._ask)

    @cached_property
    def explainer(self) -> "Explainer":
        from materialize.explain import Explainer

        return Explainer(self.reasoning)

    def _ask(self, text: str) -> tuple[bool, Sequence[str]]:
        query = self.compile(text)
        return bool(self.run(query)), query.doubts


class MemoryClosure(Closure):
    """The closure of a model at hand. Its database is filled when a query first needs it."""

    def __init__(self, reasoning: Reasoning) -> None:
        self._reasoning = reasoning
        self.options, self.prefixes = reasoning.options, reasoning.dataset.prefixes

    @property
    def reasoning(self) -> Reasoning:
        return self._reasoning

    @cached_property
    def database(self) -> pyoxigraph.Store:
        database = pyoxigraph.Store()
        self.reasoning.fill(database)
        return database

    @property
    def witnesses(self) -> WitnessGraph:
        return self.reasoning.model.witnesses

    @property
    def statistics(self) -> "Statistics":
        return self.reasoning.statistics

    def report(self, *, closure: bool = True) -> Report:
        return self.reasoning.report(closure=closure)


class StoredClosure(Closure):
    """The closure in a store folder. Only what needs the model itself reasons again."""

    def __init__(self, folder: StoreFolder) -> None:
        self._database = folder.database()  # first, so that it is freed before the folder is
        self._folder = folder
        self.options = Options(**folder.manifest["options"])
        self.prefixes = folder.manifest["prefixes"]

    @cached_property
    def reasoning(self) -> Reasoning:
        return Reasoning(self._folder.asserted(), self.options, Stages())

    @property
    def database(self) -> pyoxigraph.Store:
        return self._database

    @cached_property
    def witnesses(self) -> WitnessGraph:
        return WitnessGraph.from_json(self._folder.manifest["witnesses"])

    @cached_property
    def statistics(self) -> "Statistics":
        from materialize.store.statistics import Statistics

        return Statistics.from_json(self._folder.manifest["statistics"])

    def report(self, *, closure: bool = True) -> Report:
        return Report.from_json(self._folder.manifest["report"])
