"""The Python interface: `load`, `open` and the knowledge base that they return."""

import logging
import os
import sys
import warnings
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from materialize.closure import Closure, MemoryClosure, StoredClosure
from materialize.errors import IncompleteWarning, MaterializeError
from materialize.read import Source
from materialize.reasoning import Options, Reading, Reasoning, Stages, read_sources
from materialize.report import Report, shortfall
from materialize.store.folder import StoreFolder, writing_store

if TYPE_CHECKING:
    import rdflib
    from rdflib.query import Result
    from rdflib.term import Node

    from materialize.adapters.rdflib_terms import Bridge
    from materialize.explain import Explanation
    from materialize.update import Outcome


class KnowledgeBase:
    """An ontology and its data, with all that follows from them. See `load` and `open`."""

    def __init__(self, closure: Closure, originals: Mapping[str, object]) -> None:
        self._open_closure: Closure | None = closure
        self._originals = originals

    def query(
        self,
        text: str,
        named_only: bool = False,
        *,
        initBindings: Mapping[Any, Any] | None = None,
        initNs: Mapping[str, Any] | None = None,
        base: str | None = None,
        allow_service: bool = False,
    ) -> "Result":
        """The certain answers to a SPARQL query, which may use the input's prefixes undeclared.

        With `named_only`, no variable matches an individual that the data does not name.
        `initBindings`, `initNs` and `base` are as in rdflib. `allow_service` lets SERVICE reach
        the network. Answers that may be incomplete come with an `IncompleteWarning`.
        """
        closure = self._closure
        query = closure.compile(
            text,
            {prefix: str(iri) for prefix, iri in (initNs or {}).items()},
            named_only=named_only,
            bindings=self._bridge.bindings(initBindings or {}),
            base=base,
            allow_service=allow_service,
        )
        if doubt := closure.doubt(query):
            warnings.warn(doubt, IncompleteWarning, stacklevel=2)
        return self._bridge.result(closure.run(query), query.form, closure.prefixes)

    def entails(self, source: Source) -> bool:
        """Whether all that the source says follows. `IncompleteError` if that is undecided."""
        return self._closure.entails(source)

    def explain(self, triple: "str | tuple[Node, Node, Node]") -> "Explanation | None":
        """Why a triple holds, or None if it does not. `IncompleteError` if that is undecided.

        The triple is three rdflib terms, or Turtle that may use the input's prefixes undeclared.
        """
        spelled = triple if isinstance(triple, str) else self._bridge.spellings(triple)
        return self._closure.explainer.triple(spelled)

    def update(
        self,
        sparql: str | None = None,
        *,
        add: "Source | Sequence[Source]" = (),
        remove: "Source | Sequence[Source]" = (),
        allow_load: bool = False,
        allow_service: bool = False,
    ) -> "Outcome":
        """Retract `remove`, assert `add`, and then run a SPARQL update. The closure follows.

        Either all of that happens or, if an error is raised, none: `InconsistentError` says that
        the result would have a clash. A store is changed on disk before this returns. The outcome's
        `notes`, which are also logged, name the triples that stay because they are only inferred.
        """
        from materialize.update import update

        # Only a caller who has imported rdflib can have blank nodes of it.
        labels = self._bridge.labels if "rdflib" in sys.modules else {}
        originals: dict[str, object] = {}
        outcome = update(
            self._closure,
            add=_several(add),
            remove=_several(remove),
            sparql=sparql,
            allow_load=allow_load,
            allow_service=allow_service,
            labels=labels,
            originals=originals,
        )
        if originals and "rdflib" in sys.modules:
            self._bridge.learn(originals)
        for note in outcome.notes:
            logging.getLogger("materialize").warning("%s", note)
        if doubt := outcome.doubt:
            warnings.warn(f"the result may be incomplete: {doubt}", IncompleteWarning, stacklevel=2)
        return outcome

    @property
    def graph(self) -> "rdflib.Graph":
        """The closure as a read-only rdflib graph. It is a view, and not a copy."""
        from materialize.adapters.rdflib_view import view

        return view(lambda: self._closure, self._bridge)

    @property
    def report(self) -> Report:
        """Whether the closure is complete, with counts, timings and every axiom not fully used."""
        return self._closure.report()

    def close(self) -> None:
        """Give up the memory and the files. Results that were returned stay valid."""
        if self._open_closure:
            self._open_closure.close()
        self._open_closure = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @cached_property
    def _bridge(self) -> "Bridge":
        from materialize.adapters.rdflib_terms import Bridge

        return Bridge(self._originals)

    @property
    def _closure(self) -> Closure:
        if self._open_closure is None:
            raise MaterializeError("the knowledge base is closed. Use it inside its `with` block.")
        return self._open_closure


def _several(sources: "Source | Sequence[Source]") -> "Sequence[Source]":
    return sources if isinstance(sources, Sequence) and not isinstance(sources, str) else [sources]


def load(
    *sources: Source,
    store: str | os.PathLike[str] | None = None,
    logic: str = "horn",
    trivial: bool = False,
    strict: bool = False,
    allow_inconsistent: bool = False,
    time_limit: float | None = None,
    syntax: str | None = None,
    catalog: str | os.PathLike[str] | None = None,
    fetch_imports: bool = False,
    skip_invalid: bool = False,
) -> KnowledgeBase:
    """Read the sources and reason over their union.

    A source is a path, a file object, an rdflib graph or dataset, a pyoxigraph store, or an
    owlready2 ontology or world. With `store`, the closure is also saved in that folder, for
    `open`. The other keywords are the flags of the same name on the command line; `syntax` is
    `--from`.

    Raises `InputError` if a source cannot be read and `InconsistentError` on a contradiction. A
    closure that may be incomplete gives an `IncompleteWarning`, or under `strict` an
    `IncompleteError`.
    """
    options = Options(logic, trivial, strict, allow_inconsistent, time_limit)
    reading = Reading(syntax, Path(catalog) if catalog else None, fetch_imports, skip_invalid)
    stages = Stages()
    with nullcontext() if store is None else writing_store(Path(store)) as writer:
        dataset = read_sources(sources, reading, stages)
        originals = {dataset.terms[term][2:]: node for term, node in dataset.originals.items()}
        reasoning = Reasoning(dataset, options, stages)
        announce(reasoning)
        if writer is None or store is None:
            return KnowledgeBase(MemoryClosure(reasoning), originals)
        reasoning.save(writer)
        return KnowledgeBase(StoredClosure(StoreFolder(Path(store)), reasoning), originals)


def open(store: str | os.PathLike[str]) -> KnowledgeBase:
    """Open a store that `load` or `materialize run` has written, without reasoning again."""
    return KnowledgeBase(StoredClosure(StoreFolder(Path(store))), {})


def announce(reasoning: Reasoning) -> None:
    """Raise, warn or log for the caller of a public function, as the outcome demands."""
    reasoning.enforce_options()
    model = reasoning.model
    for warning in (*reasoning.dataset.warnings, *model.warnings):
        logging.getLogger("materialize").warning("%s", warning)
    if doubt := shortfall(model.clashes, model.unused):
        warnings.warn(f"the result may be incomplete: {doubt}", IncompleteWarning, stacklevel=3)
