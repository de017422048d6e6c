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
        cdef Id concept
        if body.size() == 1 and heads.size() <= 1:
            self._concept(body[0]).implied.push_back(NOTHING if heads.empty() else heads[0])
        elif body.size() == 2 and heads.empty():
            self._concept(body[0]).rivals.push_back(body[1])
            self._concept(body[1]).rivals.push_back(body[0])
        else:
            for concept in body:
                self._concept(concept).in_body.push_back(self.clauses.size())
            if heads.size() > 1:
                for concept in heads:
                    self._concept(concept).in_head.push_back(self.clauses.size())
            self.clauses.push_back(Clause(body, heads, is_late))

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

    cdef int _restrict(self, Id concept, Kind kind, count, Id role, Id filler) except -1:
        cdef Concept* restriction = self._concept(concept)
        restriction.kind = kind
        restriction.count = min(count, NONE)
        restriction.role = role
        restriction.filler = filler
        return 0

    cdef Concept* _concept(self, Id concept) except NULL:
        if concept >= self.concepts.size():
            self.concepts.resize(concept + 1)
        return &self.concepts[concept]

    cdef Role* _role(self, Id role) except NULL:
        if role >= self.roles.size():
            self.roles.resize(role + 1)
        return &self.roles[role]
