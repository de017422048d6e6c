"""Breaks the way from a justification to its goal into small steps.

The *support* of a lemma is the statements without any one of which it no longer follows. A claim
is proved from lemmas with a smaller support, the largest first, so no proof runs in a circle.
"""

from functools import partial
from itertools import permutations
from typing import TypeAlias

from materialize.explain.lemmas import Theory
from materialize.explain.minimise import earliest
from materialize.explain.oracles import sufficient
from materialize.explain.statements import Triple
from materialize.limits import MAX_PROOF_STATEMENTS
from materialize.owl.roles import reachable

Steps: TypeAlias = dict[Triple, list[Triple]]
"""The premises of the goal and of each lemma: it follows from them, and from no fewer."""

_MAX_CANDIDATES = 128


def prove(theory: Theory) -> Steps:
    goal, statements = theory.goal, theory.statements
    steps = _Prover(theory).steps() if 2 < len(statements) <= MAX_PROOF_STATEMENTS else {}
    used = reachable([goal], lambda claim: steps.get(claim, ()))
    # Beyond its logic the reasoner may get more out of a lemma than out of what that rests on.
    if goal not in steps or not used.issuperset(statements):
        steps = {goal: statements}
    return {claim: _in_reading_order(theory, claim, premises) for claim, premises in steps.items()}


class _Prover:
    def __init__(self, theory: Theory) -> None:
        self._theory, self._statements = theory, theory.statements
        without = {
            left_out: theory.lemmas(s for s in self._statements if s != left_out)
            for left_out in self._statements
        }
        lemmas = set().union(*without.values()) - {theory.goal, *self._statements}
        supports = {
            lemma: frozenset(
                s for s, found in without.items() if found.isdisjoint(sufficient(lemma))
            )
            for lemma in sorted(lemmas)
        }
        # What one statement says by itself needs no step.
        self._support = {lemma: support for lemma, support in supports.items() if len(support) > 1}
        self._steps: Steps = {}
        self._climbs: set[Triple] = set()

    def steps(self) -> Steps:
        self._prove(self._theory.goal, frozenset(self._statements))
        return self._steps

    def _prove(self, claim: Triple, support: frozenset[Triple]) -> bool:
        """False for a lemma that the oracle cannot confirm, which is then given up."""
        while claim not in self._steps:
            premises = self._premises(claim, support)
            if premises is None:
                self._support.pop(claim, None)
                return False
            lemmas = [premise for premise in premises if premise not in self._statements]
            if all(p in self._support and self._prove(p, self._support[p]) for p in lemmas):
                self._steps[claim] = self._flattened(claim, premises)
        return True

    def _premises(self, claim: Triple, support: frozenset[Triple]) -> list[Triple] | None:
        suffice = partial(self._theory.follows, claim=claim)

        def may_suffice(premises: list[Triple]) -> bool:
            """Premises that all survive the loss of a statement give nothing that needs it."""
            covered = set().union(*(self._support.get(premise, [premise]) for premise in premises))
            return covered >= support and suffice(premises)

        own = [statement for statement in self._statements if statement in support]
        lemmas = [] if len(own) <= 2 else self._candidates(claim, support)
        for candidates in (lemmas + own, lemmas + own + self._others(support)):
            if suffice(candidates):
                return earliest(earliest(candidates, may_suffice), suffice)
        return None

    def _others(self, support: frozenset[Triple]) -> list[Triple]:
        return [statement for statement in self._statements if statement not in support]

    def _candidates(self, claim: Triple, support: frozenset[Triple]) -> list[Triple]:
        ends = {claim[0], claim[2]}

        def preference(lemma: Triple) -> tuple[bool, bool, int, bool]:
            is_apart = ends.isdisjoint((lemma[0], lemma[2]))
            is_wordy = self._theory.is_expression(lemma[2])
            return lemma[0] != claim[0], is_apart, -len(self._support[lemma]), is_wordy

        smaller = [lemma for lemma, needed in self._support.items() if needed < support]
        return sorted(smaller, key=preference)[:_MAX_CANDIDATES]

    def _flattened(self, claim: Triple, premises: list[Triple]) -> list[Triple]:
        """A climb through the hierarchy reads best as one step."""
        for start, link in permutations(premises) if len(premises) == 2 else ():
            if link in self._statements and self._theory.is_climb(start, link, claim):
                self._climbs.add(claim)
                if start in self._climbs:
                    suffice = partial(self._theory.follows, claim=claim)
                    joined = [*self._steps[start], link]
                    return earliest(joined, suffice) if suffice(joined) else premises
        return premises


def _in_reading_order(theory: Theory, claim: Triple, premises: list[Triple]) -> list[Triple]:
    """Each premise goes on, where it can, from the claim's subject or from the premise before."""
    waiting = {premise: theory.names(premise) for premise in premises}
    ordered: list[Triple] = []
    subject = theory.names(claim)[:1]
    heard = dict.fromkeys(subject, 0)

    def pull(premise: Triple) -> tuple[bool, int, int]:
        first, *rest = [heard.get(name, -1) for name in waiting[premise]] or [-1]
        return waiting[premise][:1] == subject, first, max(rest, default=-1)

    while waiting:
        ordered.append(max(waiting, key=pull))
        heard.update(dict.fromkeys(waiting.pop(ordered[-1]), len(ordered)))
    return ordered
