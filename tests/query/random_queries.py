"""Random small datasets and queries, and their solutions by the letter of the standard."""

from collections import Counter

from querying import EX

from materialize.query import syntax as s
from materialize.query.parse import parse_query
from materialize.query.scope import columns
from materialize.store.statistics import PredicateCounts, Statistics

NODES = [":a", ":b", ":c"]
PREDICATES = [":p", ":q", ":r"]
VARIABLES = ["?w", "?x", "?y", "?z"]


def random_data(random):
    def graph(size):
        parts = (NODES, PREDICATES, NODES)
        return " ".join(" ".join(map(random.choice, parts)) + " ." for _ in range(size))

    return f"{graph(16)} :a {{ {graph(7)} }} :b {{ {graph(7)} }}"


def random_statistics(random):
    """Counts that have nothing to do with the data, to bring out every kind of plan."""

    def counts():
        triples = 10 ** random.randrange(7)
        return PredicateCounts(triples, random.randint(1, triples), random.randint(1, triples))

    return Statistics({f"<{EX}{predicate[1:]}>": counts() for predicate in PREDICATES})


class RandomQuery:
    """`plain` leaves out what Oxigraph alone gets wrong: paths, GRAPH and shadowed variables."""

    def __init__(self, random, *, plain):
        self.random, self.plain, self.made = random, plain, 0

    def text(self):
        return f"PREFIX : <{EX}> SELECT {self.pick('', '', 'DISTINCT')} * {self.group(3)}"

    def pick(self, *choices):
        return self.random.choice(choices)

    def variable(self):
        return self.pick(*VARIABLES)

    def node(self):
        return self.pick(*VARIABLES * 3, *NODES, "[]")

    def triples(self):
        verbs = [*PREDICATES * 3, "^:p", ":p/:q", *([] if self.plain else [":p|:q", ":p|^:r/:q"])]
        size = self.pick(1, 1, 2, 3)
        return " ".join(f"{self.node()} {self.pick(*verbs)} {self.node()} ." for _ in range(size))

    def group(self, depth, *, exists=False):
        parts = [self.element(depth, exists) for _ in range(self.pick(1, 2, 2, 3))]
        return f"{{ {' '.join(parts)} }}"

    def element(self, depth, exists):
        kinds = ["triples"] * 4 + ["values", "filter"]
        if depth:
            kinds += ["", "UNION", "UNION", "EXISTS", "NOT EXISTS"]
        # What these mean below EXISTS is not settled by the standard.
        if depth and not exists:
            kinds += ["OPTIONAL", "OPTIONAL", "MINUS", "bind", "select", "select"]
            kinds += [] if self.plain else ["GRAPH"]
        kind = self.pick(*kinds)
        x, y = self.random.sample(VARIABLES, 2)
        self.made += 1
        if kind == "triples":
            return self.triples()
        if kind == "values":
            one, two = self.pick(*NODES), self.pick(*NODES, "UNDEF")
            return self.pick(
                f"VALUES {x} {{ {one} {two} }}", f"VALUES ({x} {y}) {{ ({one} {two}) (:b :c) }}"
            )
        if kind == "filter":
            return f"FILTER({self.pick(f'{x} != {y}', f'{x} = :a', f'BOUND({x})', f'!BOUND({x})')})"
        if kind == "bind":
            return self.pick(f"BIND({x} AS ?v{self.made})", f"{{ BIND(:a AS {x}) }}")
        inner = self.group(depth - 1, exists=exists or "EXISTS" in kind)
        if kind == "select":
            heads = ["*", "DISTINCT *"] + [f"{x} {y}", f"DISTINCT {x}"] * (not self.plain)
            counts = [] if self.plain else [f"(COUNT(*) AS ?n{self.made})"]
            return f"{{ SELECT {self.pick(*heads, *counts)} {inner} }}"
        if kind == "UNION":
            return f"{inner} UNION {self.group(depth - 1, exists=exists)}"
        if kind == "GRAPH":
            return f"GRAPH {self.pick(x, x, ':a', ':c')} {inner}"
        return f"{'FILTER ' * ('EXISTS' in kind)}{kind} {inner}"


class TooManyRowsError(Exception):
    pass


