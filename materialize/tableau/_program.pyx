"""Clauses and restrictions, indexed by the concept or role that sets them off."""

from materialize.saturate._containers cimport NONE, insert


cdef class Program:
    def __init__(self, Id max_witnesses):
        self.max_witnesses = max_witnesses
        self._concept(LITERAL).is_data = True

    def reserve(self, Id concept_count):
        self._concept(concept_count)

    def add_role(self, Id role, above):
        for sup in above:
            insert(self._role(role).above, sup)

    def add_name(self, Id concept, Id term):
        self._concept(concept).term = term

    def add_nominal(self, Id concept):
        self._concept(concept).kind = NOMINAL

    def add_individual(self, Id nominal):
        self.individuals.push_back(nominal)

    def add_data_range(self, Id concept):
        self._concept(concept).is_data = True

    def add_clause(self, Ids body, Ids heads, bint is_late=False):
        self.index(Clause(body, heads, is_late))

    def add_to_group(self, Id concept, Id group):
        self._concept(concept).groups.push_back(group)

    def add_universal(self, Id concept, Id role, Id filler):
        if is_top(concept):
            self._role(role ^ 1).domains.push_back(filler)
        else:
            self._concept(concept).universals.push_back(Target(role, filler))

    def add_value(self, Id concept, Id role, Id nominal):
        self._concept(concept).values.push_back(Target(role, nominal))

    def add_at_least(self, Id concept, count, Id role, Id filler):
        self._restrict(concept, AT_LEAST, count, role, filler)

    def add_at_most(self, Id concept, count, Id role, Id filler):
        self._restrict(concept, AT_MOST, count, role, filler)
        self._concept(filler).is_counted = not is_top(filler)

    def add_self(self, Id concept, Id role):
        self._restrict(concept, SELF, 0, role, THING)
        self._role(role).selves.push_back(concept)

    def add_disjoint_roles(self, Id first, Id second):
        self._role(first).rivals.push_back(second)

    cdef int index(self, Clause& clause) except -1 nogil:
        cdef Id concept
        if clause.body.size() == 1 and clause.heads.size() <= 1:
            concept = NOTHING if clause.heads.empty() else clause.heads[0]
            self._concept(clause.body[0]).implied.push_back(concept)
        elif clause.body.size() == 2 and clause.heads.empty():
            self._concept(clause.body[0]).rivals.push_back(clause.body[1])
            self._concept(clause.body[1]).rivals.push_back(clause.body[0])
        else:
            for concept in clause.body:
                self._concept(concept).in_body.push_back(self.clauses.size())
            if clause.heads.size() > 1:
                for concept in clause.heads:
                    self._concept(concept).in_head.push_back(self.clauses.size())
            self.clauses.push_back(clause)
        return 0

    cdef int _restrict(self, Id concept, Kind kind, count, Id role, Id filler) except -1:
        cdef Concept* restriction = self._concept(concept)
        restriction.kind = kind
        restriction.count = min(count, NONE)
        restriction.role = role
        restriction.filler = filler
        return 0

    cdef Concept* _concept(self, Id concept) except NULL nogil:
        if concept >= self.concepts.size():
            self.concepts.resize(concept + 1)
        return &self.concepts[concept]

    cdef Role* _role(self, Id role) except NULL:
        if role >= self.roles.size():
            self.roles.resize(role + 1)
        return &self.roles[role]
