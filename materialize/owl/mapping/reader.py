"""Axioms, from the triples and nodes that state them."""

from collections.abc import Callable, Mapping

from materialize import vocabulary as v
from materialize.owl import axioms as ax
from materialize.owl.mapping import reserved
from materialize.owl.mapping.constructors import Constructors
from materialize.owl.mapping.expressions import Expressions, union
from materialize.owl.mapping.rules import Rules
from materialize.owl.mapping.signature import Signature
from materialize.owl.mapping.structure import MalformedError, Structure
from materialize.read._quads import Quads
from materialize.read._terms import BLANK, IRI
from materialize.read.dataset import Dataset
from materialize.vocabulary import Term

_CHARACTERISTICS: dict[Term, Callable[[ax.Property], ax.Axiom]] = {
    v.OWL_FUNCTIONAL_PROPERTY: ax.Functional,
    v.OWL_INVERSE_FUNCTIONAL_PROPERTY: lambda prop: ax.Functional(-prop),
    v.OWL_TRANSITIVE_PROPERTY: ax.Transitive,
    v.OWL_SYMMETRIC_PROPERTY: ax.Symmetric,
    v.OWL_ASYMMETRIC_PROPERTY: ax.Asymmetric,
    v.OWL_REFLEXIVE_PROPERTY: ax.Reflexive,
    v.OWL_IRREFLEXIVE_PROPERTY: ax.Irreflexive,
}
_GROUPS = (v.OWL_ALL_DISJOINT_CLASSES, v.OWL_ALL_DISJOINT_PROPERTIES, v.OWL_ALL_DIFFERENT)


