"""Turns inclusions between concepts into clauses that fire as seldom as they can.

An *atom* is a concept that the kernel knows. Used on the right of an inclusion, a concept is its
own atom. On the left it is recognised, as in a hypertableau, by a second atom that rules derive.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count

from materialize.owl.automata import START, Automata, Automaton
from materialize.owl.concepts import Concepts, Shape
from materialize.owl.normal_form import LITERAL, NOTHING, THING, Class, NormalForm
from materialize.owl.roles import Role
from materialize.tableau._program import Program
from materialize.tableau.guards import Guards
from materialize.tableau.values import Values

IRREGULAR = "its property depends on chains that are not regular"
NOT_SIMPLE = "OWL 2 DL does not allow this of a transitive or chained property"
MIXES_SORTS = "it uses a data property as an object property"


class Absorber:
    def __init__(
        self,
        form: NormalForm,
        concepts: Concepts,
        guards: Guards,
        values: Values,
        program: Program,
        report: Callable[[str], None],
    ) -> None:
        self.automata = Automata(form.roles)
        self.followed: set[Role] = set()
        """The roles along which some universal restriction passes."""
        self.observed = form.new_class()
        """Holds of the individuals, and of the root: the nodes whose classes may be asked for."""
        self.self_count = 0
        self.is_frozen = False
        """Once frozen, it adds no rule that facts which are already there should have set off."""
        self._form, self._concepts, self._guards = form, concepts, guards
        self._values, self._program, self._report = values, program, report
        self._asserted: set[Class] = set()
        self._recognisers: dict[Class, Class] = {}
        self._groups = count(1)  # the literals are group 0
        # Definitions can be nested without limit, so they are put off and not recursed into.
        self._to_assert: list[Class] = []
        self._to_recognise: list[Class] = []

    def finish(self) -> None:
        """Give their rules to the atoms that have been handed out."""
        while self._to_assert or self._to_recognise:
            if self._to_assert:
                self._define(self._to_assert.pop())
            else:
                self._define_recogniser(self._to_recognise.pop())

    # Inclusions

    def subsume(self, sub: Class, sup: Class, *, observed: bool = False) -> None:
        """sub ⊑ sup, everywhere or else at the observed nodes and as a last choice."""
        where = [self.observed] if observed else []
        shape = self._concepts.shapes.get(sub)
        if shape is None and sub not in self._guards.lazy:
            self.include([*where, sub], sup)
        elif shape and shape[0] == "or":
            for operand in shape[1:]:
                self.subsume(operand, sup, observed=observed)
        elif self._guards[sub] == sub and (guard := self._conjuncts(sub)) is not None:
            self.include([*where, *guard], sup)
        else:
            disjuncts = [*self._disjuncts(self._concepts.complement(sub)), *self._disjuncts(sup)]
            self._add_clause(where, disjuncts, is_late=observed)

    def separate(self, concepts: Sequence[Class]) -> None:
        """The concepts are pairwise disjoint."""
        grouped: dict[Class, None] = {}
        for i, concept in enumerate(concepts):
            if len(concepts) > 2 and self._guards[concept] == concept and concept not in grouped:
                grouped[concept] = None
                continue
            for other in dict.fromkeys([*grouped, *concepts[i + 1 :]]):
                self.subsume(self._concepts.all_of((concept, other)), NOTHING)
        self.add_group(map(self.recogniser, grouped))

    def add_group(self, atoms: Iterable[Class]) -> None:
        group = next(self._groups)
        for atom in atoms:
            self._program.add_to_group(atom, group)

    def include(self, body: Sequence[Class], concept: Class) -> None:
        """The conjunction of these atoms implies the concept."""
        body = [atom for atom in dict.fromkeys(body) if atom != THING] or [THING]
        match self._unfold(concept):
            case ("or", *_) | ("not", _):
                self._add_clause(body, list(self._disjuncts(concept)))
            case ("and", *operands) if len(body) == 1:
                for operand in operands:
                    self.include(body, operand)
            case ("only", role, filler) if len(body) == 1:
                self._check_sorts(role, filler)
                self.add_universal(body[0], role, self.atom(filler))
            case ("some", role, filler) if len(body) == 1 and (value := self._nominal(filler)):
                self._check_sorts(role, filler)
                self._program.add_value(body[0], role, value)
                if not self._values.is_data(value) and not self._is_nominal(body[0]):
                    self._program.has_nominals = True
            case _ if concept == NOTHING:
                self._program.add_clause(body, [])
            case _ if concept != THING:
                self._program.add_clause(body, [self.atom(concept)])

    def _add_clause(
        self,
        body: Sequence[Class],
        disjuncts: Sequence[Class],
        *,
        kept: Sequence[Class] = (),
        is_late: bool = False,
    ) -> None:
        """Moves into the body what it can of each disjunct, but none of those that are `kept`."""
        if THING in disjuncts:
            return
        body, heads, guards = list(body), list(kept), []
        for disjunct in dict.fromkeys(disjuncts):
            negated = self._concepts.complement(disjunct)
            guard = self._guards[negated]
            if guard == negated and (atoms := self._conjuncts(guard)) is not None:
                body += atoms
            else:
                heads.append(disjunct)
                guards.append(guard)
        if len(heads) == 1 and not kept and self._unfold(heads[0])[0] != "not":
            self.include(body, heads[0])
            return
        if len(heads) > 1:
            body += [atom for guard in guards for atom in self._conjuncts(guard) or ()]
        body = [atom for atom in dict.fromkeys(body) if atom != THING] or [THING]
        heads.sort(key=self._is_name if is_late else self._cost)
        self._program.add_clause(body, list(dict.fromkeys(map(self.atom, heads))), is_late)

    def _disjuncts(self, concept: Class) -> Iterator[Class]:
        shape = self._unfold(concept)
        if shape[0] == "or":
            for operand in shape[1:]:
                yield from self._disjuncts(operand)
        elif concept != NOTHING:
            yield concept

    def _unfold(self, concept: Class) -> Shape:
        """The shape of a concept, with a negation moved one step inwards."""
        shapes, complement = self._concepts.shapes, self._concepts.complement
        shape = shapes.get(concept, ("name",))
        match shapes.get(shape[1]) if shape[0] == "not" else None:
            case ("and", *operands):
                return ("or", *map(complement, operands))
            case ("or", *operands):
                return ("and", *map(complement, operands))
            case ("some", role, filler):
                return ("only", role, complement(filler))
        return shape

    def _is_name(self, concept: Class) -> bool:
        return concept not in self._concepts.shapes

    def _cost(self, concept: Class) -> int:
        """A case that needs no witness is tried before one that may, and one that does."""
        kind = self._unfold(concept)[0]
        return 0 if kind in ("only", "max", "not") else 2 if kind in ("some", "min") else 1

    # The right of an inclusion

    def atom(self, concept: Class) -> Class:
        """An atom that implies the concept."""
        if concept in self._concepts.shapes and concept not in self._asserted:
            self._asserted.add(concept)
            self._to_assert.append(concept)
        return concept

    def _define(self, atom: Class) -> None:
        match self._unfold(atom):
            case ("some", role, filler) if not self._nominal(filler):
                self._define_at_least(atom, 1, role, filler)
            case ("min", role, filler, least):
                self._define_at_least(atom, least, role, filler)
            case ("max", role, filler, most):
                self._define_at_most(atom, most, role, filler)
            case ("self", role):
                self._program.add_self(atom, role)
                self.self_count += 1
            case ("one", _):
                self._program.has_nominals = True
            case ("data", _):
                self._values.add_range(atom)
            case ("not", operand) if operand in self._guards.lazy:
                self._program.add_clause([atom, operand], [])
                self.include([atom], self._concepts.complement(self._guards.lazy[operand]))
            case _:
                self.include([atom], atom)

    def _define_at_least(self, atom: Class, least: int, role: Role, filler: Class) -> None:
        self._check_sorts(role, filler)
        filler = self._sorted_top(role, filler)
        if self._values.is_data(filler) and least > 1:
            self._values.must_tell_apart = True
            if self._values.space(filler).size() < least:
                self._program.add_clause([atom], [])
                return
        self._program.add_at_least(atom, least, role, self.atom(filler))

    def _define_at_most(self, atom: Class, most: int, role: Role, filler: Class) -> None:
        self._check_sorts(role, filler)
        self.require_simple(role)
        filler = self._sorted_top(role, filler)
        if self._guards[filler] == filler and self._can_recognise(filler):
            counted = self.recogniser(filler)
        else:  # the choose rule: each neighbour is in the filler or in its complement
            counted, choice = self.atom(filler), self._form.new_class()
            self._program.add_universal(atom, role, choice)
            others = list(self._disjuncts(self._concepts.complement(filler)))
            if self._values.is_data(filler):
                self._program.add_clause([choice], [counted, *map(self.atom, others)])
            else:
                self._add_clause([choice], others, kept=[counted])
        self._program.add_at_most(atom, most, role, counted)

    def add_universal(self, source: Class, role: Role, filler: Class) -> None:
        """source ⊑ ∀r.filler, with an atom for each state of the role's automaton."""
        if (automaton := self.automata[role]) is None:
            self._report(IRREGULAR)
            automaton = Automaton.of_simple(role)
        left = {state for state, _, _ in automaton.transitions}
        entered = {state for _, _, state in automaton.transitions}
        atoms: dict[int, Class] = defaultdict(self._form.new_class)
        if START not in entered or source == THING:
            atoms[START] = source
        else:
            self._program.add_clause([source], [atoms[START]])
        for state in sorted(automaton.accepting):
            if state in left:
                self._program.add_clause([atoms[state]], [filler])
            else:
                atoms[state] = filler
        for state, letter, target in automaton.transitions:
            self._program.add_universal(atoms[state], letter, atoms[target])
            self.followed.add(letter)

    def _nominal(self, concept: Class) -> Class | None:
        """The nominal of the one individual or data value that the concept holds of."""
        return concept if self._is_nominal(concept) else self._values.only_member(concept)

    def _is_nominal(self, concept: Class) -> bool:
        return concept in self._form.nominals

    # The left of an inclusion

    def _conjuncts(self, guard: Class) -> list[Class] | None:
        """Atoms that all hold wherever the guard does, or None if it is too late to get any."""
        shape = self._concepts.shapes.get(guard)
        operands = shape[1:] if shape and shape[0] == "and" else (guard,)
        if all(map(self._can_recognise, operands)):
            return list(map(self.recogniser, operands))
        return None

    def _can_recognise(self, guard: Class) -> bool:
        shape = self._concepts.shapes.get(guard, ("name",))
        is_atomic = shape[0] in ("name", "one", "self")
        return is_atomic or not self.is_frozen or guard in self._recognisers

    def recogniser(self, guard: Class) -> Class:
        """An atom that holds wherever the guard does."""
        match self._concepts.shapes.get(guard):
            case None | ("one", _):
                return guard
            case ("self", role):
                self.require_simple(role)
                return self.atom(guard)
        if guard not in self._recognisers:
            self._recognisers[guard] = self._form.new_class()
            self._to_recognise.append(guard)
        return self._recognisers[guard]

    def _define_recogniser(self, guard: Class) -> None:
        atom = self._recognisers[guard]
        match self._concepts.shapes[guard]:
            case ("and", *operands):
                self._program.add_clause(list(map(self.recogniser, operands)), [atom])
            case ("or", *operands):
                for operand in operands:
                    self._program.add_clause([self.recogniser(operand)], [atom])
            case ("some", role, filler):
                self._check_sorts(role, filler)
                self.add_universal(self.recogniser(filler), role ^ 1, atom)

    # What lies outside OWL 2 DL

    def require_simple(self, role: Role) -> None:
        if role in self._form.roles.composite:
            self._report(NOT_SIMPLE)

    def _sorted_top(self, role: Role, filler: Class) -> Class:
        return LITERAL if filler == THING and self._values.is_data_role(role) else filler

    def _check_sorts(self, role: Role, filler: Class) -> None:
        is_data = self._values.is_data_role(role)
        is_wrong = filler not in (THING, NOTHING) and is_data != self._values.is_data(filler)
        if is_wrong or self._values.is_data_role(role ^ 1):
            self._report(MIXES_SORTS)
