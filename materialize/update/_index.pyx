"""Quads that can be looked up by subject or object, changed, and changed back."""

cimport cython
from libc.stdint cimport UINT32_MAX, uint32_t
from libcpp.vector cimport vector

from materialize._interrupt cimport check_interrupt
from materialize.read._quads cimport Column, Quads
from materialize.read._terms cimport Term

ctypedef uint32_t Row

cdef Row END = UINT32_MAX


cdef struct Chain:
    Row newest
    uint32_t length


cdef struct Chains:
    # For each term, the rows that have it in one column, linked from the newest to the oldest.
    vector[Chain] of_term
    vector[Row] older


cdef inline Chain chain(Chains& chains, Term term) noexcept nogil:
    return chains.of_term[term] if term < chains.of_term.size() else Chain(END, 0)


cdef inline int link(Chains& chains, Term term) except -1 nogil:
    if term >= chains.of_term.size():
        chains.of_term.resize(term + 1024, Chain(END, 0))
    chains.older.push_back(chains.of_term[term].newest)
    chains.of_term[term] = Chain(chains.older.size() - 1, chains.of_term[term].length + 1)
    return 0


cdef inline void unlink(Chains& chains, Term term) noexcept nogil:
    chains.of_term[term] = Chain(chains.older.back(), chains.of_term[term].length - 1)
    chains.older.pop_back()


@cython.final
cdef class Index:
    cdef readonly Quads rows
    cdef readonly vector[Row] struck
    cdef vector[char] _stands
    cdef Chains _by_subject, _by_object

    def __init__(self, Quads quads not None, struck=()):
        cdef Quads rows = Quads()
        cdef size_t row, size = quads.subjects.size()
        self.rows = rows
        with nogil:
            rows.subjects, rows.predicates_ = quads.subjects, quads.predicates_
            rows.objects, rows.graphs = quads.objects, quads.graphs
            self._stands.assign(size, True)
            self._by_subject.older.reserve(size)
            self._by_object.older.reserve(size)
            for row in range(size):
                check_interrupt(row)
                link(self._by_subject, rows.subjects[row])
                link(self._by_object, rows.objects[row])
        for row in struck:
            self._strike(row)

    def __len__(self):
        return self._stands.size() - self.struck.size()

    # Changes

    def add(self, Term subject, Term predicate, Term object, Term graph=0):
        cdef Row row
        for row in self._find(subject, predicate, object):
            if self.rows.graph_at(row) == graph:
                return False
        self.rows.append_quad(subject, predicate, object, graph)
        self._stands.push_back(True)
        link(self._by_subject, subject)
        link(self._by_object, object)
        return True

    def discard(self, Term subject, Term predicate, Term object, Term graph=0):
        cdef size_t before = self.struck.size()
        cdef Row row
        for row in self._find(subject, predicate, object):
            if self.rows.graph_at(row) == graph:
                self._strike(row)
        return self.struck.size() > before

    cdef int _strike(self, Row row) except -1:
        self.struck.push_back(row)
        self._stands[row] = False
        return 0

    def mark(self):
        return self._stands.size(), self.struck.size()

    def since(self, mark):
        cdef size_t size, strikes, i
        size, strikes = mark
        added = {self._quad(i) for i in range(size, self._stands.size()) if self._stands[i]}
        removed = {
            self._quad(self.struck[i])
            for i in range(strikes, self.struck.size()) if self.struck[i] < size
        }
        return added - removed, removed - added

    def roll_back(self, mark):
        cdef Quads rows = self.rows
        cdef size_t size, strikes
        size, strikes = mark
        while self.struck.size() > strikes:
            self._stands[self.struck.back()] = True
            self.struck.pop_back()
        while self._stands.size() > size:
            self._stands.pop_back()
            unlink(self._by_subject, rows.subjects[self._stands.size()])
            unlink(self._by_object, rows.objects[self._stands.size()])
        rows.subjects.resize(size)
        rows.predicates_.resize(size)
        rows.objects.resize(size)
        rows.graphs.resize(min(size, rows.graphs.size()))

    # Look-ups

    cdef tuple _quad(self, Row row):
        cdef Quads rows = self.rows
        return rows.subjects[row], rows.predicates_[row], rows.objects[row], rows.graph_at(row)

    cdef vector[Row] _find(self, Term subject, Term predicate, Term object) except *:
        cdef Chain left = chain(self._by_subject, subject), right = chain(self._by_object, object)
        cdef Chains* chains = &self._by_subject if left.length < right.length else &self._by_object
        cdef Row row = left.newest if left.length < right.length else right.newest
        cdef vector[Row] found
        while row != END:
            if (self.rows.objects[row] == object and self.rows.subjects[row] == subject
                    and self.rows.predicates_[row] == predicate and self._stands[row]):
                found.push_back(row)
            row = chains.older[row]
        return found

    cdef list _along(self, Chains& chains, Term term, Term predicate, size_t limit):
        cdef Row row = chain(chains, term).newest
        cdef list found = []
        while row != END and <size_t>len(found) < limit:
            if self._stands[row] and predicate in (0, self.rows.predicates_[row]):
                found.append(self._quad(row))
            row = chains.older[row]
        return found

    cdef set _predicates(self, Chains& chains, Term term):
        cdef Row row = chain(chains, term).newest
        cdef Term last = 0
        cdef set found = set()
        while row != END:
            if self._stands[row] and self.rows.predicates_[row] != last:
                last = self.rows.predicates_[row]
                found.add(last)
            row = chains.older[row]
        return found

    def graphs_of(self, Term subject, Term predicate, Term object):
        cdef vector[Row] found = self._find(subject, predicate, object)
        return {self.rows.graph_at(found[i]) for i in range(found.size())}

    def outgoing(self, Term subject, Term predicate=0, size_t limit=END):
        return self._along(self._by_subject, subject, predicate, limit)

    def incoming(self, Term object, Term predicate=0, size_t limit=END):
        return self._along(self._by_object, object, predicate, limit)

    def predicates(self, Term term):
        return self._predicates(self._by_subject, term), self._predicates(self._by_object, term)

    def degree(self, Term term):
        return chain(self._by_subject, term).length + chain(self._by_object, term).length

    def scan(self, column, Term term):
        cdef Column* terms = &self.rows.graphs if column == "g" else &self.rows.predicates_
        cdef size_t row
        return [
            self._quad(row) for row in range(self._stands.size())
            if self._stands[row] and term == (0 if terms.empty() else terms[0][row])
        ]
