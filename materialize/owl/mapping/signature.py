"""What each name is: as declared, or else as the axioms use it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain

from materialize import vocabulary as v
from materialize.owl.datatypes import DATATYPES
from materialize.owl.mapping import reserved
from materialize.owl.mapping.structure import Structure
from materialize.read._terms import BLANK, Terms
from materialize.vocabulary import Term

_ANNOTATION_PROPERTIES = (
    *(v.RDFS + name for name in ("label", "comment", "seeAlso", "isDefinedBy")),
    *(v.OWL + name for name in ("versionInfo", "deprecated", "priorVersion")),
    *(v.OWL + name for name in ("backwardCompatibleWith", "incompatibleWith")),
)
_OPAQUE_DATATYPES = (
    *(v.RDF + name for name in ("HTML", "JSON", "dirLangString")),
    *(v.XSD + name for name in ("gDay", "gMonth", "gMonthDay", "QName", "NOTATION")),
    *(v.XSD + name for name in ("ID", "IDREF", "IDREFS", "ENTITY", "ENTITIES", "NMTOKENS")),
    *(v.XSD + name for name in ("anySimpleType", "anyAtomicType", "anyType")),
)
_TRIVIAL_CLASSES = {v.OWL_THING, v.RDFS_RESOURCE, v.OWL_NOTHING}
_PROPERTY_LINKS = (v.RDFS_SUB_PROPERTY_OF, v.OWL_EQUIVALENT_PROPERTY, v.OWL_PROPERTY_DISJOINT_WITH)


class Signature:
    """The classes, datatypes and properties of a dataset."""

    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        self.operands = structure.lists(v.OWL_INTERSECTION_OF) | structure.lists(v.OWL_UNION_OF)
        """The members of each list of operands, by its first cell."""
        self.built_in_datatypes = built_in_datatypes(structure.dataset.terms)
        self.declared_classes = structure.typed(*reserved.CLASS_DECLARATIONS)
        self.object_properties = structure.typed(v.OWL_OBJECT_PROPERTY)
        self.data_properties = structure.typed(v.OWL_DATATYPE_PROPERTY)
        self.annotation_properties = _find(structure.dataset.terms, _ANNOTATION_PROPERTIES)
        self.annotation_properties |= structure.typed(
            v.OWL_ANNOTATION_PROPERTY, v.OWL_ONTOLOGY_PROPERTY
        )
        self.as_class = self._class_positions()
        """The nodes that stand where only a class can."""
        self.as_filler = self._filler_positions()
        """The nodes that stand where a class or a data range can."""
        self.data_ranges = self._data_ranges()
        """The nodes that are datatypes or other data ranges."""
        self._classify_undeclared_properties()

    def _members(self, predicate: Term, owner: Term) -> list[tuple[Term, ...]]:
        """The well-formed lists that the instances of a class have under a predicate."""
        owners, lists = self._structure.typed(owner), self._structure.lists(predicate)
        pairs = self._structure.pairs(predicate)
        return [lists[head] for node, head in pairs if node in owners and head in lists]

    def _class_positions(self) -> set[Term]:
        structure = self._structure
        nodes = structure.objects(v.RDFS_SUB_CLASS_OF, v.OWL_DISJOINT_WITH, v.RDFS_DOMAIN)
        for predicate in (
            v.RDFS_SUB_CLASS_OF,
            v.OWL_DISJOINT_WITH,
            v.OWL_DISJOINT_UNION_OF,
            v.OWL_HAS_KEY,
        ):
            nodes.update(structure.columns[predicate][0])
        nodes.update(*structure.lists(v.OWL_DISJOINT_UNION_OF).values())
        nodes.update(*self._members(v.OWL_MEMBERS, v.OWL_ALL_DISJOINT_CLASSES))
        return nodes

    def _filler_positions(self) -> set[Term]:
        nodes = self._structure.objects(
            *reserved.QUANTIFIERS,
            *reserved.QUALIFIERS,
            v.RDFS_RANGE,
            v.OWL_EQUIVALENT_CLASS,
            v.OWL_COMPLEMENT_OF,
            v.OWL_DATATYPE_COMPLEMENT_OF,
            v.OWL_ON_DATATYPE,
            v.SWRL_CLASS_PREDICATE,
            v.SWRL_DATA_RANGE,
        )
        nodes.update(self._structure.columns[v.OWL_EQUIVALENT_CLASS][0], *self.operands.values())
        return nodes

    def _fillers(self, properties: set[Term]) -> list[tuple[Term, Term]]:
        """Each of these properties with each range or restriction filler that it is given."""
        if not properties:
            return []
        structure = self._structure
        found = [pair for pair in structure.pairs(v.RDFS_RANGE) if pair[0] in properties]
        if not properties.isdisjoint(structure.columns[v.OWL_ON_PROPERTY][1]):
            restricted = structure.table(v.OWL_ON_PROPERTY)
            for predicate in (*reserved.QUANTIFIERS, *reserved.QUALIFIERS):
                found += [
                    (restricted[node], filler)
                    for node, filler in structure.table(predicate).items()
                    if restricted.get(node) in properties
                ]
        return found

    def _data_ranges(self) -> set[Term]:
        structure, kinds = self._structure, self._structure.kinds
        enumerations = structure.lists(v.OWL_ONE_OF)
        certain = self.built_in_datatypes.union(
            structure.typed(v.RDFS_DATATYPE, v.OWL_DATA_RANGE) - _TRIVIAL_CLASSES,
            structure.subjects(v.OWL_ON_DATATYPE, v.OWL_DATATYPE_COMPLEMENT_OF),
            (
                node
                for node, head in structure.pairs(v.OWL_ONE_OF)
                if any(map(structure.is_literal, enumerations.get(head, ())))
            ),
        )
        likely = structure.objects(
            v.OWL_ON_DATA_RANGE, v.OWL_ON_DATATYPE, v.OWL_DATATYPE_COMPLEMENT_OF, v.SWRL_DATA_RANGE
        )
        likely.update(f for _, f in self._fillers(self.data_properties - self.object_properties))
        if not likely and certain.isdisjoint(self.as_filler):
            return certain
        # Tools put owl:Class on anonymous unions of datatypes, so only a name's declaration counts.
        classes = _TRIVIAL_CLASSES.union(
            self.as_class,
            structure.dataset.quads.classes(),
            structure.named(self.declared_classes),
            structure.columns[v.OWL_ON_PROPERTY][0],
            (node for node, head in structure.pairs(v.OWL_ONE_OF) if enumerations.get(head)),
        )
        # The nodes of a group are all classes, or else all data ranges.
        booleans = self._booleans()
        groups = [*booleans, *structure.pairs(v.OWL_EQUIVALENT_CLASS)]
        over_data = {node for node, *operands in booleans if not certain.isdisjoint(operands)}
        classes = _spread(classes - certain, groups, certain | over_data)
        seeds = certain | {node for node in likely - classes if kinds[node] <= BLANK}
        return _spread(seeds, groups, classes)

    def _booleans(self) -> list[tuple[Term, ...]]:
        """Each complement, intersection and union, followed by its operands."""
        pairs = self._structure.pairs
        junctions = chain(pairs(v.OWL_INTERSECTION_OF), pairs(v.OWL_UNION_OF))
        return [
            *pairs(v.OWL_COMPLEMENT_OF),
            *((node, *self.operands.get(head, ())) for node, head in junctions),
        ]

    def _classify_undeclared_properties(self) -> None:
        structure = self._structure
        groups = [
            *chain.from_iterable(map(structure.pairs, _PROPERTY_LINKS)),
            *self._members(v.OWL_MEMBERS, v.OWL_ALL_DISJOINT_PROPERTIES),
        ]
        objects, data = self._properties_by_position()
        used = structure.objects(v.OWL_ON_PROPERTY).union(
            structure.subjects(v.RDFS_RANGE), objects, data, *groups
        )
        self.object_properties |= used & {v.OWL_TOP_OBJECT_PROPERTY, v.OWL_BOTTOM_OBJECT_PROPERTY}
        self.data_properties |= used & {v.OWL_TOP_DATA_PROPERTY, v.OWL_BOTTOM_DATA_PROPERTY}
        known = self.object_properties | self.data_properties | self.annotation_properties
        for prop, filler in self._fillers(used - known):
            if filler not in _TRIVIAL_CLASSES:
                (data if filler in self.data_ranges else objects).add(prop)
        # An annotation property's datatype range must not turn its subproperties into data.
        annotations = _spread(self.annotation_properties, groups, known | objects)
        known |= annotations | reserved.STRUCTURAL_PREDICATES | {v.RDF_TYPE, v.OWL_SAME_AS}
        objects, data = objects - known, data - known
        objects, data = (
            _spread(self.object_properties | objects, groups, known | data),
            _spread(self.data_properties | data, groups, known | objects),
        )
        self.object_properties = structure.named(objects)
        self.data_properties = structure.named(data)
        self.annotation_properties = structure.named(annotations)

    def _properties_by_position(self) -> tuple[set[Term], set[Term]]:
        """The properties that stand where only an object property can, and only a data property."""
        structure = self._structure
        objects = structure.typed(*reserved.OBJECT_CHARACTERISTICS).union(
            structure.subjects(v.OWL_INVERSE_OF, v.OWL_PROPERTY_CHAIN_AXIOM),
            structure.objects(v.OWL_INVERSE_OF),
            *structure.lists(v.OWL_PROPERTY_CHAIN_AXIOM).values(),
            *structure.lists(v.OWL_PROPERTY_CHAIN).values(),
        )
        data: set[Term] = set()
        values = structure.table(v.OWL_HAS_VALUE)
        literal_valued = {node for node, value in values.items() if structure.is_literal(value)}
        for properties, predicate, nodes in (
            (objects, v.OWL_ON_PROPERTY, structure.subjects(v.OWL_HAS_SELF)),
            (objects, v.OWL_ON_PROPERTY, values.keys() - literal_valued),
            (data, v.OWL_ON_PROPERTY, literal_valued),
            (objects, v.OWL_ASSERTION_PROPERTY, structure.subjects(v.OWL_TARGET_INDIVIDUAL)),
            (data, v.OWL_ASSERTION_PROPERTY, structure.subjects(v.OWL_TARGET_VALUE)),
            (objects, v.SWRL_PROPERTY_PREDICATE, structure.typed(v.SWRL_INDIVIDUAL_PROPERTY_ATOM)),
            (data, v.SWRL_PROPERTY_PREDICATE, structure.typed(v.SWRL_DATAVALUED_PROPERTY_ATOM)),
        ):
            table = structure.table(predicate)
            properties.update(table[node] for node in nodes if node in table)
        return objects, data


def built_in_datatypes(terms: Terms) -> set[Term]:
    """The names that are datatypes without a declaration, whether or not their values are known."""
    return _find(terms, chain(DATATYPES, _OPAQUE_DATATYPES))


def _find(terms: Terms, iris: Iterable[str]) -> set[Term]:
    return {terms.find(f"<{iri}>") for iri in iris} - {v.NO_TERM}


def _spread(seeds: set[Term], groups: Sequence[tuple[Term, ...]], barred: set[Term]) -> set[Term]:
    """The seeds, and all that shares a group with them in turn, never entering a barred node."""
    reached = set(seeds)
    if seeds.isdisjoint(chain.from_iterable(groups)):
        return reached
    groups_of = defaultdict(list)
    for index, group in enumerate(groups):
        for node in group:
            groups_of[node].append(index)
    unvisited = dict(enumerate(groups))
    frontier = list(seeds)
    while frontier:
        for index in groups_of.get(frontier.pop(), ()):
            fresh = set(unvisited.pop(index, ())) - reached - barred
            reached |= fresh
            frontier += fresh
    return reached
