"""The completion rules on individuals.

An individual keeps no types of its own. It points to its *kind*: the witness whose seed is all that
the individual was told. Individuals that were told the same share one saturation.
"""

cimport cython
from libcpp.pair cimport pair

from materialize._interrupt cimport check_interrupt
from materialize.read._quads cimport Quads
from materialize.read._terms cimport HIDDEN
from materialize.saturate._containers cimport (
    NONE,
    IdSet,
    contains,
    insert,
    lookup,
    lookup_or_put,
    sort,
)
from materialize.saturate._rules cimport THING, VALUE, Join, Label, Triggers
from materialize.saturate._witnesses cimport Link

from materialize import vocabulary

cdef Term RDF_TYPE = vocabulary.RDF_TYPE, OWL_SAME_AS = vocabulary.OWL_SAME_AS


@cython.final
cdef class Individuals:
    def __init__(self, Witnesses witnesses, Terms terms):
        self.witnesses, self.rules, self.terms = witnesses, witnesses.rules, terms
        self.conflicts = set()
        self._thing = witnesses.of_class(THING)
        self._value = witnesses.of_class(VALUE)
        self._open.resize(self.rules.label_of.size())
        self._counted.assign(self.rules.bounds.size(), Neighbour(NONE, 0))
        self._grow()

    def load(self, Quads quads, dict types, dict predicates, schema, bint has_equality):
        cdef Ids class_of = Ids(max(types, default=0) + 1, NONE)
        cdef Term subject, predicate, object
        cdef size_t i
        self._grow()
        self.predicates.assign(max(predicates, default=0) + 1, Predicate(NONE, STRUCTURAL))
        for object, cls in types.items():
            class_of[object] = cls
        for predicate, (use, role) in predicates.items():
            self.predicates[predicate].use = use
            if role is not None:
                self.predicates[predicate].label = self.rules.label_of[role]
        for subject in schema:
            self.nodes[subject].flags |= SCHEMA
        with nogil:
            # Types first, so that most of what the edges imply is known when they come.
            for i in range(quads.subjects.size()):
                check_interrupt(i)
                predicate, object = quads.predicates_[i], quads.objects[i]
                if predicate == RDF_TYPE and object < class_of.size() and class_of[object] != NONE:
                    self._tell(quads.subjects[i], class_of[object])
                elif predicate == OWL_SAME_AS and has_equality and not self.is_literal(object):
                    self._merge(quads.subjects[i], object)
            self._retype()
            for i in range(quads.subjects.size()):
                check_interrupt(i)
                predicate = quads.predicates_[i]
                if predicate < self.predicates.size() and self.predicates[predicate].use:
                    self._assert_edge(
                        quads.subjects[i], self.predicates[predicate], quads.objects[i]
                    )

    cdef int _assert_edge(self, Term source, Predicate predicate, Term target) except -1 nogil:
        cdef Edge edge = Edge(source, predicate.label, target)
        cdef Label* label
        if predicate.use == DATA and not self.nodes[source].flags & SCHEMA:
            self._introduce(source)
            if not self.is_literal(target) and not self.nodes[target].flags & SCHEMA:
                self._introduce(target)
        if predicate.label == NONE:
            return 0
        label = &self.rules.labels[predicate.label]
        if not label.examined:  # domains and ranges are all there is to it
            self._lift(source, predicate.label, self._value)
            return self._lift(target, label.inverse, self._value)
        # Except in an update, both ends are yet to be announced, which applies the rules on types.
        self._attach(edge)
        if (self.focused or self.find(source) == self.find(target) or not label.transitive.empty()
                or not label.joins.empty() or not label.joined.empty()):
            self._new_edges.push_back(edge)
        return 0

    cdef int _grow(self) except -1 nogil:
        cdef Term term
        self.nodes.reserve(self.terms.kind_of.size() if self.nodes.empty() else 0)
        for term in range(self.nodes.size(), self.terms.kind_of.size()):
            self.nodes.push_back(Individual(NONE, term, term, NONE, 0))
        self.neighbours.resize(self.nodes.size())
        return 0

    cdef bint is_real(self, Term term) noexcept nogil:
        return self.nodes[term].kind != NONE and not self.nodes[term].flags & SUPPOSED

    cdef Ids scope(self) except * nogil:
        cdef Ids terms = self.focus
        cdef Term term
        if not self.focused:
            terms.resize(self.nodes.size())
            for term in range(terms.size()):
                terms[term] = term
        return terms

    cdef int _enqueue(self, Ids& queue, Term term, uint8_t flag) except -1 nogil:
        if not self.nodes[term].flags & flag:
            self.nodes[term].flags |= flag
            queue.push_back(term)
        return 0

    cdef int _introduce(self, Term term) except -1 nogil:
        if self.nodes[term].kind == NONE:
            self.nodes[term].kind = self._value if self.is_literal(term) else self._thing
            self._enqueue(self._announce_queue, term, TO_ANNOUNCE)
        return 0

    # New facts. Each returns whether it was news.

    cdef int _tell(self, Term term, Class cls) except -1 nogil:
        self._introduce(term)
        term = self.find(term)
        cdef Individual* node = &self.nodes[term]
        if self.witnesses.has(node.kind, cls):
            return False
        if node.told == NONE or self._told[node.told].cls != cls:
            self._told.push_back(Told(cls, node.told))
            node.told = self._told.size() - 1
            self._enqueue(self._retype_queue, term, TO_RETYPE)
        return True

    cdef int _tell_all(self, Term term, Ids& classes) except -1 nogil:
        cdef Class cls
        cdef bint news = False
        for cls in classes:
            news |= self._tell(term, cls)
        return news

    cdef int _attach(self, Edge edge) except -1 nogil:
        cdef LabelId inverse = self.rules.labels[edge.label].inverse
        self._introduce(edge.source)
        self._introduce(edge.target)
        self.neighbours[self.find(edge.source)].push_back(Neighbour(edge.label, edge.target))
        self.neighbours[self.find(edge.target)].push_back(Neighbour(inverse, edge.source))
        return True

    cdef int _derive(self, Term source, LabelId label, Term target) except -1 nogil:
        cdef Edge edge = Edge(source, label, target)
        cdef Id number = self.derived.size()
        if label >= self._known.size():
            self._known.resize(label + 1)
        if lookup_or_put(self._known[label], self.find(source), self.find(target), number) < number:
            return False
        self.derived.push_back(edge)
        self._new_edges.push_back(edge)
        return self._attach(edge)

    cdef int _merge(self, Term first, Term second) except -1 nogil:
        cdef vector[Neighbour] moved
        cdef Neighbour neighbour
        cdef Id cell
        self._introduce(first)
        self._introduce(second)
        cdef Term kept = self.find(first), lost = self.find(second)
        if kept == lost:
            return False
        if self.terms.kind_of[kept] == HIDDEN or (
            self.terms.kind_of[lost] != HIDDEN
            and self.neighbours[kept].size() < self.neighbours[lost].size()
        ):
            kept, lost = lost, kept
        if self.is_literal(kept) != self.is_literal(lost) and self.terms.kind_of[lost] != HIDDEN:
            with gil:
                self.conflicts.add((first, NONE, first, second))
            return False
        self.nodes[lost].representative = kept
        if self.focused:
            self.changed.push_back(kept)
        self.nodes[kept].next_name, self.nodes[lost].next_name = (
            self.nodes[lost].next_name, self.nodes[kept].next_name
        )
        self._tell_all(kept, self.witnesses.seeds.lists[self.nodes[lost].kind])
        cell = self.nodes[lost].told
        while cell != NONE:
            self._tell(kept, self._told[cell].cls)
            cell = self._told[cell].next
        moved.swap(self.neighbours[lost])
        for neighbour in moved:
            self.neighbours[kept].push_back(neighbour)
            self._new_edges.push_back(Edge(kept, neighbour.label, neighbour.other))
        return True

    # The rounds

    cdef int _run(self) except -1 nogil:
        cdef Ids batch
        cdef Term term
        cdef Edge edge
        cdef size_t step = 0
        while True:
            self._retype()
            if not self._announce_queue.empty():
                batch.swap(self._announce_queue)
                for term in batch:
                    step += 1
                    check_interrupt(step)
                    self._announce(term)
                batch.clear()
            elif not self._new_edges.empty():
                while not self._new_edges.empty():
                    step += 1
                    check_interrupt(step)
                    edge = self._new_edges.back()
                    self._new_edges.pop_back()
                    self._connect(edge, True)
            elif not self._crowded.empty():
                batch.swap(self._crowded)
                for term in batch:
                    self._squeeze(term)
                batch.clear()
            elif not self._open_roles.empty():
                self._close(self._open_roles.back())
                self._open_roles.pop_back()
            else:
                return 0

    cdef int _retype(self) except -1 nogil:
        # Moves each individual that was told something new to its new kind, and saturates those.
        cdef Ids seed
        cdef Individual* node
        cdef Term term
        for term in self._retype_queue:
            node = &self.nodes[term]
            node.flags &= ~TO_RETYPE
            seed = self.witnesses.seeds.lists[node.kind]
            while node.told != NONE:
                seed.push_back(self._told[node.told].cls)
                node.told = self._told[node.told].next
            if node.representative == term:
                node.kind = self.witnesses.of_seed(seed)
                self._enqueue(self._announce_queue, term, TO_ANNOUNCE)
        self._retype_queue.clear()
        self._told.clear()
        return self.witnesses.run()

    cdef int _announce(self, Term term) except -1 nogil:
        # Applies the rules whose new premise is the kind of this individual.
        cdef Node kind = self.nodes[term].kind
        cdef Neighbour neighbour
        cdef Label* label
        cdef Triggers* triggers
        cdef Class cls
        cdef Link link
        self.nodes[term].flags &= ~TO_ANNOUNCE
        if self.focused:
            self.changed.push_back(term)
        for neighbour in self.neighbours[term]:
            label = &self.rules.labels[neighbour.label]
            self._lift(neighbour.other, label.inverse, kind)
            if not label.bounds.empty():
                self._enqueue(self._crowded, term, CROWDED)
        for cls in self.witnesses.nodes[kind].singular:
            triggers = &self.rules.classes[cls]
            if triggers.loop != NONE:
                # Self:  ∃r.Self(a)  ⟹  r(a, a)
                self._derive(term, self.rules.label_of[triggers.loop], term)
            elif self.is_real(term):
                # Nominal:  {o}(a)  ⟹  a = o
                self._merge(term, triggers.nominal)
        for link in self.witnesses.nodes[kind].links:
            if self.witnesses.nodes[link.child].name and self.is_real(term):
                # Nominal:  r(a, w),  {o}(w)  ⟹  r(a, o)
                self._derive(term, link.label, self.witnesses.nodes[link.child].name)
        return 0

    cdef int _lift(self, Term source, LabelId label, Node kind) except -1 nogil:
        # Lift:  ∃r.A ⊑ B,  r(a, b),  A(b)  ⟹  B(a), where b is of this kind
        if not self.rules.labels[label].bounds.empty():
            self._enqueue(self._crowded, self.find(source), CROWDED)
        if self.rules.labels[label].lifts:
            self._tell_all(source, self.witnesses.port(kind, label).heads)
        return 0

    cdef int _connect(self, Edge edge, bint is_step) except -1 nogil:
        # Applies the rules whose new premise is this edge.
        cdef Label* label = &self.rules.labels[edge.label]
        cdef Edge back = Edge(edge.target, label.inverse, edge.source)
        if self.focused:
            self.connected.push_back(edge)
        self._lift(edge.source, edge.label, self.kind_of(edge.target))
        self._lift(back.source, back.label, self.kind_of(back.target))
        if self.find(edge.source) == self.find(edge.target):
            # Self:  r(a, a)  ⟹  ∃r.Self(a)
            self._tell_all(edge.source, label.loops)
        self._index(edge, is_step)
        self._index(back, is_step)
        self._join(edge)
        return self._join(back)

    # Chains

    cdef Ids* _list(self, Id key, Term term) except NULL nogil:
        cdef Id number = lookup_or_put(self._list_numbers, key, self.find(term), self._lists.size())
        if number == self._lists.size():
            self._lists.resize(number + 1)
        return &self._lists[number]

    cdef int _index(self, Edge edge, bint is_step) except -1 nogil:
        cdef Role role
        for role in self.rules.labels[edge.label].joined:
            self._list(role, edge.source).push_back(edge.target)
        if is_step:
            for role in self.rules.labels[edge.label].transitive:
                self._list(STEPS | role, edge.source).push_back(edge.target)
                if role & 1 == 0:
                    if self._open[role].empty():
                        self._open_roles.push_back(role)
                    self._open[role].push_back(edge.source)
        return 0

    cdef int _join(self, Edge edge) except -1 nogil:
        # Join:  r ∘ s ⊑ t,  r(a, b),  s(b, c)  ⟹  t(a, c)
        # Here r(a, b) is the new fact. A new s(b, c) is the same rule, read backwards.
        cdef Join join
        cdef Term target
        cdef Id number
        for join in self.rules.labels[edge.label].joins:
            number = lookup(self._list_numbers, join.second, self.find(edge.target))
            if number != NONE:
                for target in self._lists[number]:
                    self._derive(edge.source, self.rules.label_of[join.result], target)
        return 0

    cdef int _close(self, Role role) except -1 nogil:
        # Transitivity, by one search from each individual that leads to a new step.
        cdef LabelId label = self.rules.label_of[role]
        cdef Ids tails, sources, start, targets
        cdef Term source, target
        cdef Neighbour neighbour
        cdef Edge edge
        cdef LabelId inverse = self.rules.labels[label].inverse
        cdef bint is_premise = (_is_premise(self.rules.labels[label])
                                or _is_premise(self.rules.labels[inverse]))
        tails.swap(self._open[role])
        self._visited.resize(self.nodes.size())
        self._linked.resize(self.nodes.size())
        self._walk(role ^ 1, tails, sources)
        for source in tails:
            if self._visited[self.find(source)] != self._clock:
                self._visited[self.find(source)] = self._clock
                sources.push_back(self.find(source))
        for source in sources:
            check_interrupt(self._clock << 8 | 255)
            start.assign(1, source)
            self._walk(role, start, targets)
            for neighbour in self.neighbours[source]:
                if contains(self.rules.labels[neighbour.label].roles, role):
                    self._linked[self.find(neighbour.other)] = self._clock
            for target in targets:
                if self._linked[target] != self._clock:
                    edge = Edge(source, label, target)
                    self.derived.push_back(edge)
                    self.neighbours[source].push_back(Neighbour(label, target))
                    self.neighbours[target].push_back(Neighbour(inverse, source))
                    if is_premise:
                        self._connect(edge, False)
        return 0

    cdef int _walk(self, Role role, Ids& starts, Ids& found) except -1 nogil:
        # Finds, and stamps with a new time, all that one or more steps lead to.
        cdef Term term
        cdef Id number
        cdef size_t i = 0
        self._clock += 1
        found.clear()
        while i < starts.size() + found.size():
            term = self.find(starts[i]) if i < starts.size() else found[i - starts.size()]
            i += 1
            number = lookup(self._list_numbers, STEPS | role, term)
            if number != NONE:
                for term in self._lists[number]:
                    term = self.find(term)
                    if self._visited[term] != self._clock:
                        self._visited[term] = self._clock
                        found.push_back(term)
        return 0

    # At most one

    cdef int _squeeze(self, Term term) except -1 nogil:
        # Merge:  A ⊑ ≤1 r.B,  A(a),  r(a, b),  B(b),  r(a, y),  B(y)  ⟹  y = b
        cdef Node kind = self.nodes[term].kind
        cdef vector[pair[Id, Term]] rivals
        cdef pair[Id, Term] rival
        cdef Neighbour neighbour
        cdef Ids filled
        cdef Link link
        cdef Id bound
        self.nodes[term].flags &= ~CROWDED
        for neighbour in self.neighbours[term]:
            for bound in self.rules.labels[neighbour.label].bounds:
                if self.witnesses.counts(kind, bound, self.kind_of(neighbour.other)):
                    if self._counted[bound].label == NONE:
                        self._counted[bound] = neighbour
                        filled.push_back(bound)
                    elif self.find(neighbour.other) != self.find(self._counted[bound].other):
                        rivals.push_back(pair[Id, Term](bound, neighbour.other))
                        if (self.is_literal(self._counted[bound].other)
                                and not self.is_literal(neighbour.other)):  # these can be merged
                            rivals.back().second = self._counted[bound].other
                            self._counted[bound] = neighbour
        for link in self.witnesses.nodes[kind].links:  # y is a witness
            for bound in self.rules.labels[link.label].bounds:
                neighbour = self._counted[bound]
                if neighbour.label != NONE and self.witnesses.counts(kind, bound, link.child):
                    self._tell_all(neighbour.other, self.witnesses.seeds.lists[link.child])
                    if not self.rules.includes(neighbour.label, link.label):
                        self._derive(term, link.label, neighbour.other)
        for rival in rivals:  # y is an individual, or a literal
            neighbour = self._counted[rival.first]
            if self.is_literal(neighbour.other) or self.is_literal(rival.second):
                with gil:
                    self.conflicts.add((term, rival.first, neighbour.other, rival.second))
            else:
                self._merge(neighbour.other, rival.second)
        for bound in filled:
            self._counted[bound].label = NONE
        return 0

    # For Python

    def saturate(self, bint kinds_changed):
        cdef Term term
        self._grow()
        with nogil:
            if kinds_changed:
                for term in self.scope():
                    if self.nodes[term].kind != NONE:
                        self._enqueue(self._announce_queue, term, TO_ANNOUNCE)
            self._run()

    def suppose(self, Term term, Class cls, bint real):
        self._grow()
        self.nodes[term].flags |= 0 if real else SUPPOSED
        self.nodes[term].kind = self.witnesses.of_class(cls)
        self._enqueue(self._announce_queue, term, TO_ANNOUNCE)

    def tell(self, Term term, Ids classes):
        self._grow()
        self._introduce(term)
        return bool(self._tell_all(term, classes))

    def relate(self, Term source, Role role, Term target):
        self._grow()
        return bool(self._derive(source, self.rules.label_of[role], target))

    def merge(self, Term first, Term second):
        self._grow()
        return bool(self._merge(first, second))

    def representative(self, Term term):
        return self.find(term) if term < self.nodes.size() else term

    def kind(self, Term term):
        self._grow()
        self._introduce(term)
        return self.kind_of(term)

    def is_supposed(self, Term term):
        return not self.is_real(term)

    def kinds(self, bint supposed=False):
        cdef IdSet kinds
        cdef Term term
        for term in self.scope():
            if self.nodes[term].kind != NONE and self.nodes[term].representative == term:
                if supposed or self.is_real(term):
                    insert(kinds, self.nodes[term].kind)
        return kinds.members

    def of_kinds(self, kinds):
        cdef vector[bint] wanted = vector[bint](self.witnesses.nodes.size())
        cdef Term term
        for kind in kinds:
            wanted[kind] = True
        return [
            term for term in self.scope()
            if self.nodes[term].kind != NONE and self.nodes[term].representative == term
            and wanted[self.nodes[term].kind]
        ]

    def examined_literals(self):
        cdef Term term
        return [
            term for term in range(self.nodes.size())
            if not self.neighbours[term].empty() and self.is_literal(term)
        ]

    def targets(self, Term term, Role role):
        cdef Neighbour neighbour
        return [
            self.find(neighbour.other) for neighbour in self.neighbours[self.find(term)]
            if contains(self.rules.labels[neighbour.label].roles, role)
        ]

    def pairs(self, Role role):
        cdef Neighbour neighbour
        cdef Term term
        return [
            (term, self.find(neighbour.other))
            for term in range(self.nodes.size())
            for neighbour in self.neighbours[term]
            if contains(self.rules.labels[neighbour.label].roles, role)
        ]

    def labels_between(self, Term source, Term target):
        cdef Neighbour neighbour
        return {
            neighbour.label for neighbour in self.neighbours[self.find(source)]
            if self.find(neighbour.other) == self.find(target)
        }

    def role_clashes(self):
        # Disjoint roles:  disjoint(r, s),  r(a, b),  s(a, b)  ⟹  ⊥
        cdef vector[pair[Id, Id]] edges
        cdef Neighbour neighbour
        cdef LabelId label = NONE
        cdef Term term
        cdef size_t i
        clashes = {}
        if not self.rules.has_disjoint_roles:
            return clashes
        for term in self.scope():
            edges.clear()
            for neighbour in self.neighbours[term]:
                if not self.rules.labels[neighbour.label].groups.empty():
                    edges.push_back(pair[Id, Id](self.find(neighbour.other), neighbour.label))
            sort(edges.begin(), edges.end())
            for i in range(edges.size()):
                if i == 0 or edges[i].first != edges[i - 1].first:
                    label = edges[i].second
                label = self.rules.unite(label, edges[i].second)
                if self.rules.labels[label].clashes and (self.focused or term <= edges[i].first):
                    clashes[term, edges[i].first] = label
        return clashes


cdef inline bint _is_premise(Label& label) noexcept nogil:
    # Of a rule other than transitivity.
    return label.lifts or not (
        label.bounds.empty() and label.loops.empty() and label.joins.empty()
    )
