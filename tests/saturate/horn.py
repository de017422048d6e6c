"""Random Horn ontologies, and the naive chase that says what follows from them.

An axiom is a tuple of a kind and its names. A role that starts with `^` is an inverse.
"""

from collections import defaultdict
from itertools import count, product

CLASSES, ROLES, INDIVIDUALS = "ABCDE", "pqr", "abc"
BASE = "http://example.org/"

# Each kind of axiom: the sorts of its names (Class, Role, Individual), and its functional syntax.
KINDS = {
    "sub": ("CC", "SubClassOf({} {})"),
    "and": ("CCC", "SubClassOf(ObjectIntersectionOf({} {}) {})"),
    "disjoint": ("CC", "SubClassOf(ObjectIntersectionOf({} {}) owl:Nothing)"),
    "promise": ("CRC", "SubClassOf({} ObjectSomeValuesFrom({} {}))"),
    "lift": ("RCC", "SubClassOf(ObjectSomeValuesFrom({} {}) {})"),
    "only": ("CRC", "SubClassOf({} ObjectAllValuesFrom({} {}))"),
    "max": ("CRC", "SubClassOf({} ObjectMaxCardinality(1 {} {}))"),
    "functional": ("R", "FunctionalObjectProperty({})"),
    "self": ("CR", "SubClassOf({} ObjectHasSelf({}))"),
    "is self": ("RC", "SubClassOf(ObjectHasSelf({}) {})"),
    "one": ("CI", "SubClassOf({} ObjectOneOf({}))"),
    "value": ("CRI", "SubClassOf({} ObjectHasValue({} {}))"),
    "role": ("RR", "SubObjectPropertyOf({} {})"),
    "apart": ("RR", "DisjointObjectProperties({} {})"),
    "transitive": ("R", "TransitiveObjectProperty({})"),
    "chain": ("RRR", "SubObjectPropertyOf(ObjectPropertyChain({} {}) {})"),
    "type": ("CI", "ClassAssertion({} {})"),
    "edge": ("RII", "ObjectPropertyAssertion({} {} {})"),
}
_EL = ["sub", "and", "promise", "promise", "promise", "lift", "lift", "role"]
FRAGMENTS = {
    "el": (0, [*_EL, *_EL, "disjoint", "transitive", "chain", "self", "is self", "one", "value"]),
    "horn-shiq": (0.3, [*_EL, "only", "only", "max", "max", "functional", "transitive"]),
    "all": (0.3, [*_EL, *_EL, *(kind for kind in KINDS if kind not in ("type", "edge"))]),
}


def random_axioms(random, fragment, facts=4):
    inverses, kinds = FRAGMENTS[fragment]

    def name(sort):
        if sort == "R":
            return "^" * (random.random() < inverses) + random.choice(ROLES)
        return random.choice(CLASSES if sort == "C" else INDIVIDUALS)

    chosen = random.choices(kinds, k=random.randint(5, 11))
    chosen += random.choices(["type", "type", "edge"], k=facts)
    axioms = [(kind, *map(name, KINDS[kind][0])) for kind in chosen]
    return [axiom for axiom in axioms if axiom[0] != "apart" or axiom[1] != axiom[2]]


def functional_syntax(axioms, base=BASE):
    def spell(name):
        return f"ObjectInverseOf(<{base}{name[1:]}>)" if name[0] == "^" else f"<{base}{name}>"

    lines = [f"Declaration(Class({spell(name)}))" for name in CLASSES]
    lines += [f"Declaration(ObjectProperty({spell(name)}))" for name in ROLES]
    return "\n".join(lines + [KINDS[kind][1].format(*map(spell, rest)) for kind, *rest in axioms])


def inverse(role):
    return role[1:] if role[0] == "^" else f"^{role}"


class TooLargeError(Exception):
    pass


