"""The search: which rule comes next, which case is tried first, and how far a clash jumps back.

A test begins on top of the finished model of the individuals, and takes back only as much of that
model as its conflicts call for.
"""

cimport cython

from materialize.saturate._containers cimport NONE, Id, Ids, IdSet, insert
from materialize.tableau._blocking cimport Blocking
from materialize.tableau._counting cimport Counting
from materialize.tableau._graph cimport (
    CHECKS,
    FAILS,
    HOLDS,
    LATE_CLAUSES,
    OPEN,
    ROOT_CLAUSES,
    TREE_CLAUSES,
    Agenda,
    Atom,
    Fact,
    Graph,
    Queue,
    Task,
    holding,
    is_concept,
    is_tag,
)
from materialize.tableau._nogoods cimport Nogoods
from materialize.tableau._program cimport Program
from materialize.tableau._rules cimport draw_consequences, narrow, open_heads, shorten_clauses
from materialize.tableau._shortcuts cimport Shortcuts

cdef enum:
    STEPS_A_RUN = 20000
    MOST_SIGNATURE_PARTS = 20_000_000
    LONGEST_JUMP = 64  # most of what a longer one took back would be done again unchanged

cdef enum Outcome:
    BUSY
    COMPLETE
    CLOSED


@cython.final
cdef class Search:
    cdef readonly Graph graph
    cdef readonly bint is_intact
    cdef Nogoods _nogoods
    cdef Blocking _blocking
    cdef Counting _counting
    cdef Shortcuts _shortcuts
    cdef object _find_data_clash
    cdef Ids _assumptions
    cdef size_t _assumed  # how many of them are known to hold
    cdef size_t _floor  # the decisions up to this one are older than the test
    cdef size_t _old_facts
    cdef size_t _old_nodes
    cdef size_t _steps
    cdef size_t _last_generation  # in steps
    cdef size_t _generated_at  # the depth of the search at that time
    cdef Ids _blames  # by concept: how often choosing it has been blamed
    cdef Ids _heads

    def __init__(self, Program program, find_data_clash):
        self.graph = Graph(program)
        self._nogoods = Nogoods(self.graph)
        self._blocking = Blocking(self.graph)
        self._counting = Counting(self.graph)
        self._shortcuts = Shortcuts(self.graph)
        self._find_data_clash = find_data_clash

    @property
    def size(self):
        return self.graph.atoms.size() + 8 * self.graph.nodes.size()

    @property
    def gave_up(self):
        return self._counting.gave_up

    def successor(self):
        cdef Search fresh = Search(self.graph.program, self._find_data_clash)
        if self._blocking.size < MOST_SIGNATURE_PARTS:
            fresh._blocking = self._blocking
            fresh._blocking.move_to(fresh.graph)
            fresh._counting.gave_up = self._counting.gave_up
        return fresh

    def assume(self, assumptions):
        for nominal, concept in assumptions:
            self._assumptions.push_back(self.graph.atom(self.graph.home(nominal), concept, NONE))
        self._floor = self.graph.levels.size()
        self._old_facts = self.graph.trail.size()
        self._old_nodes = self.graph.born.size()
        self.is_intact = True

    def retract(self):
        if not self._assumptions.empty():
            self._jump(self._floor)
            self._assumptions.clear()
        self._floor = self._assumed = 0
        self.is_intact &= self.graph.individuals == self.graph.program.individuals.size()
        if not self.is_intact:
            self._old_facts = self._old_nodes = 0

    def run(self):
        cdef Outcome outcome = BUSY
        cdef size_t pause = self._steps + STEPS_A_RUN
        with nogil:
            while outcome == BUSY and self._steps < pause:
                self._steps += 1
                outcome = self._step()
        return None if outcome == BUSY else outcome == COMPLETE

    def equate_two(self, Ids premises, Ids nodes):
        self.graph.premises = premises
        self._counting.equate_two(nodes, self._heads)
        self.require_one(self.graph.premises, self._heads)

    def require_one(self, Ids premises, Ids heads):
        cdef Id head
        for head in heads:
            if self.graph.atoms[head].truth == HOLDS:
                return
        if self.graph.has_clash:
            return
        self.graph.premises = premises
        self._heads = heads
        self._branch()

    def accept(self):
        self._blocking.remember(self._old_nodes)

    def changed_nodes(self, *, bint blocked=False):
        cdef IdSet nodes
        cdef size_t position
        cdef Atom fact
        for position in range(self._old_facts, self.graph.trail.size()):
            fact = self.graph.atoms[self.graph.trail[position].atom]
            insert(nodes, fact.node)
            if not is_concept(fact) and not is_tag(fact):
                insert(nodes, fact.other)
        return [
            node
            for node in nodes.members
            if self.graph.nodes[node].is_active
            and (blocked or not self.graph.nodes[node].is_blocked)
        ]

    cdef Outcome _step(self) except? CLOSED nogil:
        if self.graph.has_clash:
            return self._resolve()
        if self.graph.processed < self.graph.trail.size():
            self._propagate()
        elif self.graph.individuals < self.graph.program.individuals.size():
            self.graph.wake(self.graph.home(self.graph.program.individuals[self.graph.individuals]))
            self.graph.individuals += 1
        elif self._assumed < self._assumptions.size():
            return self._assume()
        elif not self._expand():
            return COMPLETE
        return BUSY

    cdef int _expand(self) except -1 nogil:
        # A node makes its choices before its witnesses, so that it can be blocked by its full
        # label. But the roots may be many, and a clash below one must not be found too late.
        cdef bint is_overdue = self.graph.levels.size() > self._generated_at + LONGEST_JUMP
        return (
            self._check()
            or self._decide(TREE_CLAUSES)
            or is_overdue and self._is_generation_cheap() and self._generate()
            or self._decide(ROOT_CLAUSES)
            or self._is_generation_cheap() and self._generate()
            or self._decide(LATE_CLAUSES)
            or self._generate()
        )

    cdef int _propagate(self) except -1 nogil:
        cdef Id atom = self.graph.trail[self.graph.processed].atom
        self.graph.processed += 1
        if self.graph.atoms[atom].truth == FAILS:
            return shorten_clauses(self.graph, atom)
        self._nogoods.propagate(atom)
        self._shortcuts.consider(atom)
        return draw_consequences(self.graph, atom)

    cdef Outcome _assume(self) except? CLOSED nogil:
        cdef Id atom = self._assumptions[self._assumed]
        cdef Id position = self.graph.atoms[atom].position
        if self.graph.atoms[atom].truth == HOLDS:
            self._assumed += 1
        elif self.graph.atoms[atom].truth == OPEN:
            self.graph.decide(atom, False)
        elif position == NONE or not self.graph.trail[position].choice:
            return CLOSED
        else:
            self._jump(self.graph.trail[position].choice - 1)
        return BUSY

    cdef int _check(self) except -1 nogil:
        # A node stays first in the queue until it needs nothing more.
        cdef Agenda* checks = &self.graph.agendas[<size_t>CHECKS]
        cdef Id node
        if checks.done == checks.tasks.size():
            return False
        node = checks.tasks[checks.done].node
        if not self.graph.nodes[node].is_active:
            checks.done += 1
        elif self._counting.find_excess(node, self._heads):
            self._steps += self._heads.size() + self.graph.premises.size()
            self._branch()
        else:
            checks.done += 1
            if self.graph.nodes[node].is_data and self.graph.nodes[node].label.size() > 1:
                with gil:
                    self._check_data(node)
        return True

    cdef int _check_data(self, Id node) except -1:
        ranges = tuple([self.graph.atoms[atom].predicate for atom in self.graph.nodes[node].label])
        if clash := self._find_data_clash(ranges):
            self.graph.premises = [holding(self.graph, node, concept) for concept in clash]
            self.graph.fail()
        return 0

    cdef bint _is_generation_cheap(self) noexcept nogil:
        # Whether redoing the blocking costs no more than the work since the last time.
        cdef size_t cost = self.graph.born.size() - self.graph.unchanged
        return cost <= 128 + 4 * (self._steps - self._last_generation)

    cdef int _generate(self) except -1 nogil:
        cdef size_t rank, first = self.graph.unchanged
        cdef Id node
        cdef bint acted = False
        self._last_generation = self._steps
        self._generated_at = self.graph.levels.size()
        self._blocking.refresh()
        for rank in range(first, self.graph.born.size()):
            node = self.graph.born[rank]
            if self.graph.nodes[node].is_active and not self.graph.nodes[node].is_blocked:
                acted |= self._meet_demands(node)
            if self.graph.has_clash:
                self.graph.unchanged = min(self.graph.unchanged, rank)
                break
        return acted

    cdef int _meet_demands(self, Id node) except -1 nogil:
        # A choice that calls for witnesses is blamed like one that fails: models stay small.
        cdef size_t i, served = self.graph.nodes[node].served
        if not self._counting.meet_demands(node):
            return False
        for i in range(served, self.graph.nodes[node].demands.size()):
            self._blame(self._fact(self.graph.nodes[node].demands[i]).choice)
        return True

    cdef void _blame(self, size_t level) noexcept nogil:
        cdef Atom decision
        if level:
            decision = self.graph.atoms[self.graph.levels[level - 1].decision]
            if is_concept(decision) and decision.predicate < self._blames.size():
                self._blames[decision.predicate] += 1

    cdef int _decide(self, Queue queue) except -1 nogil:
        cdef Agenda* agenda = &self.graph.agendas[<size_t>queue]
        cdef Task task
        while agenda.done < agenda.tasks.size():
            task = agenda.tasks[agenda.done]
            if self.graph.nodes[task.node].is_active:
                if open_heads(self.graph, task.node, task.clause, self._heads):
                    if narrow(self.graph, self._heads):
                        self.graph.decide(self._choose(task.node, queue), True)
                    return True
            agenda.done += 1
        return False

    cdef int _branch(self) except -1 nogil:
        return narrow(self.graph, self._heads) and self.graph.decide(self._heads[0], True)

    cdef Id _choose(self, Id node, Queue queue) except? 0 nogil:
        # The head that a guide has, or else the concept that has been blamed least.
        cdef Id head, best = self._heads[0]
        if queue == LATE_CLAUSES:
            return best
        self._blames.resize(self.graph.program.concepts.size())
        if self.graph.nodes[node].parent != NONE:
            head = self._blocking.guided_choice(node, self._heads)
            if head != NONE:
                return head
        for head in self._heads:
            if (
                self._blames[self.graph.atoms[head].predicate]
                < self._blames[self.graph.atoms[best].predicate]
            ):
                best = head
        return best

    cdef Outcome _resolve(self) except? CLOSED nogil:
        cdef size_t depth, target = 0
        if not self._is_by_choice(self.graph.conflict):
            return CLOSED
        self._nogoods.analyse()
        depth = self._fact(self._nogoods.lesson[0]).depth
        self._blame(depth)
        if self._nogoods.lesson.size() > 1:
            target = self._fact(self._nogoods.lesson[1]).depth
        if depth > target + LONGEST_JUMP:
            target = depth - 1
        self._jump(max(target, min(self._floor, depth - 1)))
        self._nogoods.learn()
        self._steps += self._nogoods.lesson.size()
        return BUSY

    cdef bint _is_by_choice(self, Ids& atoms) noexcept nogil:
        cdef Id atom, position
        for atom in atoms:
            position = self.graph.atoms[atom].position
            if position != NONE and self.graph.trail[position].choice:
                return True
        return False

    cdef Fact _fact(self, Id atom) noexcept nogil:
        return self.graph.trail[self.graph.atoms[atom].position]

    cdef void _jump(self, size_t depth) noexcept nogil:
        if depth < self._floor:
            self._floor = depth
            self._old_facts = self._old_nodes = 0
            self.is_intact = False
        self._assumed = 0
        self._generated_at = min(self._generated_at, depth)
        self.graph.backtrack(depth)
