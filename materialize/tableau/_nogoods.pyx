"""Conflict analysis, and the nogoods that it learns: sets of atoms that cannot all hold.

A nogood only ever makes an atom fail. What holds is derived by the expansion rules alone, so the
graph keeps the forest shape on which blocking relies.
"""

cimport cython
from libcpp.algorithm cimport pop_heap, push_heap

from materialize.saturate._containers cimport NONE
from materialize.tableau._graph cimport FAILS, HOLDS, OPEN, Fact, reasons_end

cdef enum:
    FIRST_CAPACITY = 4000
    SHORT = 4  # a nogood of this size is never forgotten


@cython.final
cdef class Nogoods:
    def __init__(self, Graph graph):
        self.graph = graph
        self._capacity = FIRST_CAPACITY

    cdef int analyse(self) except -1 nogil:
        # Resolves the conflict back to its first unique implication point, which leads the lesson.
        # The conflict must depend on a decision.
        cdef Ids heap
        cdef Id atom, position
        cdef Fact fact
        cdef size_t i
        cdef bint resolve
        self._analyses += 1
        self._seen.resize(max(self._seen.size(), self.graph.trail.size()))
        self.lesson.clear()
        for atom in self.graph.conflict:
            self._meet(atom, heap)
        while not heap.empty():
            pop_heap(heap.begin(), heap.end())
            position = heap.back()
            heap.pop_back()
            fact = self.graph.trail[position]
            resolve = self.graph.atoms[fact.atom].truth == FAILS
            if self.lesson.empty():
                resolve |= fact.level < fact.depth
                resolve |= not heap.empty() and self.graph.trail[heap[0]].depth == fact.depth
            if resolve:
                for i in range(fact.reasons, reasons_end(self.graph, position)):
                    self._meet(self.graph.reasons[i], heap)
            elif self.lesson.empty() or not self._is_redundant(position):
                self.lesson.push_back(fact.atom)
        return 0

    cdef int _meet(self, Id atom, Ids& heap) except -1 nogil:
        cdef Id position = self.graph.atoms[atom].position
        if position != NONE and self.graph.trail[position].level:
            if self._seen[position] != self._analyses:
                self._seen[position] = self._analyses
                heap.push_back(position)
                push_heap(heap.begin(), heap.end())
        return 0

    cdef bint _is_redundant(self, Id position) noexcept nogil:
        # Whether the fact follows from others that the analysis has met.
        cdef size_t i, first = self.graph.trail[position].reasons
        cdef size_t end = reasons_end(self.graph, position)
        cdef Id premise
        for i in range(first, end):
            premise = self.graph.atoms[self.graph.reasons[i]].position
            if premise != NONE and self.graph.trail[premise].level:
                if self._seen[premise] != self._analyses:
                    return False
        return first < end

    cdef int learn(self) except -1 nogil:
        # Call this once the first atom of the lesson has been taken back, and no other.
        if self.lesson.size() > 1:
            if self._nogoods.size() >= self._capacity:
                self._forget()
            self._watch(self.lesson[0], self._nogoods.size())
            self._watch(self.lesson[1], self._nogoods.size())
            self._nogoods.push_back(self.lesson)
        self.graph.premises.assign(self.lesson.begin() + 1, self.lesson.end())
        return self.graph.refute(self.lesson[0])

    cdef int propagate(self, Id atom) except -1 nogil:
        cdef size_t i, kept = 0
        cdef Id number, watchers
        if atom >= self._watch_list.size() or self._watch_list[atom] == NONE:
            return 0
        watchers = self._watch_list[atom]
        for i in range(self._watchers[watchers].size()):
            number = self._watchers[watchers][i]
            if self.graph.has_clash or self._visit(atom, number):
                self._watchers[watchers][kept] = number
                kept += 1
        self._watchers[watchers].resize(kept)
        return 0

    cdef int _visit(self, Id atom, Id number) except -1 nogil:
        # Returns whether the nogood still watches the atom, which has come to hold.
        cdef Ids* nogood = &self._nogoods[number]
        cdef Id* atoms = nogood.data()
        cdef size_t i
        if atoms[0] == atom:
            atoms[0], atoms[1] = atoms[1], atom
        if self.graph.atoms[atoms[0]].truth == FAILS:
            return True
        for i in range(2, nogood.size()):
            if self.graph.atoms[atoms[i]].truth != HOLDS:
                atoms[1], atoms[i] = atoms[i], atom
                self._watch(atoms[1], number)
                return False
        self.graph.premises.assign(nogood.begin() + 1, nogood.end())
        if self.graph.atoms[atoms[0]].truth == OPEN:
            self.graph.refute(atoms[0])
        else:
            self.graph.premises.push_back(atoms[0])
            self.graph.fail()
        return True

    cdef int _watch(self, Id atom, Id number) except -1 nogil:
        if atom >= self._watch_list.size():
            self._watch_list.resize(self.graph.atoms.size(), NONE)
        if self._watch_list[atom] == NONE:
            self._watch_list[atom] = self._watchers.size()
            self._watchers.resize(self._watchers.size() + 1)
        self._watchers[self._watch_list[atom]].push_back(number)
        return 0

    cdef int _forget(self) except -1 nogil:
        # Keeps the newer half, and the short ones.
        cdef size_t i, kept = 0
        for i in range(self._watchers.size()):
            self._watchers[i].clear()
        for i in range(self._nogoods.size()):
            if 2 * i >= self._nogoods.size() or self._nogoods[i].size() <= SHORT:
                self._nogoods[kept].swap(self._nogoods[i])
                self._watch(self._nogoods[kept][0], kept)
                self._watch(self._nogoods[kept][1], kept)
                kept += 1
        self._nogoods.resize(kept)
        self._capacity = max(self._capacity + FIRST_CAPACITY // 10, kept + kept // 2)
        return 0