class Chase:
    """Applies every rule everywhere, and makes a level of new nodes when nothing else is left."""

    def __init__(self, axioms, levels):
        self.axioms = axioms
        self.node_of = {name: name for name in INDIVIDUALS}
        self.types = {name: set() for name in INDIVIDUALS}
        self.edges = defaultdict(set)
        self.clash = False
        self._fresh = count()
        self._close()
        for _ in range(levels):
            if self.clash or not self._promise():
                self.finished = True
                return
            self._close()
        self.finished = self.clash

    def successors(self, node, role, cls=None):
        return [y for y in self.edges[node, role] if cls is None or cls in self.types[y]]

    def _relate(self, x, role, y):
        self.edges[x, role].add(y)
        self.edges[y, inverse(role)].add(x)

    def _promise(self):
        before = len(self.types)
        for (kind, *names), x in product(self.axioms, list(self.types)):
            if (
                kind == "promise"
                and names[0] in self.types[x]
                and not self.successors(x, *names[1:])
            ):
                self.types[node := next(self._fresh)] = {names[2]}
                self._relate(x, names[1], node)
        if len(self.types) > 150:
            raise TooLargeError
        return len(self.types) > before

    def _close(self):
        size = None
        while size != (size := self._size()):
            for (kind, *names), x in product(self.axioms, list(self.types)):
                if x in self.types:
                    self._apply(kind, names, x)

    def _size(self):
        return [len(self.types), *(sum(map(len, d.values())) for d in (self.types, self.edges))]

    def _apply(self, kind, names, x):
        has, node_of, successors = self.types[x], self.node_of, self.successors
        match kind, *names:
            case "type", a, i:
                self.types[node_of[i]].add(a)
            case "edge", r, i, j:
                self._relate(node_of[i], r, node_of[j])
            case "sub", a, b if a in has:
                has.add(b)
            case "and", a, b, c if {a, b} <= has:
                has.add(c)
            case "disjoint", a, b if {a, b} <= has:
                self.clash = True
            case "lift", r, a, b if successors(x, r, a):
                has.add(b)
            case "only", a, r, b if a in has:
                for y in successors(x, r):
                    self.types[y].add(b)
            case "max", a, r, b if a in has:
                self._merge(successors(x, r, b))
            case "functional", r:
                self._merge(successors(x, r))
            case "self", a, r if a in has:
                self._relate(x, r, x)
            case "is self", r, a if x in successors(x, r):
                has.add(a)
            case "one", a, i if a in has:
                self._merge({x, node_of[i]})
            case "value", a, r, i if a in has:
                self._relate(x, r, node_of[i])
            case "role", r, s:
                for y in successors(x, r):
                    self._relate(x, s, y)
            case "apart", r, s if self.edges[x, r] & self.edges[x, s]:
                self.clash = True
            case "transitive", r:
                self._apply("chain", [r, r, r], x)
            case "chain", r, s, t:
                for z in {z for y in successors(x, r) for z in self.edges[y, s]}:
                    self._relate(x, t, z)

    def _merge(self, nodes):
        for lost in sorted(nodes, key=str)[:-1]:
            kept = max(nodes, key=str)
            self.types[kept] |= self.types.pop(lost)
            self.node_of = {i: kept if node == lost else node for i, node in self.node_of.items()}
            for role in {role for node, role in self.edges if node == lost}:
                for y in self.edges.pop((lost, role), ()):
                    self.edges[y, inverse(role)].discard(lost)
                    self._relate(kept, role, kept if y == lost else y)

    def answers(self, outputs, atoms):
        """The rows of names for the output variables. Each atom meets one of those before it."""
        matches = [{}]
        for position, (subject, predicate, object) in enumerate(atoms):
            needed = {*outputs, *(term for atom in atoms[position + 1 :] for term in atom)}
            extended = (
                {**match, subject: x, object: y}
                for match in matches
                for x, y in self._pairs(match.get(subject), predicate, match.get(object))
                if (subject != object or x == y) and (predicate != "a" or object in self.types[x])
            )
            kept = {frozenset((v, n) for v, n in m.items() if v in needed) for m in extended}
            matches = [{v: n for v, n in match if v not in CLASSES} for match in kept]
        return {
            row
            for match in matches
            for row in product(
                *([i for i in INDIVIDUALS if self.node_of[i] == match[v]] for v in outputs)
            )
        }

    def _pairs(self, x, predicate, y):
        if predicate == "a":
            return [(node, None) for node in (self.types if x is None else [x])]
        if x is None and y is not None:
            return [(node, y) for node in self.edges[y, inverse(predicate)]]
        sources = self.types if x is None else [x]
        return [(s, t) for s in sources for t in self.edges[s, predicate] if y in (None, t)]


def random_query(random):
    variables, atoms = ["?v0"], []
    for _ in range(random.randint(1, 4)):
        old = random.choice(variables)
        if random.random() < 0.7:
            variables.append(f"?v{len(variables)}")
        ends = [old, variables[-1]]
        random.shuffle(ends)
        atoms.append((ends[0], random.choice(ROLES), ends[1]))
        if random.random() < 0.25:
            atoms.append((variables[-1], "a", random.choice(CLASSES)))
    return random.sample(variables, random.randint(0, min(2, len(variables)))), atoms
