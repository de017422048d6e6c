"""Quads as columns of term numbers, with the scans and set operations that need no index."""

cimport cython
from libc.stdint cimport UINT32_MAX, uint32_t, uint64_t

from materialize._interrupt cimport check_interrupt
from materialize._memory cimport Large

from materialize.vocabulary import RDF_TYPE


cdef Term TYPE = RDF_TYPE


@cython.final
cdef class Quads:
    def __len__(self):
        return self.subjects.size()

    def __iter__(self):
        cdef size_t i
        for i in range(self.subjects.size()):
            yield self.subjects[i], self.predicates_[i], self.objects[i], self.graph_at(i)

    def add(self, Term subject, Term predicate, Term object, Term graph=0):
        self.append_quad(subject, predicate, object, graph)

    def extend(self, Quads other not None):
        cdef size_t i
        with nogil:
            for i in range(other.subjects.size()):
                copy_quad(other, i, self)

    def has_named_graphs(self):
        return not self.graphs.empty()

    def predicates(self):
        cdef vector[size_t] counts
        for predicate in self.predicates_:
            count(counts, predicate)
        return nonzero(counts)

    def classes(self):
        cdef vector[size_t] counts
        cdef size_t i
        for i in range(self.subjects.size()):
            if self.predicates_[i] == TYPE:
                count(counts, self.objects[i])
        return nonzero(counts)

    def pairs(self, predicates):
        found = {predicate: ([], []) for predicate in predicates}
        cdef vector[char] wanted = as_flags(found)
        cdef list subjects, objects
        cdef size_t i
        for i in range(self.subjects.size()):
            if is_flagged(wanted, self.predicates_[i]):
                subjects, objects = found[self.predicates_[i]]
                subjects.append(self.subjects[i])
                objects.append(self.objects[i])
        return found

    def instances(self, classes):
        found = {cls: [] for cls in classes}
        cdef vector[char] wanted = as_flags(found)
        cdef size_t i
        for i in range(self.subjects.size()):
            if self.predicates_[i] == TYPE and is_flagged(wanted, self.objects[i]):
                (<list>found[self.objects[i]]).append(self.subjects[i])
        return found

    def matching(self, positions, Term predicate, Term object=0):
        cdef size_t i, stop = min(positions.stop, self.subjects.size())
        return [
            (self.subjects[i], self.objects[i])
            for i in range(<size_t>positions.start, stop)
            if self.predicates_[i] == predicate and object in (0, self.objects[i])
        ]

    def distinct(self):
        cdef Quads result = Quads()
        cdef vector[char] repeated = find_repeats(self, Quads())
        cdef size_t i
        with nogil:
            result.make_room(self.subjects.size())
            for i in range(self.subjects.size()):
                if not repeated[i]:
                    copy_quad(self, i, result)
        return result

    def subtract(self, Quads other not None):
        assert self.graphs.empty()
        cdef vector[char] repeated = find_repeats(self, other)
        cdef size_t i, kept = 0
        with nogil:
            for i in range(self.subjects.size()):
                self.subjects[kept] = self.subjects[i]
                self.predicates_[kept] = self.predicates_[i]
                self.objects[kept] = self.objects[i]
                kept += not repeated[i]
            self.subjects.resize(kept)
            self.predicates_.resize(kept)
            self.objects.resize(kept)

    def triples_not_in(self, Quads other not None):
        cdef Quads result = Quads()
        cdef BySubject mine = BySubject(self), theirs = BySubject(other)
        cdef EdgeSet seen = EdgeSet()
        cdef size_t subject, i, at
        with nogil:
            result.make_room(self.subjects.size())
            for subject in range(mine.subjects()):
                check_interrupt(subject)
                if mine.starts[subject] == mine.starts[subject + 1]:
                    continue
                seen.start_with(theirs, subject)
                for i in range(mine.starts[subject], mine.starts[subject + 1]):
                    for at in range(mine.runs[i].start, mine.runs[i].stop):
                        if seen.add(self.predicates_[at], self.objects[at], 0):
                            result.subjects.push_back(subject)
                            result.predicates_.push_back(self.predicates_[at])
                            result.objects.push_back(self.objects[at])
        return result

    cdef int make_room(self, size_t more) except -1 nogil:
        cdef size_t size = self.subjects.size() + more
        if size > self.subjects.capacity():
            size = max(size, 2 * self.subjects.size())
            self.subjects.reserve(size)
            self.predicates_.reserve(size)
            self.objects.reserve(size)
        return 0

    cdef int append(self, Term subject, Term predicate, Term object) except -1 nogil:
        if not self.graphs.empty():
            self.graphs.push_back(0)
        self.subjects.push_back(subject)
        self.predicates_.push_back(predicate)
        self.objects.push_back(object)
        return 0

    cdef int append_quad(self, Term subject, Term predicate, Term object,
                         Term graph) except -1 nogil:
        self.append(subject, predicate, object)
        if graph:
            self.graphs.resize(self.subjects.size())
            self.graphs[self.subjects.size() - 1] = graph
        return 0

    cdef Term graph_at(self, size_t position) noexcept nogil:
        return 0 if self.graphs.empty() else self.graphs[position]


