"""What rules can recognise without cases, and which definitions are therefore unfolded lazily."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from materialize.owl import axioms as owl
from materialize.owl.automata import acyclic_part
from materialize.owl.concepts import Concepts
from materialize.owl.normal_form import LITERAL, NOTHING, THING, Class
from materialize.owl.roles import reachable


class Guards:
    """The *guard* of a concept is a superclass of it made of ⊓, ⊔, ∃ and names.

    A clause with the disjunct ¬C need only fire where the guard of C holds. If C is its own guard,
    ¬C is absorbed entirely.

    For A ≡ C where C is not, C ⊑ A would be a choice at every node that has the guard. Such an A
    is *lazy* if nothing else depends on recognising it: it abbreviates C, and ¬A unfolds to ¬C
    (Horrocks and Tobies 2000).
    """

    def __init__(self, concepts: Concepts, axioms: Iterable[owl.Axiom]) -> None:
        self.lazy: dict[Class, Class] = {}
        self._concepts = concepts
        self._guards: dict[Class, Class] = {}
        definitions = self._abbreviations(axioms)
        needs = {
            cls: {part for part in reachable([definition], self._parts) if part in definitions}
            for cls, definition in definitions.items()
        }
        for cls in acyclic_part(needs):
            if (guard := self[definitions[cls]]) != definitions[cls]:
                self.lazy[cls] = definitions[cls]
                self._guards[cls] = guard

    def _abbreviations(self, axioms: Iterable[owl.Axiom]) -> dict[Class, Class]:
        """The classes with one definition that no other axiom needs to recognise."""
        of = self._concepts.of
        definitions: dict[Class, list[Class]] = defaultdict(list)
        recognised = [THING, NOTHING]
        for axiom in axioms:
            match axiom:
                case owl.SubClassOf(sub):
                    recognised.append(of(sub))
                case owl.DisjointClasses(operands):
                    recognised += map(of, operands)
                case owl.EquivalentClasses(int(a), b) | owl.EquivalentClasses(b, int(a)):
                    definitions[of(a)].append(of(b))
                case owl.EquivalentClasses(first, second):
                    recognised += of(first), of(second)
        recognised += [cls for cls in definitions if len(definitions[cls]) > 1]
        needed = reachable(recognised, lambda c: definitions.get(c) or self._parts(c))
        return {cls: first for cls, (first, *_) in definitions.items() if cls not in needed}

    def __getitem__(self, concept: Class) -> Class:
        if concept not in self._guards:
            self._guards[concept] = self._weaken(concept)
        return self._guards[concept]

    def _weaken(self, concept: Class) -> Class:
        match self._concepts.shapes.get(concept):
            case None | ("one", _) | ("self", _):
                return concept
            case ("and", *operands):
                return self._concepts.all_of(map(self.__getitem__, operands))
            case ("or", *operands):
                return self._concepts.any_of(map(self.__getitem__, operands))
            case ("some" | "min", role, filler, *_):
                return self._concepts.some(role, self[filler])
            case ("data", _):
                return LITERAL
        return THING

    def _parts(self, concept: Class) -> list[Class]:
        match self._concepts.shapes.get(concept):
            case ("and" | "or" | "not", *operands):
                return operands
            case ("some" | "only" | "min" | "max", _, filler, *_):
                return [filler]
        return []
