"""The triples of a dataset by subject and by object, for walks that start from a few terms."""

cimport cython
from libc.stdint cimport int64_t, uint32_t
from libcpp.queue cimport priority_queue
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from materialize._interrupt cimport check_interrupt
from materialize.read._quads cimport Quads
from materialize.read._terms cimport Term

from array import array

# A term's triples come in two runs: run 2t has t as subject, and run 2t + 1 has it as object.
ctypedef size_t Run


@cython.final
cdef class Index:
    cdef Quads quads
    cdef vector[size_t] starts
    cdef vector[uint32_t] positions

    def __init__(self, Quads quads not None, size_t terms):
        cdef size_t i
        self.quads = quads
        with nogil:
            self.starts.resize(2 * terms + 1)
            self.positions.resize(2 * quads.subjects.size())
            for i in range(quads.subjects.size()):
                self.starts[2 * <Run>quads.subjects[i]] += 1
                self.starts[2 * <Run>quads.objects[i] + 1] += 1
            for i in range(1, self.starts.size()):
                self.starts[i] += self.starts[i - 1]
            for i in range(quads.subjects.size(), 0, -1):
                check_interrupt(i)
                self.prepend(2 * <Run>quads.subjects[i - 1], i - 1)
                self.prepend(2 * <Run>quads.objects[i - 1] + 1, i - 1)

    cdef void prepend(self, Run run, uint32_t position) noexcept nogil:
        self.starts[run] -= 1
        self.positions[self.starts[run]] = position

    cdef size_t length(self, Run run) noexcept nogil:
        return self.starts[run + 1] - self.starts[run] if run + 1 < self.starts.size() else 0

    cdef list listed(self, Run run):
        cdef size_t i
        return [self.positions[self.starts[run] + i] for i in range(self.length(run))]

    def __getitem__(self, size_t position):
        cdef Quads quads = self.quads
        return quads.subjects.at(position), quads.predicates_[position], quads.objects[position]

    def outgoing(self, Term term):
        return self.listed(2 * <Run>term)

    def incoming(self, Term term):
        return self.listed(2 * <Run>term + 1)

    def degree(self, Term term):
        return self.length(2 * <Run>term) + self.length(2 * <Run>term + 1)

    def take(self, const uint32_t[::1] positions):
        cdef Quads quads = self.quads, taken = Quads()
        cdef size_t i, at
        with nogil:
            for i in range(<size_t>positions.shape[0]):
                check_interrupt(i)
                at = positions[i]
                taken.append(quads.subjects.at(at), quads.predicates_[at], quads.objects[at])
        return taken

    def around(self, seeds, size_t limit, skipped):
        cdef Walk walk = Walk(self, limit, skipped)
        for seed in seeds:
            walk.reach(seed, 0)
        with nogil:
            walk.spread()
            walk.add_the_rest()
        return array("I", (<char*>walk.found.data())[:walk.found.size() * sizeof(uint32_t)])


@cython.final
cdef class Walk:
    """Dijkstra's search, in which a run costs the logarithm of its length: hubs come late."""

    cdef Index index
    cdef size_t limit
    cdef vector[char] skipped, reached, taken
    cdef vector[uint32_t] found
    cdef priority_queue[pair[int64_t, Run]] waiting  # by the negated cost

    def __init__(self, Index index, size_t limit, skipped):
        self.index, self.limit = index, limit
        self.reached.resize(index.starts.size() // 2)
        self.skipped.resize(self.reached.size())
        self.taken.resize(index.quads.subjects.size())
        self.found.reserve(1)
        for predicate in skipped:
            self.skipped[predicate] = True

    cdef int reach(self, Term term, int64_t cost) except -1 nogil:
        cdef Run run
        cdef size_t length
        cdef int64_t bits
        if term < self.reached.size() and not self.reached[term]:
            self.reached[term] = True
            for run in range(2 * <Run>term, 2 * <Run>term + 2):
                length, bits = self.index.length(run), 0
                while length >> bits:
                    bits += 1
                if length:
                    self.waiting.push(pair[int64_t, Run](-cost - bits, run))
        return 0

    cdef int spread(self) except -1 nogil:
        cdef int64_t cost
        cdef Run run
        cdef size_t i, at
        while not self.waiting.empty() and self.found.size() < self.limit:
            cost, run = -self.waiting.top().first, self.waiting.top().second
            self.waiting.pop()
            for i in range(self.index.starts[run], self.index.starts[run + 1]):
                at = self.index.positions[i]
                if self.add(at):
                    self.reach(self.index.quads.subjects[at], cost)
                    self.reach(self.index.quads.predicates_[at], cost)
                    self.reach(self.index.quads.objects[at], cost)
        return 0

    cdef int add_the_rest(self) except -1 nogil:
        cdef size_t at = 0
        while at < self.taken.size() and self.found.size() < self.limit:
            self.add(at)
            at += 1
        return 0

    cdef int add(self, size_t at) except -1 nogil:
        check_interrupt(at)
        if self.taken[at] or self.skipped[self.index.quads.predicates_[at]]:
            return False
        if self.found.size() == self.limit:
            return False
        self.taken[at] = True
        self.found.push_back(at)
        return True
