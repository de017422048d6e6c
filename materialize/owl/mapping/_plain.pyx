"""Reads the plain axioms, of which large ontologies almost wholly consist.

A plain axiom is a subclass or equivalence triple between plain expressions. A plain expression is
a name that is surely a class, or a faultless blank node for an intersection of plain expressions,
or for an existential restriction on a declared object property with a plain filler. Whatever
needs judgement or a message is left in the remainder.
"""

cimport cython
from libc.stdint cimport uint8_t, uint16_t
from libcpp.vector cimport vector

from materialize._interrupt cimport check_interrupt
from materialize.read._quads cimport Quads
from materialize.read._terms cimport BLANK, IRI, Term

from collections import namedtuple

from materialize import vocabulary as v
from materialize.owl import axioms as ax
from materialize.owl.mapping import reserved

Split = namedtuple("Split", ["axioms", "classes", "remainder"])


# What a triple says of its subject, as a set of these bits.
cdef enum:
    ON_PROPERTY = 1 << 0
    SOME_VALUES_FROM = 1 << 1
    INTERSECTION_OF = 1 << 2
    FIRST = 1 << 3
    REST = 1 << 4
    IRREGULAR = 1 << 5
    CLASS = 1 << 6
    DECLARED = 1 << 7
    OBJECT_PROPERTY = 1 << 8
    DATA_PROPERTY = 1 << 9
    SUBCLASS = 1 << 10
    EQUIVALENT = 1 << 11
    LOGICAL = 1 << 12

    PARTS = ON_PROPERTY | SOME_VALUES_FROM | INTERSECTION_OF | FIRST | REST
    SHAPE = PARTS | IRREGULAR

cdef enum:
    UNVISITED = 0
    NOT_PLAIN = 255
    # Far below the limit on nesting, which is left to the reader of the remainder.
    MAX_HEIGHT = 64


cdef struct Node:
    Term left   # the property, the list of operands, or the first member
    Term right  # the filler, or the rest of the list
    uint16_t facts
    uint8_t height
    uint8_t in_remainder


cdef Term TYPE = v.RDF_TYPE, NIL = v.RDF_NIL, THING = v.OWL_THING, OWL_CLASS = v.OWL_CLASS
cdef Term SUB_CLASS_OF = v.RDFS_SUB_CLASS_OF
cdef Term VOCABULARY_SIZE = len(v.SPELLINGS)


cdef vector[uint16_t] tabulate(logical, dict facts):
    return [LOGICAL | facts.get(t, 0) if t in logical else 0 for t in range(VOCABULARY_SIZE)]


cdef vector[uint16_t] PREDICATE_FACTS = tabulate(
    set(reserved.LOGICAL_PREDICATES),
    dict.fromkeys(reserved.CONSTRUCTORS + reserved.MODIFIERS, IRREGULAR) | {
        v.OWL_ON_PROPERTY: ON_PROPERTY,
        v.OWL_SOME_VALUES_FROM: SOME_VALUES_FROM,
        v.OWL_INTERSECTION_OF: INTERSECTION_OF,
        v.RDF_FIRST: FIRST,
        v.RDF_REST: REST,
        v.RDFS_SUB_CLASS_OF: SUBCLASS | CLASS,
        v.OWL_EQUIVALENT_CLASS: EQUIVALENT,
    },
)
cdef vector[uint16_t] TYPE_FACTS = tabulate(
    set(reserved.LOGICAL_CLASSES),
    dict.fromkeys(reserved.CLASS_DECLARATIONS, DECLARED | CLASS) | {
        v.OWL_RESTRICTION: DECLARED,
        v.OWL_OBJECT_PROPERTY: OBJECT_PROPERTY,
        v.OWL_DATATYPE_PROPERTY: DATA_PROPERTY,
        v.RDFS_DATATYPE: IRREGULAR,
        v.OWL_DATA_RANGE: IRREGULAR,
    },
)


