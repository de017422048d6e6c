"""Basic graph patterns and property paths, over the virtual graph."""

from collections.abc import Iterable
from functools import cached_property
from itertools import count

from materialize.limits import MAX_SQL_PATTERNS
from materialize.query.syntax import (
    TYPE,
    AlternativePath,
    InversePath,
    NegatedPath,
    Node,
    Path,
    RepeatedPath,
    SequencePath,
    TriplePattern,
    TripleTerm,
    Variable,
)
from materialize.rewrite.datalog import Argument, Atom, Rule, X, Y, Z
from materialize.sql.algebra import Unsupported
from materialize.sql.assertions import P, instance
from materialize.sql.blocks import Block, are_same, constant, possible
from materialize.sql.containment import MinimalUnion
from materialize.sql.graph import VirtualGraph
from materialize.sql.joins import conjunction, product, without_duplicates
from materialize.sql.simplify import FOR_SETS, simplify


class BasicPatterns:
    def __init__(self, graph: VirtualGraph) -> None:
        self._graph = graph
        self._numbers = count()
        self._predicates: dict[Path, tuple[str, bool]] = {}

    def match(self, triples: Iterable[TriplePattern], *, as_set: bool) -> list[Block]:
        """If `as_set`, duplicates are ignored later, and may be left in."""
        atoms: list[Atom] = []
        optional_steps: list[Atom] = []
        relations, alternatives = [], []
        for subject, path, value in self._steps(triples):
            ends = _argument(subject), _argument(value)
            if isinstance(path, Variable) or (path == TYPE and isinstance(ends[1], Variable)):
                relations.append(self._graph.triples(ends[0], path, ends[1]))
            elif path == TYPE:
                atoms.append(Atom(str(ends[1]), ends[:1]))
            elif isinstance(path, AlternativePath) and not as_set:
                alternatives.append([TriplePattern(subject, p, value) for p in path.options])
            else:
                predicate, may_be_empty = self._predicate(path)
                (optional_steps if may_be_empty else atoms).append(Atom(predicate, ends))
        if len(atoms) + len(relations) + len(optional_steps) + len(alternatives) > MAX_SQL_PATTERNS:
            raise Unsupported(f"a group of over {MAX_SQL_PATTERNS} triple patterns")
        relations += map(self._graph.matches, self._graph.rules.inclusions.without_implied(atoms))
        blocks = conjunction(relations)
        while optional_steps and blocks:
            step = max(optional_steps, key=lambda atom: len(_known_ends(blocks[0], atom)))
            optional_steps.remove(step)
            blocks = [new for block in blocks for new in self._stay_or_step(block, step)]
        blocks = blocks if as_set else without_duplicates(blocks)
        for options in alternatives:
            blocks = product(blocks, [b for t in options for b in self.match([t], as_set=False)])
        return blocks

    def _steps(self, triples: Iterable[TriplePattern]) -> Iterable[TriplePattern]:
        for start, path, end in triples:
            if isinstance(path, InversePath):
                yield from self._steps([TriplePattern(end, path.path, start)])
            elif isinstance(path, SequencePath):
                inner = (Variable(f"step {next(self._numbers)}") for _ in path.steps[1:])
                nodes = [start, *inner, end]
                yield from self._steps(map(TriplePattern, nodes, path.steps, nodes[1:]))
            else:
                yield TriplePattern(start, path, end)

    def _stay_or_step(self, block: Block, step: Atom) -> list[Block]:
        moved = conjunction([self._graph.matches(step)], start=block)
        starts = [block]
        if not _known_ends(block, step):
            anywhere = [instance(node, [X], step.arguments) for node in self._nodes]
            starts = conjunction([anywhere], start=block)
        return moved + [new for start in starts for new in _stay(start, step)]

    @cached_property
    def _nodes(self) -> list[Block]:
        triples = self._graph.triples(X, P, Y)
        ends = (Block(block.rows, {X: block.get(end)}) for block in triples for end in (X, Y))
        return list(MinimalUnion(simplify(block, FOR_SETS) for block in ends))

    def _predicate(self, path: Path) -> tuple[str, bool]:
        """One that relates the ends of the path's non-empty words, and whether it has the empty."""
        if isinstance(path, str) and path != TYPE:
            return path, False
        if path not in self._predicates:
            name = self._graph.theory.new_helper()
            bodies, may_be_empty = self._bodies(path, name)
            self._graph.rules.add([Rule(Atom(name, (X, Y)), body) for body in bodies])
            self._predicates[path] = name, may_be_empty
        return self._predicates[path]

    def _bodies(self, path: Path, name: str) -> tuple[list[tuple[Atom, ...]], bool]:
        match path:
            case InversePath(inner):
                step, empty = self._predicate(inner)
                return [(Atom(step, (Y, X)),)], empty
            case AlternativePath(options):
                steps = [self._predicate(option) for option in options]
                return [(Atom(step, (X, Y)),) for step, _ in steps], any(e for _, e in steps)
            case SequencePath((head, *tail)):
                first, no_first = self._predicate(head)
                rest, no_rest = self._predicate(SequencePath(tuple(tail)) if tail[1:] else tail[0])
                alone = [first] * no_rest + [rest] * no_first
                both = Atom(first, (X, Z)), Atom(rest, (Z, Y))
                return [both, *((Atom(step, (X, Y)),) for step in alone)], no_first and no_rest
            case RepeatedPath(inner, modifier):
                step, empty = self._predicate(inner)
                longer = [(Atom(name, (X, Z)), Atom(step, (Z, Y)))] if modifier != "?" else []
                return [(Atom(step, (X, Y)),), *longer], empty or modifier != "+"
        negated = isinstance(path, NegatedPath)
        raise Unsupported("a negated property set" if negated else "rdf:type inside this path")


def _argument(node: Node) -> Argument:
    if isinstance(node, TripleTerm):
        raise Unsupported("a triple term")
    is_blank = isinstance(node, str) and node.startswith("_:")
    return Variable(f"blank {node}") if is_blank else node


def _known_ends(block: Block, step: Atom) -> list[Argument]:
    return [end for end in step.arguments if isinstance(end, str) or end in block.bindings]


def _stay(block: Block, step: Atom) -> list[Block]:
    """The path of length zero, from an end that is known."""
    known = _known_ends(block, step)
    here, *there = (constant(end) if isinstance(end, str) else block.get(end) for end in known)
    if there:
        return possible([block.where(are_same(here, there[0]))])
    return [block.bind({e: here for e in step.arguments if isinstance(e, Variable)})]
