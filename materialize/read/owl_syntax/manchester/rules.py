"""SWRL rules, written as `Person(?x), hasAge(?x, ?age), swrlb:lessThan(?age, 18) -> Child(?x)`."""

from materialize.read.owl_syntax.context import Context, Node, Tree
from materialize.read.owl_syntax.manchester.expressions import Expressions
from materialize.read.owl_syntax.manchester.names import Names, is_name
from materialize.read.owl_syntax.manchester.tokens import Tokens
from materialize.vocabulary import OWL_DIFFERENT_FROM, OWL_SAME_AS, SWRLB, Term

_VARIABLES = "urn:swrl:var#"
_BUILT_IN_NAMESPACES = (SWRLB, "http://swrl.stanford.edu/", "http://sqwrl.stanford.edu/")

_COMPARISONS: dict[Node | str, str] = {
    **dict.fromkeys(["SameAs", "sameAs", OWL_SAME_AS], "SameIndividualAtom"),
    **dict.fromkeys(
        ["DifferentFrom", "differentFrom", OWL_DIFFERENT_FROM], "DifferentIndividualsAtom"
    ),
}

# The built-ins that can have two arguments, and so look like properties without their prefix.
_BINARY_BUILT_INS = """
    equal notEqual lessThan lessThanOrEqual greaterThan greaterThanOrEqual unaryPlus unaryMinus
    abs ceiling floor round roundHalfToEven sin cos tan booleanNot stringEqualIgnoreCase
    stringConcat stringLength normalizeSpace upperCase lowerCase contains containsIgnoreCase
    startsWith endsWith matches
""".split()  # noqa: SIM905


class Rules:
    def __init__(
        self, tokens: Tokens, names: Names, expressions: Expressions, context: Context
    ) -> None:
        self._tokens = tokens
        self._names = names
        self._expressions = expressions
        self._context = context

    def rule(self) -> Tree:
        body = self._atoms()
        self._tokens.expect("->")
        return ("DLSafeRule", ("Body", *body), ("Head", *self._atoms()))

    def _atoms(self) -> list[Tree]:
        if self._tokens.peek() not in ("(", "{") and not is_name(self._tokens.peek()):
            return []
        atoms = [self._atom()]
        while self._tokens.accept(",", "^"):
            atoms.append(self._atom())
        return atoms

    def _atom(self) -> Tree:
        word = self._tokens.peek()
        if word in _COMPARISONS:
            return (_COMPARISONS[self._tokens.take()], *self._arguments())
        if word == "inverse":
            return ("ObjectPropertyAtom", self._expressions.property(), *self._arguments())
        if self._expressions.is_at_data_range():
            return ("DataRangeAtom", self._expressions.data_range(), *self._arguments())
        predicate = self._expressions.description()
        arguments = self._arguments()
        if not isinstance(predicate, int):
            return ("ClassAtom", predicate, *arguments)
        if predicate in _COMPARISONS:
            return (_COMPARISONS[predicate], *arguments)
        if built_in := self._built_in(word, predicate, len(arguments)):
            return ("BuiltInAtom", built_in, *arguments)
        if len(arguments) == 1:
            return ("ClassAtom", predicate, *arguments)
        is_data = self._expressions.is_data_property(predicate) or self._is_literal(arguments[1])
        return ("DataPropertyAtom" if is_data else "ObjectPropertyAtom", predicate, *arguments)

    def _built_in(self, word: str, predicate: Term, arity: int) -> Term | None:
        entities = ("Class", "ObjectProperty", "DataProperty")
        if any(self._names.is_declared(entity, predicate) for entity in entities):
            return None
        if word.isalnum() and (arity > 2 or (arity == 2 and word in _BINARY_BUILT_INS)):
            return self._context.iri(SWRLB + word)
        is_built_in = arity > 2 or self._names.iri(predicate).startswith(_BUILT_IN_NAMESPACES)
        return predicate if is_built_in else None

    def _is_literal(self, argument: Node) -> bool:
        return isinstance(argument, int) and self._context.terms[argument].startswith('"')

    def _arguments(self) -> list[Node]:
        self._tokens.expect("(")
        arguments = [self._argument()]
        while self._tokens.accept(","):
            arguments.append(self._argument())
        self._tokens.expect(")")
        return arguments

    def _argument(self) -> Node:
        if not self._tokens.accept("?"):
            return self._names.value()
        if self._tokens.peek().isidentifier():
            return ("Variable", self._context.iri(_VARIABLES + self._tokens.take()))
        return ("Variable", self._names.name())