class Reader:
    """Reads the axioms that some quads of a dataset state."""

    def __init__(
        self, dataset: Dataset, quads: Quads, datatypes: Mapping[Term, ax.DataRange]
    ) -> None:
        self._structure = structure = Structure(dataset, quads)
        self._signature = Signature(structure)
        self._expressions = Expressions(structure, self._signature)
        self._expressions.ranges.update(datatypes)
        self._constructors = Constructors(structure, self._signature, self._expressions)
        self._constructors.build()
        self._groups = {cls: structure.typed(cls) for cls in _GROUPS}
        self._axioms: list[ax.Axiom] = []

    def ontology(self) -> ax.Ontology:
        structure, signature = self._structure, self._signature
        for triple in self._constructors.named:
            self._read(self._named_constructor, *triple)
        for predicate in reserved.AXIOM_PREDICATES:
            for subject, obj in structure.pairs(predicate):
                self._read(self._triple, subject, predicate, obj)
        for cls in _CHARACTERISTICS:
            for node in dict.fromkeys(structure.instances[cls]):
                self._read(self._characteristic, node, v.RDF_TYPE, cls)
        negative = structure.typed(v.OWL_NEGATIVE_PROPERTY_ASSERTION)
        for node in sorted(negative | structure.subjects(*reserved.NEGATIVE_ASSERTION_PARTS)):
            self._read(self._negative_assertion, node)
        rules = Rules(structure, self._expressions)
        for node in sorted(rules.nodes):
            self._read(lambda node: [rules.rule(node)], node)
        asserted_types = self._asserted_types()
        self._report_leftovers()
        return ax.Ontology(
            axioms=self._axioms,
            asserted_types=asserted_types,
            classes=self._classes(asserted_types),
            object_properties=signature.object_properties,
            data_properties=signature.data_properties,
            annotation_properties=signature.annotation_properties,
            datatypes=self._datatypes(),
            malformed=list(dict.fromkeys(structure.malformed)),
        )

    def _datatypes(self) -> dict[Term, ax.DataRange]:
        names = self._structure.named(self._signature.data_ranges) - self._expressions.faults.keys()
        return {name: self._expressions.data_range(name) for name in sorted(names)}

    def _read(self, translate: Callable[..., list[ax.Axiom]], *nodes: Term) -> None:
        try:
            self._axioms += translate(*nodes)
        except MalformedError as fault:
            self._structure.skip(nodes, fault)

    def _triple(self, subject: Term, predicate: Term, obj: Term) -> list[ax.Axiom]:
        cls, prop = self._expressions.cls, self._expressions.property
        members = self._structure.members
        match predicate:
            case v.OWL_EQUIVALENT_CLASS:
                return self._equivalence(subject, obj)
            case v.RDFS_SUB_CLASS_OF:
                return [ax.SubClassOf(cls(subject), cls(obj))]
            case v.OWL_DISJOINT_WITH:
                return [ax.DisjointClasses((cls(subject), cls(obj)))]
            case v.OWL_DISJOINT_UNION_OF:
                parts = tuple(map(cls, members(obj)))
                whole = ax.EquivalentClasses(cls(subject), union(parts))
                return [whole, ax.DisjointClasses(parts)] if len(parts) > 1 else [whole]
            case v.OWL_HAS_KEY:
                return [ax.HasKey(cls(subject), tuple(map(prop, members(obj))))]
            case v.RDFS_SUB_PROPERTY_OF if self._structure.has(subject, v.OWL_PROPERTY_CHAIN):
                links = members(self._structure.table(v.OWL_PROPERTY_CHAIN).get(subject, v.RDF_NIL))
                return [_chain(tuple(map(prop, links)), prop(obj))]
            case v.RDFS_SUB_PROPERTY_OF:
                return [ax.SubPropertyOf(prop(subject), prop(obj))]
            case v.OWL_EQUIVALENT_PROPERTY:
                return [ax.EquivalentProperties(prop(subject), prop(obj))]
            case v.OWL_INVERSE_OF if self._expressions.inverses.get(subject) == obj:
                return []
            case v.OWL_INVERSE_OF:
                return [ax.EquivalentProperties(prop(subject), -prop(obj))]
            case v.OWL_PROPERTY_CHAIN_AXIOM:
                return [_chain(tuple(map(prop, members(obj))), prop(subject))]
            case v.OWL_PROPERTY_DISJOINT_WITH:
                return [ax.DisjointProperties((prop(subject), prop(obj)))]
            case v.RDFS_DOMAIN:
                return [ax.Domain(prop(subject), cls(obj))]
            case v.RDFS_RANGE:
                return self._range(prop(subject), obj)
            case v.OWL_DIFFERENT_FROM:
                return [self._different((subject, obj))]
            case v.OWL_DISTINCT_MEMBERS:
                return self._group(v.OWL_ALL_DIFFERENT, members(obj))
        groups = [group for group, nodes in self._groups.items() if subject in nodes]
        if not groups:
            raise MalformedError("no rdf:type says whether the members are disjoint or different")
        return [axiom for group in groups for axiom in self._group(group, members(obj))]

    def _equivalence(self, first: Term, second: Term) -> list[ax.Axiom]:
        expressions, ranges = self._expressions, self._signature.data_ranges
        if first not in ranges or second not in ranges:
            return [ax.EquivalentClasses(expressions.cls(first), expressions.cls(second))]
        return _redefinition(expressions.data_range(first), expressions.data_range(second))

    def _named_constructor(self, name: Term, predicate: Term, argument: Term) -> list[ax.Axiom]:
        expressions = self._expressions
        made = expressions.construct(name, predicate, argument)
        if isinstance(made, ax.DataRange):
            return _redefinition(expressions.data_range(name), made)
        return [ax.EquivalentClasses(expressions.cls(name), made)]

    def _range(self, prop: ax.Property, node: Term) -> list[ax.Axiom]:
        signature = self._signature
        annotates = (
            prop in signature.annotation_properties and prop not in signature.data_properties
        )
        if annotates and node in signature.data_ranges:
            return []
        return [ax.Range(prop, self._expressions.filler(node, prop))]

    def _group(self, group: Term, members: tuple[Term, ...]) -> list[ax.Axiom]:
        if len(members) < 2:
            return []
        if group == v.OWL_ALL_DISJOINT_CLASSES:
            return [ax.DisjointClasses(tuple(map(self._expressions.cls, members)))]
        if group == v.OWL_ALL_DISJOINT_PROPERTIES:
            return [ax.DisjointProperties(tuple(map(self._expressions.property, members)))]
        return [self._different(members)]

    def _different(self, members: tuple[Term, ...]) -> ax.Axiom:
        resource = self._structure.resource
        return ax.DifferentIndividuals(tuple(resource(m, "an individual") for m in members))

    def _characteristic(self, node: Term, _: Term, cls: Term) -> list[ax.Axiom]:
        return [_CHARACTERISTICS[cls](self._expressions.property(node))]

    def _negative_assertion(self, node: Term) -> list[ax.Axiom]:
        structure = self._structure
        to_value = structure.has(node, v.OWL_TARGET_VALUE)
        if to_value and structure.has(node, v.OWL_TARGET_INDIVIDUAL):
            raise MalformedError("a negative assertion has two targets")
        prop = self._expressions.property(structure.the(node, v.OWL_ASSERTION_PROPERTY))
        source = structure.resource(structure.the(node, v.OWL_SOURCE_INDIVIDUAL), "an individual")
        target = structure.the(node, v.OWL_TARGET_VALUE if to_value else v.OWL_TARGET_INDIVIDUAL)
        return [ax.NegativeAssertion(prop, source, target)]

    def _asserted_types(self) -> dict[Term, ax.ClassExpression]:
        structure, signature = self._structure, self._signature
        types: dict[Term, ax.ClassExpression] = {}
        skipped: dict[Term, MalformedError] = {}
        defined = {name for name, _, _ in self._constructors.named}
        for node in sorted(structure.dataset.quads.classes()):
            mentioned = node in signature.as_class or node in signature.as_filler or node in defined
            if node == v.OWL_NAMED_INDIVIDUAL and not mentioned:
                types[node] = v.OWL_THING
            elif mentioned or node not in reserved.STRUCTURAL_CLASSES:
                try:
                    types[node] = self._expressions.cls(node)
                except MalformedError as fault:
                    skipped[node] = fault
        if skipped:
            for node, instances in structure.dataset.quads.instances(skipped).items():
                structure.skip((instances[0], v.RDF_TYPE, node), skipped[node])
        return types

    def _report_leftovers(self) -> None:
        """Reports what is malformed and is no part of an axiom that was reported."""
        structure, signature, expressions = self._structure, self._signature, self._expressions
        for name, definition in self._constructors.definitions.items():
            if name in expressions.faults and definition[0] != v.OWL_EQUIVALENT_CLASS:
                structure.skip((name, *definition), MalformedError(expressions.faults[name]))
        used = signature.as_class.union(signature.as_filler, structure.dataset.quads.classes())
        for node in sorted(expressions.faults.keys() - used):
            if structure.kinds[node] == BLANK:
                structure.skip((node,), MalformedError(expressions.faults[node]))
        defined = {name for name, _, _ in self._constructors.named}.union(
            self._constructors.definitions
        )
        for node in sorted(self._constructors.missing - defined):
            if structure.kinds[node] == IRI:
                structure.skip((node,), MalformedError("a restriction is incomplete"))
        structure.skip_unknown_vocabulary()
        listed = structure.subjects(v.OWL_MEMBERS, v.OWL_DISTINCT_MEMBERS)
        for cls, nodes in self._groups.items():
            for node in sorted(nodes - listed):
                structure.skip((node, v.RDF_TYPE, cls), MalformedError("owl:members is missing"))

    def _classes(self, asserted_types: dict[Term, ax.ClassExpression]) -> list[Term]:
        signature, ranges = self._signature, self._signature.data_ranges
        defined = (name for name, _, _ in self._constructors.named)
        classes = signature.declared_classes.union(signature.as_filler, defined) - ranges
        classes |= signature.as_class
        classes |= signature.built_in_datatypes & self._structure.typed(v.OWL_CLASS)  # a pun
        classes.update(node for node, cls in asserted_types.items() if node == cls)
        # A datatype that is made equivalent to a class is read as a class there.
        equivalences = self._structure.pairs(v.OWL_EQUIVALENT_CLASS)
        classes.update(*(pair for pair in equivalences if not ranges.issuperset(pair)))
        classes -= {v.OWL_THING, v.OWL_NOTHING, v.RDFS_RESOURCE}
        return sorted(self._structure.named(classes))


def _chain(links: tuple[ax.Property, ...], sup: ax.Property) -> ax.Axiom:
    if not links:
        raise MalformedError("a property chain is empty")
    return ax.PropertyChain(links, sup) if len(links) > 1 else ax.SubPropertyOf(links[0], sup)


def _redefinition(first: ax.DataRange, second: ax.DataRange) -> list[ax.Axiom]:
    """Definitions are inlined, so one that was used has nothing left to say."""
    if first is not second and first != second:
        raise MalformedError("a datatype that already has a meaning is given another")
    return []