def split_off_plain_axioms(Quads quads not None, bytes kinds not None, datatypes):
    cdef Splitter splitter = Splitter(quads, kinds, datatypes)
    with nogil:
        splitter.index_nodes()
        splitter.find_plain_axioms()
        splitter.collect_remainder()
    return Split(splitter.axioms(), splitter.classes(), splitter.remainder)


@cython.final
cdef class Splitter:
    cdef Quads quads, plain, remainder
    cdef const uint8_t[::1] kinds
    cdef vector[Node] nodes
    cdef vector[Term] stack
    cdef list built

    def __init__(self, Quads quads, bytes kinds, datatypes):
        self.quads, self.plain, self.remainder = quads, Quads(), Quads()
        self.kinds = kinds
        self.nodes.resize(len(kinds))
        for term in (*range(VOCABULARY_SIZE), *datatypes):
            self.nodes[term].facts = CLASS if term == THING else IRREGULAR

    cdef uint16_t facts_at(self, size_t i) noexcept nogil:
        cdef Term predicate = self.quads.predicates_[i], object = self.quads.objects[i]
        if predicate == TYPE:
            return TYPE_FACTS[object] if object < VOCABULARY_SIZE else 0
        return PREDICATE_FACTS[predicate] if predicate < VOCABULARY_SIZE else 0

    cdef int index_nodes(self) except -1 nogil:
        cdef uint16_t facts
        cdef Node* node
        cdef Term* part
        cdef Term object
        cdef size_t i
        for i in range(self.quads.subjects.size()):
            check_interrupt(i)
            facts = self.facts_at(i)
            if not facts:
                continue
            node, object = &self.nodes[self.quads.subjects[i]], self.quads.objects[i]
            node.facts |= facts
            if facts & SUBCLASS:
                self.nodes[object].facts |= CLASS
            elif facts & PARTS:
                part = &node.right if facts & (SOME_VALUES_FROM | REST) else &node.left
                if part[0] and part[0] != object:
                    node.facts |= IRREGULAR
                part[0] = object
        return 0

    cdef int height(self, Term term, int depth=0) noexcept nogil:
        """One more than the nesting of a plain expression, or NOT_PLAIN."""
        cdef Node* node = &self.nodes[term]
        cdef uint16_t shape = node.facts & SHAPE
        cdef int below = NOT_PLAIN
        if self.kinds[term] != BLANK:
            return 1 if self.kinds[term] == IRI and node.facts & CLASS and not shape else NOT_PLAIN
        if shape != INTERSECTION_OF and shape != ON_PROPERTY | SOME_VALUES_FROM:
            return NOT_PLAIN
        if node.height == UNVISITED and depth < MAX_HEIGHT:
            node.height = NOT_PLAIN  # in case it contains itself
            if shape == INTERSECTION_OF:
                below = self.height_of_list(node.left, depth + 1)
            elif self.is_object_property(node.left):
                below = self.height(node.right, depth + 1)
            node.height = below + 1 if below < MAX_HEIGHT else NOT_PLAIN
        return node.height or NOT_PLAIN

    cdef int height_of_list(self, Term term, int depth) noexcept nogil:
        """The height of the highest of two or more members. Each cell serves one list only."""
        cdef int highest = 0
        cdef size_t length = 0
        cdef Node* cell
        while term != NIL:
            cell = &self.nodes[term]
            if self.kinds[term] != BLANK or cell.facts & SHAPE != FIRST | REST or cell.height:
                return NOT_PLAIN
            cell.height = 1
            highest = max(highest, self.height(cell.left, depth))
            length += 1
            term = cell.right
        return highest if length > 1 else NOT_PLAIN

    cdef bint is_object_property(self, Term term) noexcept nogil:
        cdef uint16_t sort = self.nodes[term].facts & (OBJECT_PROPERTY | DATA_PROPERTY)
        return self.kinds[term] == IRI and sort == OBJECT_PROPERTY

    cdef bint is_plain(self, Term term) noexcept nogil:
        return self.height(term) != NOT_PLAIN

    cdef bint describes_plain_node(self, size_t i) noexcept nogil:
        """Whether a triple is part of a plain expression or its list, or declares one."""
        cdef uint16_t facts = self.facts_at(i)
        cdef Term subject = self.quads.subjects[i]
        if facts & (FIRST | REST):
            return self.nodes[subject].height == 1
        return facts & (PARTS | DECLARED) and self.is_plain(subject)

    cdef bint is_plain_axiom(self, size_t i) noexcept nogil:
        if not self.facts_at(i) & (SUBCLASS | EQUIVALENT):
            return False
        return self.is_plain(self.quads.subjects[i]) and self.is_plain(self.quads.objects[i])

    cdef int find_plain_axioms(self) except -1 nogil:
        cdef Term subject, predicate, object
        cdef uint16_t facts
        cdef size_t i
        for i in range(self.nodes.size()):
            self.height(i)
        for i in range(self.quads.subjects.size()):
            check_interrupt(i)
            subject, object = self.quads.subjects[i], self.quads.objects[i]
            predicate, facts = self.quads.predicates_[i], self.facts_at(i)
            if self.is_plain_axiom(i):
                self.plain.append(subject, predicate, object)
            elif facts and not self.describes_plain_node(i):
                self.keep_in_remainder(subject)
                self.keep_in_remainder(object)
            elif predicate == TYPE:
                self.keep_in_remainder(object)
        return 0

    cdef int keep_in_remainder(self, Term term) except -1 nogil:
        cdef Node* node
        self.stack.push_back(term)
        while not self.stack.empty():
            node = &self.nodes[self.stack.back()]
            self.stack.pop_back()
            if not node.in_remainder:
                node.in_remainder = True
                self.stack.push_back(node.left)
                self.stack.push_back(node.right)
        return 0

    cdef int collect_remainder(self) except -1 nogil:
        cdef Term subject
        cdef size_t i
        for i in range(self.quads.subjects.size()):
            check_interrupt(i)
            subject = self.quads.subjects[i]
            if self.facts_at(i) and self.nodes[subject].in_remainder and not self.is_plain_axiom(i):
                self.remainder.append(subject, self.quads.predicates_[i], self.quads.objects[i])
        # A plain axiom may have been all that showed a name to be a class.
        for i in range(VOCABULARY_SIZE, self.nodes.size()):
            if self.nodes[i].in_remainder and self.height(i) == 1:
                self.remainder.append(i, TYPE, OWL_CLASS)
        return 0

    cdef list classes(self):
        cdef size_t i
        return [
            self.expression(i)
            for i in range(VOCABULARY_SIZE, self.nodes.size())
            if not self.nodes[i].in_remainder and self.height(i) == 1
        ]

    cdef list axioms(self):
        cdef Quads plain = self.plain.distinct()
        cdef size_t i
        self.built = [None] * len(self.kinds)
        subclass_of, equivalent = ax.SubClassOf, ax.EquivalentClasses
        return [
            (subclass_of if plain.predicates_[i] == SUB_CLASS_OF else equivalent)(
                self.expression(plain.subjects[i]), self.expression(plain.objects[i])
            )
            for i in range(plain.subjects.size())
        ]

    cdef object expression(self, Term term):
        cdef Node* node = &self.nodes[term]
        if self.built[term] is None:
            if self.kinds[term] == IRI:
                self.built[term] = term
            elif node.facts & INTERSECTION_OF:
                self.built[term] = ax.And(self.operands(node.left))
            else:
                self.built[term] = ax.Some(self.expression(node.left), self.expression(node.right))
        return self.built[term]

    cdef tuple operands(self, Term cell):
        cdef list operands = []
        while cell != NIL:
            operands.append(self.expression(self.nodes[cell].left))
            cell = self.nodes[cell].right
        return tuple(operands)
