"""Settles what the bounds leave open, as lemmas with which Horn reasoning is complete."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from materialize.cases.facts import fact_lemmas
from materialize.cases.gap import Gap
from materialize.cases.islands import Island
from materialize.cases.problem import Problem
from materialize.cases.properties import Properties
from materialize.cases.search import Effort, Search
from materialize.cases.subsumers import Subsumers
from materialize.owl import axioms as ax
from materialize.report import counted
from materialize.saturate.classification import Classification
from materialize.vocabulary import OWL_THING, Term

_NAMES_SHOWN = 3


class _Question(NamedTuple):
    wording: Callable[[], Iterable[str]]
    lemmas: Callable[[], Iterable[ax.Axiom]]


class _ContradictionError(Exception):
    pass


class Settlement:
    def __init__(self, horn: Classification, effort: Effort, *, trivial: bool) -> None:
        self.lemmas: list[ax.Axiom] = []
        self.clashes: list[str] = []
        self.unanswered: list[str] = []
        """The questions that were still open when the time ran out."""

        self._program = horn.program
        self._trivial = trivial
        self._name = horn.program.renderer.term
        self._gap = gap = Gap(horn, trivial=trivial)
        dataset, ontology = horn.program.dataset, horn.program.ontology
        self._problem = Problem(dataset, ontology, effort, gap.classes, gap.properties)
        gap.narrow(self._problem.bounds)
        self._subsumers = gap.classes
        self._answer(list(self._questions()))

    def _answer(self, questions: list[_Question]) -> None:
        for position, question in enumerate(questions):
            try:
                for lemma in question.lemmas():
                    self.lemmas.append(lemma)  # one by one, since the time may run out
            except TimeoutError:
                self.unanswered = [text for left in questions[position:] for text in left.wording()]
                return
            except _ContradictionError as error:
                self.clashes.append(str(error))
                return

    def _questions(self) -> Iterator[_Question]:
        problem, properties = self._problem, self._gap.properties
        general = problem.search_about([*self._subsumers, *properties])
        searches = [
            general if problem.bounds.linked else problem.search(i) for i in problem.islands
        ]
        yield _Question(
            lambda: ["whether the input is consistent"], partial(self._check, general, searches)
        )
        subsumers = Subsumers(general, self._subsumers, self._gap.possible)
        # A model of a class is one of all its superclasses, so the lowest come first.
        for cls in sorted(self._subsumers, key=lambda cls: -len(self._subsumers[cls])):
            yield self._about([cls], "the superclasses", partial(subsumers.lemmas, cls))
        edges = Properties(general, trivial=self._trivial)
        for prop, known in properties.items():
            yield self._about([prop], "the super-properties", partial(edges.lemmas, prop, known))
        for search, island in zip(searches, problem.islands, strict=True):
            lemmas = partial(fact_lemmas, search, island, problem.bounds, self._subsumers)
            members = (x for twins in island.members.values() for x in twins)
            yield self._about(members, "the types and values", lemmas)

    def _about(
        self, terms: Iterable[Term], what: str, lemmas: Callable[[], Iterable[ax.Axiom]]
    ) -> _Question:
        return _Question(lambda: (f"{what} of {self._name(term)}" for term in terms), lemmas)

    def _check(self, general: Search, searches: list[Search]) -> Iterable[ax.Axiom]:
        for search, island in zip(searches, self._problem.islands, strict=True):
            if search.model() is None:
                raise _ContradictionError(self._contradiction(island))
        if OWL_THING in self._subsumers and general.model([OWL_THING]) is None:
            raise _ContradictionError(self._contradiction(Island()))
        return ()

    def _contradiction(self, island: Island) -> str:
        terms = self._program.dataset.terms
        members = [x for x in island.members if terms[x].startswith("<")]
        about = ", ".join(map(self._name, members[:_NAMES_SHOWN]))
        if len(members) > _NAMES_SHOWN:
            about += f" and {counted(len(members) - _NAMES_SHOWN, 'other')}"
        facts = f"the facts about {about}" if about else "the axioms"
        return f"{facts} lead to a contradiction in every case"
