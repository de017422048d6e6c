"""A closure that answers SPARQL, from memory or from a store folder. It needs no rdflib."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, TypeAlias

import pyoxigraph

from materialize.errors import IncompleteError, InputError
from materialize.read import Source
from materialize.reasoning import Options, Reasoning, Stages
from materialize.report import BEYOND_HORN, Report, shortfall
from materialize.saturate.witness_graph import WitnessGraph
from materialize.store.folder import StoreFolder
from materialize.store.oxigraph import spell_node

if TYPE_CHECKING:
    from materialize.explain import Explainer
    from materialize.owl.axioms import Ontology
    from materialize.query import CompiledQuery
    from materialize.query.compilation import Cases, Definitions
    from materialize.query.parts import Part, Row
    from materialize.read.dataset import Dataset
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

    @cached_property
    def size(self) -> int:
        """The triples in the default graph of the database."""
        rows: Any = self.database.query("SELECT (COUNT(*) AS ?triples) { ?s ?p ?o }")
        return int(next(rows)[0].value)

    def become(self, other: Self) -> None:
        """After an update, take the state of another closure, and drop all that was cached."""
        self.__dict__ = other.__dict__

    def close(self) -> None:
        """Let go of the database and the model now, even if a reference cycle holds on to this."""
        self.__dict__.clear()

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
            definitions=self._definitions if self.options.logic != "rdfs" else None,
            cases=self._cases if self._took_cases else None,
            **options,
        )

    @cached_property
    def _took_cases(self) -> bool:
        """Whether the witnesses may lack a match that every model has."""
        if self.options.logic != "dl":
            return False
        report = self.report(closure=False)
        return BEYOND_HORN in report.counts and not report.clashes

    def _definitions(self) -> "Definitions":
        from materialize.cases.definitions import Definitions

        return Definitions(self)

    def _cases(self) -> "Cases":
        from materialize.cases.answers import CaseAnswers

        return CaseAnswers(self)

    def with_ontology(self, dataset: "Dataset", ontology: "Ontology", *, logic: str) -> "Closure":
        """The closure under other axioms."""
        options = self.options._replace(logic=logic, strict=False)
        return MemoryClosure(Reasoning(dataset, options, Stages(), ontology))

    def rows(
        self, part: "Part", *, distinct: bool, **options: Any
    ) -> tuple[list["Row"], list[str]]:
        """The matches of part of a query, spelled as in N-Triples, and why there may be more."""
        from materialize.query import compile_query

        text = part.query(distinct=distinct)
        query = compile_query(
            text, witnesses=self.witnesses, statistics=self.statistics, prefixes={}, **options
        )
        solutions = self.run(query)
        assert isinstance(solutions, pyoxigraph.QuerySolutions)
        rows = [tuple(spell_node(row[v.name]) for v in part.shared) for row in solutions]
        return rows, list(query.doubts)

    def rows_by_cases(self, part: "Part", *, named_only: bool) -> tuple[list["Row"], list[str]]:
        cases = self._cases if self._took_cases else None
        return self.rows(part, distinct=False, named_only=named_only, cases=cases)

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

        by_cases = None
        if self.options.logic == "dl":
            from materialize.cases.refutation import refuter

            by_cases = refuter(self.options.time_limit)
        return entails(self.reasoning.model, conclusion, ask=self._ask, by_cases=by_cases)

    @cached_property
    def explainer(self) -> "Explainer":
        from materialize.explain import Explainer

        return Explainer(self.reasoning)

    def _ask(self, text: str) -> tuple[bool, Sequence[str]]:
        query = self.compile(text)
        return bool(self.run(query)), query.doubts


class MemoryClosure(Closure):
    """The closure of a model at hand. Its database is filled when a query first needs it."""

    def __init__(self, reasoning: Reasoning, database: pyoxigraph.Store | None = None) -> None:
        self._reasoning, self.filled = reasoning, database
        self.options, self.prefixes = reasoning.options, reasoning.prefixes

    @property
    def reasoning(self) -> Reasoning:
        return self._reasoning

    @property
    def database(self) -> pyoxigraph.Store:
        if self.filled is None:
            database = pyoxigraph.Store()
            self.reasoning.fill(database)
            self.filled = database
        return self.filled

    @property
    def witnesses(self) -> WitnessGraph:
        return self.reasoning.witnesses

    @property
    def statistics(self) -> "Statistics":
        return self.reasoning.statistics

    def report(self, *, closure: bool = True) -> Report:
        return self.reasoning.report(closure=closure)


class StoredClosure(Closure):
    """The closure in a store folder. Only what needs the model itself reasons again."""

    def __init__(self, folder: StoreFolder, reasoning: Reasoning | None = None) -> None:
        self._database = folder.database()  # first, so that it is freed before the folder is
        self.folder, self.at_hand = folder, reasoning
        self.options = Options(**folder.manifest["options"])
        self.prefixes = folder.manifest["prefixes"]

    def is_outdated(self) -> bool:
        """Whether the store has been updated or replaced since it was opened."""
        return self.folder.is_outdated()

    @property
    def reasoning(self) -> Reasoning:
        return self.at_hand or self._reasoned_again

    @cached_property
    def _reasoned_again(self) -> Reasoning:
        return Reasoning(self.folder.asserted(), self.options, Stages())

    @property
    def database(self) -> pyoxigraph.Store:
        return self._database

    @cached_property
    def witnesses(self) -> WitnessGraph:
        return WitnessGraph.from_json(self.folder.manifest["witnesses"])

    @cached_property
    def statistics(self) -> "Statistics":
        from materialize.store.statistics import Statistics

        return Statistics.from_json(self.folder.manifest["statistics"])

    def report(self, *, closure: bool = True) -> Report:
        return Report.from_json(self.folder.manifest["report"])