class Reference:
    """SPARQL's algebra, evaluated bottom-up with nested loops."""

    def __init__(self, store):
        self.graphs = {}
        for *triple, graph in (map(str, quad) for quad in store):
            self.graphs.setdefault(graph, []).append(triple)
        self.default = self.graphs.pop("DEFAULT", [])

    def solutions(self, text):
        select = parse_query(text).body
        names = columns(select)
        return Counter(
            frozenset((name.name, row.get(name, "None")) for name in names)
            for row in self.evaluate(select, self.default, {})
        )

    def evaluate(self, pattern, graph, outer):
        match pattern:
            case s.Basic(triples):
                rows = [outer]
                for start, path, end in triples:
                    pairs = self.pairs(path, graph)
                    found = [join([bind(start, a)], [bind(end, b)]) for a, b in pairs]
                    rows = join(rows, [row for each in found for row in each])
                return [{v: t for v, t in row.items() if type(v) is s.Variable} for row in rows]
            case s.Values(names, table):
                rows = [{v: t for v, t in zip(names, row, strict=True) if t} for row in table]
                return join([outer], rows)
            case s.Union(branches):
                return [row for each in branches for row in self.evaluate(each, graph, outer)]
            case s.Graph(name, inner):
                return [
                    row
                    for iri, triples in self.graphs.items()
                    for row in join([bind(name, iri)], self.evaluate(inner, triples, outer))
                ]
            case s.Select((s.Bind(s.Aggregate(), name),), where):
                count = len(self.evaluate(where, graph, outer))
                return [{name: f'"{count}"^^<http://www.w3.org/2001/XMLSchema#integer>'}]
            case s.Select(_, where, distinct):
                found = self.evaluate(where, graph, outer)
                rows = [tuple((v, r[v]) for v in columns(pattern) if v in r) for r in found]
                return list(map(dict, set(rows) if distinct else rows))
        rows, filters = self.group(pattern, graph, outer)
        return self.passing(rows, filters, graph)

    def group(self, group, graph, outer):
        rows = [outer]
        for element in group.elements:
            match element:
                case s.Optional(inner):
                    right, tests = self.group(inner, graph, outer)
                    extended = [self.passing(join([a], right), tests, graph) or [a] for a in rows]
                    rows = [row for each in extended for row in each]
                case s.Minus(inner):
                    right = self.evaluate(inner, graph, outer)
                    rows = [a for a in rows if not join([a], [b for b in right if a.keys() & b])]
                case s.Bind(value, name):
                    rows = [a | {name: t} if (t := term(value, a)) else a for a in rows]
                case s.Filter():
                    pass
                case _:
                    rows = join(rows, self.evaluate(element, graph, outer))
        return rows, [each.condition for each in group.elements if isinstance(each, s.Filter)]

    def passing(self, rows, tests, graph):
        return [row for row in rows if all(self.holds(test, row, graph) for test in tests)]

    def holds(self, test, row, graph):
        match test:
            case s.Exists(pattern, negated):
                return bool(self.evaluate(pattern, graph, row)) != negated
            case s.Call("BOUND", (name,)):
                return name in row
            case s.Operation("!", (inner,)):
                return not self.holds(inner, row, graph)
        a, b = (term(operand, row) for operand in test.operands)
        return a and b and (a == b) == (test.operator == "=")

    def pairs(self, path, graph):
        match path:
            case s.InversePath(inner):
                return [(b, a) for a, b in self.pairs(inner, graph)]
            case s.AlternativePath(options):
                return [pair for option in options for pair in self.pairs(option, graph)]
            case s.SequencePath((first, second)):
                ends = self.pairs(second, graph)
                return [(a, d) for a, b in self.pairs(first, graph) for c, d in ends if b == c]
        return [(a, b) for a, predicate, b in graph if predicate == path]


def term(node, row):
    return row.get(node) if isinstance(node, s.Variable) else node


def bind(node, value):
    """The solution that matches a node with a term, or None."""
    if isinstance(node, s.Variable) or node.startswith("_:"):
        return {node: value}
    return {} if node == value else None


def join(left, right):
    if len(left) * len(right) > 5000:
        raise TooManyRowsError
    pairs = ((a, b) for a in left for b in right if a is not None and b is not None)
    return [a | b for a, b in pairs if all(a[v] == b[v] for v in a.keys() & b)]
