"""SWRL rules, from their nodes."""

from materialize import vocabulary as v
from materialize.owl import axioms as ax
from materialize.owl.mapping.expressions import Expressions
from materialize.owl.mapping.structure import MalformedError, Structure
from materialize.vocabulary import Term

_ATOM_PREDICATES = (
    v.SWRL_CLASS_PREDICATE,
    v.SWRL_DATA_RANGE,
    v.SWRL_PROPERTY_PREDICATE,
    v.SWRL_BUILTIN,
)
_EQUALITY_ATOMS = {
    v.SWRL_SAME_INDIVIDUAL_ATOM: v.OWL_SAME_AS,
    v.SWRL_DIFFERENT_INDIVIDUALS_ATOM: v.OWL_DIFFERENT_FROM,
}


class Rules:
    def __init__(self, structure: Structure, expressions: Expressions) -> None:
        self._structure = structure
        self._expressions = expressions
        self._variables = structure.typed(v.SWRL_VARIABLE)
        self._equalities = {prop: structure.typed(cls) for cls, prop in _EQUALITY_ATOMS.items()}
        self.nodes = structure.typed(v.SWRL_IMP) | structure.subjects(v.SWRL_BODY, v.SWRL_HEAD)

    def rule(self, node: Term) -> ax.Rule:
        return ax.Rule(self._atoms(node, v.SWRL_BODY), self._atoms(node, v.SWRL_HEAD))

    def _atoms(self, rule: Term, side: Term) -> tuple[ax.Atom, ...]:
        return tuple(map(self._atom, self._structure.members(self._structure.the(rule, side))))

    def _atom(self, node: Term) -> ax.Atom:
        structure, expressions = self._structure, self._expressions
        kinds = [predicate for predicate in _ATOM_PREDICATES if structure.has(node, predicate)]
        kinds += [prop for prop, atoms in self._equalities.items() if node in atoms]
        if len(kinds) != 1:
            raise MalformedError("an atom of a rule does not have exactly one predicate")
        kind = kinds[0]
        if kind == v.SWRL_BUILTIN:
            arguments = structure.members(structure.the(node, v.SWRL_ARGUMENTS))
            return ax.BuiltinAtom(structure.the(node, kind), tuple(map(self._argument, arguments)))
        first = self._argument(structure.the(node, v.SWRL_ARGUMENT1))
        if kind == v.SWRL_CLASS_PREDICATE:
            return ax.ClassAtom(expressions.either(structure.the(node, kind)), first)
        if kind == v.SWRL_DATA_RANGE:
            return ax.ClassAtom(expressions.data_range(structure.the(node, kind)), first)
        if kind == v.SWRL_PROPERTY_PREDICATE:
            kind = expressions.property(structure.the(node, kind))
        return ax.PropertyAtom(kind, first, self._argument(structure.the(node, v.SWRL_ARGUMENT2)))

    def _argument(self, term: Term) -> ax.Argument:
        # Protégé keeps its variables under urn:swrl, and older versions do not declare them.
        if term in self._variables or self._structure.dataset.terms[term].startswith("<urn:swrl"):
            return ax.Variable(term)
        return term