cdef struct Run:
    uint32_t start
    uint32_t stop


@cython.final
cdef class BySubject:
    """The runs of quads with one subject, counting-sorted: s has `starts[s]` to `starts[s + 1]`."""

    cdef Quads quads
    cdef Column starts
    cdef vector[Run, Large[Run]] runs

    def __cinit__(self, Quads quads):
        cdef const Term* subjects = quads.subjects.data()
        cdef size_t i, stop = quads.subjects.size()
        cdef Term largest = 0
        if stop > UINT32_MAX:
            raise MemoryError("a table holds at most 2³² quads")
        self.quads = quads
        with nogil:
            for i in range(stop):
                largest = max(largest, subjects[i])
            self.starts.resize(<size_t>largest + 2)
            for i in range(stop):
                if i == 0 or subjects[i] != subjects[i - 1]:
                    self.starts[subjects[i]] += 1
            for i in range(1, self.starts.size()):
                self.starts[i] += self.starts[i - 1]
            self.runs.resize(self.starts.back())
            for i in reversed(range(stop)):
                if i == 0 or subjects[i] != subjects[i - 1]:
                    self.starts[subjects[i]] -= 1
                    self.runs[self.starts[subjects[i]]] = Run(i, stop)
                    stop = i

    cdef size_t subjects(self) noexcept nogil:
        return self.starts.size() - 1


cdef struct Edge:
    Term predicate
    Term object
    Term graph
    uint32_t round


@cython.final
cdef class EdgeSet:
    """The edges of one subject. Clearing takes no time: a slot of an earlier round is free."""

    cdef vector[Edge] slots
    cdef size_t size
    cdef uint32_t round

    def __cinit__(self):
        self.slots.resize(256)

    cdef inline int start_with(self, BySubject index, size_t subject) except -1 nogil:
        # Forgets all edges but those of the subject in the index, taken as triples.
        cdef size_t i, at
        self.round += 1
        self.size = 0
        if subject < index.subjects():
            for i in range(index.starts[subject], index.starts[subject + 1]):
                for at in range(index.runs[i].start, index.runs[i].stop):
                    self.add(index.quads.predicates_[at], index.quads.objects[at], 0)
        return 0

    cdef inline int add(self, Term predicate, Term object, Term graph) except -1 nogil:
        # Returns whether the edge is new.
        cdef uint64_t key = (<uint64_t>predicate << 32 | object) + (<uint64_t>graph << 20)
        cdef size_t mask = self.slots.size() - 1, i = (key * 0x9E3779B97F4A7C15ULL >> 32) & mask
        cdef Edge* slot = &self.slots[i]
        while slot.round == self.round:
            if slot.object == object and slot.predicate == predicate and slot.graph == graph:
                return False
            i = (i + 1) & mask
            slot = &self.slots[i]
        slot[0] = Edge(predicate, object, graph, self.round)
        self.size += 1
        if 3 * self.size > mask:
            self.grow()
        return True

    cdef int grow(self) except -1 nogil:
        cdef vector[Edge] old
        cdef Edge edge
        old.resize(2 * self.slots.size())
        old.swap(self.slots)
        self.size = 0
        for edge in old:
            if edge.round == self.round:
                self.add(edge.predicate, edge.object, edge.graph)
        return 0


cdef vector[char] find_repeats(Quads quads, Quads earlier) except *:
    cdef BySubject index = BySubject(quads), before = BySubject(earlier)
    cdef vector[char] repeated = vector[char](quads.subjects.size())
    cdef EdgeSet seen = EdgeSet()
    cdef size_t subject, i, at
    with nogil:
        for subject in range(index.subjects()):
            check_interrupt(subject)
            if index.starts[subject] == index.starts[subject + 1]:
                continue
            seen.start_with(before, subject)
            for i in range(index.starts[subject], index.starts[subject + 1]):
                for at in range(index.runs[i].start, index.runs[i].stop):
                    if not seen.add(quads.predicates_[at], quads.objects[at], quads.graph_at(at)):
                        repeated[at] = True
    return repeated


cdef inline int copy_quad(Quads source, size_t i, Quads target) except -1 nogil:
    check_interrupt(i)
    return target.append_quad(
        source.subjects[i], source.predicates_[i], source.objects[i], source.graph_at(i)
    )


cdef inline int count(vector[size_t]& counts, size_t term) except -1:
    if term >= counts.size():
        counts.resize(term + 1)
    counts[term] += 1
    return 0


cdef dict nonzero(vector[size_t]& counts):
    cdef size_t term
    return {term: counts[term] for term in range(counts.size()) if counts[term]}


cdef vector[char] as_flags(terms) except *:
    cdef vector[char] flags = vector[char](<size_t>max(terms, default=0) + 1)
    cdef Term term
    for term in terms:
        flags[term] = True
    return flags


cdef inline bint is_flagged(vector[char]& flags, Term term) noexcept:
    return term < flags.size() and flags[term]
