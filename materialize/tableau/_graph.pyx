"""The completion graph, as a trail of facts that each know their premises.

A node is a Skolem term: an individual, or the i-th witness for a restriction at another node. It
keeps its number when the search backtracks, and so does an atom. What a conflict teaches about
some atoms therefore stays true in every later branch, and in every later test.
"""

cimport cython

from materialize.saturate._containers cimport lookup_or_put
from materialize.tableau._program cimport AT_LEAST, AT_MOST, LITERAL, THING, Concept


@cython.final
cdef class Graph:
    def __init__(self, Program program):
        self.program = program
        self.agendas.resize(QUEUE_COUNT)

    # Terms and atoms

    cdef Id home(self, Id nominal) except? 0 nogil:
        cdef Id node = self._node(NONE, nominal, NONE, self.program.concepts[nominal].is_data)
        self.nodes[node].nominal = nominal
        return node

    cdef Id witness(self, Id restriction, Id index, Id parent, bint is_data) except? 0 nogil:
        return self._node(restriction, index, parent, is_data)

    cdef Id _node(self, Id first, Id second, Id parent, bint is_data) except? 0 nogil:
        cdef Id number = lookup_or_put(self._terms, first, second, self.nodes.size())
        cdef Node* node
        if number == self.nodes.size():
            self.nodes.resize(number + 1)
            node = &self.nodes[number]
            node.nominal = node.rank = node.merged_by = node.queued_at = node.guide = NONE
            node.parent = parent
            node.is_data = is_data
        return number

    cdef Id atom(self, Id node, Id predicate, Id other) except? 0 nogil:
        cdef Id atom = lookup_or_put(self.nodes[node].atoms, predicate, other, self.atoms.size())
        if atom == self.atoms.size():
            self.atoms.push_back(Atom(node, predicate, other, OPEN, NONE))
        return atom

    cdef Id edge(self, Id node, Id role, Id other) except? 0 nogil:
        return self.atom(other, role ^ 1, node) if role & 1 else self.atom(node, role, other)

    cdef Id equality(self, Id node, Id other) except? 0 nogil:
        return self.atom(max(node, other), NONE, min(node, other))

    # New facts

    cdef int wake(self, Id node) except -1 nogil:
        cdef Id top = LITERAL if self.nodes[node].is_data else THING
        cdef Id nominal = self.nodes[node].nominal
        if self.nodes[node].rank != NONE:
            return 0
        self._changes.push_back(Undo(BORN, node, 0))
        self.nodes[node].rank = self.born.size()
        self.nodes[node].is_active = True
        self.born.push_back(node)
        self._record(self.atom(node, top, NONE), HOLDS, self.reasons.size())
        if nominal != NONE:
            self._record(self.atom(node, nominal, NONE), HOLDS, self.reasons.size())
        return 0

    cdef int imply(self, Id atom, Id premise, Id other_premise) except -1 nogil:
        # The second premise may be NONE.
        cdef size_t reasons = self.reasons.size()
        self._wake_ends(atom)
        if self.atoms[atom].truth == HOLDS or self.has_clash:
            return 0
        self.reasons.push_back(premise)
        if other_premise != NONE:
            self.reasons.push_back(other_premise)
        return self._establish(atom, reasons)

    cdef int conclude(self, Id atom) except -1 nogil:
        cdef size_t reasons = self.reasons.size()
        self._wake_ends(atom)
        if self.atoms[atom].truth == HOLDS or self.has_clash:
            return 0
        self.reasons.insert(self.reasons.end(), self.premises.begin(), self.premises.end())
        return self._establish(atom, reasons)

    cdef int refute(self, Id atom) except -1 nogil:
        # The premises rule out this open atom. Without any, it fails for good.
        cdef size_t reasons = self.reasons.size()
        if self.premises.empty():
            self.atoms[atom].truth = FAILS
            return 0
        self.reasons.insert(self.reasons.end(), self.premises.begin(), self.premises.end())
        return self._record(atom, FAILS, reasons)

    cdef int clash(self, Id atom, Id other) except -1 nogil:
        self.premises.assign(1, atom)
        self.premises.push_back(other)
        return self.fail()

    cdef int fail(self) except -1 nogil:
        if not self.has_clash:
            self.conflict = self.premises
            self.has_clash = True
        return 0

    cdef int decide(self, Id atom, bint is_choice) except -1 nogil:
        cdef Level level
        cdef size_t queue
        level.decision = atom
        level.facts = self.trail.size()
        level.processed = self.processed
        level.changes = self._changes.size()
        level.individuals = self.individuals
        for queue in range(self.agendas.size()):
            level.tasks[queue] = self.agendas[queue].tasks.size()
            level.done[queue] = self.agendas[queue].done
        self.levels.push_back(level)
        self._wake_ends(atom)
        if self.atoms[atom].truth == OPEN:
            self._record(atom, HOLDS, self.reasons.size())
            self.trail.back().level = self.levels.size()
            self.trail.back().choice = self.levels.size() if is_choice else 0
        return 0

    cdef int _wake_ends(self, Id atom) except -1 nogil:
        cdef Atom ends = self.atoms[atom]
        if self.nodes[ends.node].rank == NONE:
            self.wake(ends.node)
        if not is_concept(ends) and not is_tag(ends):
            self.wake(ends.other)
        return 0

    cdef int _establish(self, Id atom, size_t reasons) except -1 nogil:
        if self.atoms[atom].truth == OPEN:
            return self._record(atom, HOLDS, reasons)
        self.conflict.assign(self.reasons.begin() + reasons, self.reasons.end())
        self.conflict.push_back(atom)
        self.reasons.resize(reasons)
        self.has_clash = True
        return 0

    cdef int _record(self, Id atom, Truth truth, size_t reasons) except -1 nogil:
        cdef Fact fact = Fact(atom, reasons, self.levels.size(), 0, 0)
        cdef Id position
        cdef size_t i
        for i in range(reasons, self.reasons.size()):
            position = self.atoms[self.reasons[i]].position
            if position != NONE:
                fact.level = max(fact.level, self.trail[position].level)
                fact.choice = max(fact.choice, self.trail[position].choice)
        self.atoms[atom].truth = truth
        self.atoms[atom].position = self.trail.size()
        self.trail.push_back(fact)
        return self._file(atom) if truth == HOLDS else 0

    cdef int _file(self, Id atom) except -1 nogil:
        cdef Atom fact = self.atoms[atom]
        cdef Node* node = &self.nodes[fact.node]
        cdef Concept* concept
        cdef Id group
        if is_concept(fact):
            concept = &self.program.concepts[fact.predicate]
            node.label.push_back(atom)
            if fact.predicate >= self.holders.size():
                self.holders.resize(self.program.concepts.size())
            self.holders[fact.predicate].push_back(fact.node)
            if not concept.universals.empty():
                node.universals.push_back(atom)
            if concept.kind == AT_LEAST:
                node.demands.push_back(atom)
            elif concept.kind == AT_MOST:
                node.bounds.push_back(atom)
            for group in concept.groups:
                node.marks.push_back(Mark(group, atom))
            self._touch(fact.node)
        elif is_tag(fact):
            node.marks.push_back(Mark(fact.predicate, atom))
        elif not is_equality(fact):
            node.links.push_back(Link(fact.predicate, fact.other, atom))
            self.nodes[fact.other].links.push_back(Link(fact.predicate ^ 1, fact.node, atom))
            self._touch_ends(fact.node, fact.other)
        return 0

    # Changes to nodes

    cdef int retire(self, Id node, Id merged_by) except -1 nogil:
        self._changes.push_back(Undo(RETIRED, node, 0))
        self.nodes[node].is_active = False
        self.nodes[node].merged_by = merged_by
        self._touch(node)
        return 0

    cdef int serve(self, Id node, Id served) except -1 nogil:
        if served < self.nodes[node].served:
            self._touch(node)
        if served != self.nodes[node].served:
            self._changes.push_back(Undo(SERVED, node, self.nodes[node].served))
            self.nodes[node].served = served
        return 0

    cdef int check_later(self, Id node) except -1 nogil:
        cdef Agenda* checks = &self.agendas[<size_t>CHECKS]
        cdef Id place = self.nodes[node].queued_at
        if not (checks.done <= place < checks.tasks.size() and checks.tasks[place].node == node):
            self.nodes[node].queued_at = checks.tasks.size()
            checks.tasks.push_back(Task(node, NONE))
        return 0

    cdef void _touch(self, Id node) noexcept nogil:
        self.nodes[node].is_changed = True
        if not self.nodes[node].is_data or self.nodes[node].nominal == NONE:
            self.unchanged = min(self.unchanged, self.nodes[node].rank)

    cdef void _touch_ends(self, Id node, Id other) noexcept nogil:
        # Blocking reads an edge only between a child and its parent.
        if self.nodes[node].parent == other:
            self._touch(node)
        elif self.nodes[other].parent == node:
            self._touch(other)

    # Backtracking

    cdef void backtrack(self, size_t depth) noexcept nogil:
        cdef Level level
        cdef Id atom
        cdef size_t queue
        if depth >= self.levels.size():
            return
        level = self.levels[depth]
        self.levels.resize(depth)
        while self.trail.size() > level.facts:
            atom = self.trail.back().atom
            if self.atoms[atom].truth == HOLDS:
                self._unfile(atom)
            self.atoms[atom].truth = OPEN
            self.atoms[atom].position = NONE
            self.reasons.resize(self.trail.back().reasons)
            self.trail.pop_back()
        while self._changes.size() > level.changes:
            self._revert(self._changes.back())
            self._changes.pop_back()
        for queue in range(self.agendas.size()):
            self.agendas[queue].tasks.resize(level.tasks[queue])
            self.agendas[queue].done = level.done[queue]
        self.processed = level.processed
        self.individuals = level.individuals
        self.has_clash = False

    cdef void _unfile(self, Id atom) noexcept nogil:
        cdef Atom fact = self.atoms[atom]
        cdef Node* node = &self.nodes[fact.node]
        while not node.marks.empty() and node.marks.back().atom == atom:
            node.marks.pop_back()
        if is_concept(fact):
            node.label.pop_back()
            self.holders[fact.predicate].pop_back()
            _pop(node.universals, atom)
            _pop(node.demands, atom)
            _pop(node.bounds, atom)
            self._touch(fact.node)
        elif not is_tag(fact) and not is_equality(fact):
            node.links.pop_back()
            self.nodes[fact.other].links.pop_back()
            self._touch_ends(fact.node, fact.other)

    cdef void _revert(self, Undo undo) noexcept nogil:
        cdef Node* node = &self.nodes[undo.node]
        self._touch(undo.node)
        if undo.change == SERVED:
            node.served = undo.old
        elif undo.change == RETIRED:
            node.is_active = True
            node.merged_by = NONE
        else:
            self.born.pop_back()
            self.unchanged = min(self.unchanged, self.born.size())
            node.is_active = False
            node.rank = NONE


cdef inline void _pop(Ids& atoms, Id atom) noexcept nogil:
    if not atoms.empty() and atoms.back() == atom:
        atoms.pop_back()
