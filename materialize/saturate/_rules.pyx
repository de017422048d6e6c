"""The normal form, indexed by premise."""

cimport cython

from materialize.saturate._containers cimport (
    NONE,
    contains,
    extend,
    insert,
    is_among,
    lookup,
    lookup_or_put,
    number_of,
    sort_distinct,
)


@cython.final
cdef class Rules:
    def __init__(self, form):
        cdef Ids roles
        self._index_classes(form)
        self._index_roles(form)
        for role in range(len(form.roles)):
            roles = form.roles.above(role)
            self.label_of.push_back(self._label(roles))

    def roles(self, LabelId label):
        return self.labels[label].roles.members

    def clashes(self, LabelId label):
        return self.labels[label].clashes

    cdef int _index_classes(self, form) except -1:
        cdef Class cls, other, head, marker = form.class_count
        cdef Role role
        self.classes.resize(form.class_count + len(form.disjoint_classes))
        for cls in range(self.classes.size()):
            self.classes[cls].role = self.classes[cls].fulfilled_by = self.classes[cls].loop = NONE
        for cls, head in form.subsumptions:
            self.classes[cls].supers.push_back(head)
        for (cls, other), head in form.conjunctions.items():
            self.classes[cls].conjunctions.push_back(Conjunction(other, head))
            self.classes[other].conjunctions.push_back(Conjunction(cls, head))
            lookup_or_put(self.conjunctions, cls, other, head)
        for cls, role, other in form.existentials:
            self.classes[cls].role = role
            self.classes[cls].filler = other
        for cls, other in form.fulfilled_by.items():
            self.classes[cls].fulfilled_by = other
            self.classes[other].is_own = True
        for role, cls, head in form.lifts:
            self.classes[cls].lifts.push_back(Lift(role, head))
        for group in form.disjoint_classes:
            for cls in group:
                self.classes[cls].groups.push_back(marker)
            self.classes[marker].is_own = True
            marker += 1
        for cls, _, other, _ in form.at_most_one:
            self.classes[cls].in_bound = self.classes[other].in_bound = True
        for cls in form.classes_in_rules():
            self.classes[cls].in_rule = True
        for cls, role in form.selves.items():
            self.classes[cls].loop = role
        for cls in form.promised_nominals:
            self.classes[cls].nominal = form.nominals[cls]
        for cls in (LITERAL, VALUE, *form.data_ranges, *form.data_markers):
            self.classes[cls].is_data = True
            self.classes[cls].supers.push_back(LITERAL)
        return 0

    cdef int _index_roles(self, form) except -1:
        cdef Class cls, filler
        cdef Role role
        cdef Join join
        self._by_role.resize(len(form.roles))
        self.has_disjoint_roles = bool(form.disjoint_roles)
        for role in form.examined_roles():
            self._by_role[role].examined = True
        for role, _, _ in form.lifts:
            self._by_role[role].lifts = True
        for cls, role, filler, _ in form.at_most_one:
            self._by_role[role].bounds.push_back(self.bounds.size())
            self.bounds.push_back(Bound(cls, filler))
        for cls, role in form.selves.items():
            self._by_role[role].loops.push_back(cls)
            self._by_role[role ^ 1].loops.push_back(cls)
        for number, group in enumerate(form.disjoint_roles):
            for role in group:
                self._by_role[role].groups.push_back(2 * number)
                self._by_role[role ^ 1].groups.push_back(2 * number + 1)
        for join.first, join.second, join.result in _both_ways(form.joins):
            if join.first == join.second == join.result:
                self._by_role[join.first].transitive.assign(1, join.first)
            else:
                self._by_role[join.first].joins.push_back(join)
                self._by_role[join.second].joined.assign(1, join.second)
        for join.first, join.second, join.result in form.compositions:
            self._by_role[join.first].compositions.push_back(join)
            self._by_role[join.second].comes_second = True
        return 0

    cdef LabelId _label(self, Ids& roles) except? 0 nogil:
        cdef Ids inverses
        cdef Role role
        cdef LabelId label, inverse
        sort_distinct(roles)
        label = number_of(self._role_sets, roles)
        if label == self.labels.size():
            self.labels.resize(label + 1)
            for role in roles:
                insert(self.labels[label].roles, role)
                _absorb(self.labels[label], self._by_role[role])
                inverses.push_back(role ^ 1)
            inverse = self._label(inverses)
            self.labels[label].inverse = inverse
        return label

    cdef LabelId unite(self, LabelId first, LabelId second) except? 0 nogil:
        cdef Ids roles
        cdef LabelId label = first if first == second else lookup(self._unions, first, second)
        if label == NONE:
            roles = self.labels[first].roles.members
            extend(roles, self.labels[second].roles.members)
            label = lookup_or_put(self._unions, first, second, self._label(roles))
        return label

    cdef bint includes(self, LabelId larger, LabelId smaller) noexcept nogil:
        cdef Role role
        if larger != smaller:
            for role in self.labels[smaller].roles.members:
                if not contains(self.labels[larger].roles, role):
                    return False
        return True

    cdef Ids* composites(self, LabelId first, Route second) except NULL nogil:
        # The strongest routes that two edges in a row imply, less those of another bracketing.
        cdef Id number = lookup(self._composite_numbers, first, second)
        cdef Ids routes, strongest
        cdef Route route, other
        cdef LabelId result
        cdef Join join
        if number != NONE:
            return &self._composites.lists[number]
        for join in self.labels[first].compositions:
            result = self.label_of[join.result]
            if contains(self.labels[second >> 1].roles, join.second):
                # r ∘ (s ∘ s) is (r ∘ s) ∘ s, if the result takes a further s.
                if not (second & 1 and self._yields(result, second >> 1, join.result)):
                    routes.push_back(2 * result + (join.first == join.second == join.result))
        sort_distinct(routes)
        for route in routes:
            for other in routes:
                if other != route and self.includes(other >> 1, route >> 1):
                    if other >> 1 != route >> 1 or other & 1:
                        break
            else:
                strongest.push_back(route)
        number = number_of(self._composites, strongest)
        lookup_or_put(self._composite_numbers, first, second, number)
        return &self._composites.lists[number]

    cdef bint _yields(self, LabelId first, LabelId second, Role result) noexcept nogil:
        cdef Join join
        for join in self.labels[first].compositions:
            if (contains(self.labels[second].roles, join.second)
                    and contains(self.labels[self.label_of[join.result]].roles, result)):
                return True
        return False


def _both_ways(joins):
    return dict.fromkeys([*joins, *[(s ^ 1, r ^ 1, t ^ 1) for r, s, t in joins]])


cdef inline int _extend_joins(vector[Join]& joins, vector[Join]& more) except -1 nogil:
    joins.insert(joins.end(), more.begin(), more.end())
    return 0


cdef int _absorb(Label& label, Label& role) except -1 nogil:
    cdef Id group
    label.examined |= role.examined
    label.lifts |= role.lifts
    label.comes_second |= role.comes_second
    for group in role.groups:
        label.clashes |= is_among(label.groups, group)
        label.groups.push_back(group)
    extend(label.bounds, role.bounds)
    extend(label.loops, role.loops)
    extend(label.transitive, role.transitive)
    extend(label.joined, role.joined)
    _extend_joins(label.joins, role.joins)
    _extend_joins(label.compositions, role.compositions)
    return 0
