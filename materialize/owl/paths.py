"""Compiles role chains and `Self` away, as far as witnesses are concerned."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container

from materialize.owl.automata import START, Automata, Automaton, State
from materialize.owl.concepts import Concepts
from materialize.owl.normal_form import ANY, Class, NormalForm
from materialize.owl.roles import Chain, Role


def unfold_lifts(form: NormalForm, automata: Automata, exact: Container[Class]) -> set[Role]:
    """Replace each ∃t.A ⊑ B on a composite role by lifts that run t's automaton back from A.

    Given   t ∘ t ⊑ t
    Before  ∃t.A ⊑ B
    After   ∃t.A ⊑ X,  ∃t.X ⊑ X,  X ⊑ B

    A head in `exact` holds only where ∃t.A does, so it can serve as X. Returns the roles that
    have no automaton; their lifts stay as they are.
    """
    lifts, form.lifts, composite = form.lifts, [], form.roles.composite
    irregular = set()
    for role, filler, head in lifts:
        if role not in composite:
            form.lifts.append((role, filler, head))
        elif automaton := automata[role ^ 1]:
            _run_back(form, automaton, filler, head, head in exact)
        else:
            form.lifts.append((role, filler, head))
            irregular.add(role)
    return irregular


def _run_back(
    form: NormalForm, automaton: Automaton, filler: Class, head: Class, exact: bool
) -> None:
    transitions = automaton.transitions
    if filler == ANY:  # every node is in the start state, which makes some transitions idle
        free = {(role, target) for source, role, target in transitions if source == START}
        transitions = tuple(
            (source, role, target)
            for source, role, target in transitions
            if target != START and (source == START or (role, target) not in free)
        )
    sources = {source for source, _, _ in transitions}
    classes: dict[State, Class] = defaultdict(form.new_class)
    if any(target == START for _, _, target in transitions):
        form.subsumptions.append((filler, classes[START]))
    else:
        classes[START] = filler
    for state in sorted(automaton.accepting):
        if state not in sources or (exact and len(automaton.accepting) == 1):
            classes[state] = head
        else:
            form.subsumptions.append((classes[state], head))
    form.lifts += [(role ^ 1, classes[q], classes[target]) for q, role, target in transitions]


def binary_joins(form: NormalForm, chain: Chain) -> list[tuple[Role, Role, Role]]:
    """r₁ ∘ r₂ ∘ r₃ ⊑ t becomes r₁ ∘ r₂ ⊑ u and u ∘ r₃ ⊑ t, for a new role u."""
    (first, *rest), head = chain
    joins = []
    for position, second in enumerate(rest, 1):
        result = head if position == len(rest) else form.roles.new_role()
        joins.append((first, second, result))
        first = result
    return joins


def loops_as_conjunctions(form: NormalForm, concepts: Concepts, promised: set[Role]) -> None:
    """Let ∃r.Self, for the promised roles r, do all that an edge from a node to itself would."""
    roles, has_self = form.roles, concepts.has_self
    looping: set[Role] = set()
    pending = sorted(promised)
    while pending:
        role = pending.pop()
        if role in looping:
            continue
        looping |= {role, role ^ 1}
        for sup in sorted(roles.above(role)):
            form.subsumptions.append((has_self(role), has_self(sup)))
            pending.append(sup)
        for first, second, result in form.joins:
            if role >> 1 in (first >> 1, second >> 1) and {first, second} <= looping:
                both = form.conjoin(has_self(first), has_self(second))
                form.subsumptions.append((both, has_self(result)))
                pending.append(result)
    form.subsumptions += [
        (form.conjoin(has_self(role), filler), head)
        for role, filler, head in form.lifts
        if role in looping
    ]
    for group, axiom in form.disjoint_roles.items():
        loops = tuple(has_self(role) for role in group if role in looping)
        if len(loops) > 1:
            form.disjoint_classes.setdefault(loops, axiom)
