"""Quads as columns of term numbers, with the scans and set operations that need no index."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libcpp.algorithm cimport binary_search, sort
from libcpp.utility cimport pair

from materialize._interrupt cimport check_interrupt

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
        cdef vector[char] repeated = find_repeats(self)
        cdef size_t i
        with nogil:
            reserve(result, self.subjects.size())
            for i in range(self.subjects.size()):
                if not repeated[i]:
                    copy_quad(self, i, result)
        return result

    def triples_not_in(self, Quads other not None):
        cdef Quads result = Quads()
        cdef BySubject mine = BySubject(self), theirs = BySubject(other)
        cdef vector[uint64_t] offered, known
        cdef size_t subject, i
        with nogil:
            for subject in range(mine.subjects()):
                check_interrupt(subject)
                mine.sorted_edges(subject, offered)
                if not offered.empty():
                    theirs.sorted_edges(subject, known)
                for i in range(offered.size()):
                    if i and offered[i] == offered[i - 1]:
                        continue
                    if not binary_search(known.begin(), known.end(), offered[i]):
                        result.append(subject, offered[i] >> 32, <Term>offered[i])
        return result

    cdef int append(self, Term subject, Term predicate, Term object) except -1 nogil:
        return self.append_quad(subject, predicate, object, 0)

    cdef int append_quad(self, Term subject, Term predicate, Term object,
                         Term graph) except -1 nogil:
        if graph or not self.graphs.empty():
            self.graphs.resize(self.subjects.size())
            self.graphs.push_back(graph)
        self.subjects.push_back(subject)
        self.predicates_.push_back(predicate)
        self.objects.push_back(object)
        return 0

    cdef Term graph_at(self, size_t position) noexcept nogil:
        return 0 if self.graphs.empty() else self.graphs[position]


@cython.final
cdef class BySubject:
    """The positions of the quads, counting-sorted: subject s has `starts[s]` to `starts[s + 1]`."""

    cdef Quads quads
    cdef vector[uint32_t] starts
    cdef vector[uint32_t] positions

    def __cinit__(self, Quads quads):
        cdef size_t i, largest = 0
        self.quads = quads
        with nogil:
            for subject in quads.subjects:
                largest = max(largest, <size_t>subject)
            self.starts.resize(largest + 2)
            for subject in quads.subjects:
                self.starts[subject] += 1
            for i in range(1, self.starts.size()):
                self.starts[i] += self.starts[i - 1]
            self.positions.resize(quads.subjects.size())
            for i in range(quads.subjects.size(), 0, -1):
                self.starts[quads.subjects[i - 1]] -= 1
                self.positions[self.starts[quads.subjects[i - 1]]] = i - 1

    cdef size_t subjects(self) noexcept nogil:
        return self.starts.size() - 1

    cdef uint64_t edge(self, size_t position) noexcept nogil:
        return pack(self.quads.predicates_[position], self.quads.objects[position])

    cdef int sorted_edges(self, size_t subject, vector[uint64_t]& edges) except -1 nogil:
        cdef size_t i
        edges.clear()
        if subject < self.subjects():
            for i in range(self.starts[subject], self.starts[subject + 1]):
                edges.push_back(self.edge(self.positions[i]))
            sort(edges.begin(), edges.end())
        return 0


cdef vector[char] find_repeats(Quads quads) except *:
    cdef BySubject index = BySubject(quads)
    cdef vector[char] repeated = vector[char](quads.subjects.size())
    cdef vector[pair[uint64_t, uint64_t]] rows  # (predicate and object, graph and position)
    cdef size_t subject, i, at
    with nogil:
        for subject in range(index.subjects()):
            check_interrupt(subject)
            rows.resize(index.starts[subject + 1] - index.starts[subject])
            for i in range(rows.size()):
                at = index.positions[index.starts[subject] + i]
                rows[i].first = index.edge(at)
                rows[i].second = pack(quads.graph_at(at), at)
            sort(rows.begin(), rows.end())
            for i in range(1, rows.size()):
                if rows[i].first == rows[i - 1].first:
                    if rows[i].second >> 32 == rows[i - 1].second >> 32:
                        repeated[<uint32_t>rows[i].second] = True
    return repeated


cdef inline uint64_t pack(uint64_t high, uint32_t low) noexcept nogil:
    return high << 32 | low


cdef inline int copy_quad(Quads source, size_t i, Quads target) except -1 nogil:
    check_interrupt(i)
    return target.append_quad(
        source.subjects[i], source.predicates_[i], source.objects[i], source.graph_at(i)
    )


cdef int reserve(Quads quads, size_t size) except -1 nogil:
    quads.subjects.reserve(size)
    quads.predicates_.reserve(size)
    quads.objects.reserve(size)
    return 0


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
