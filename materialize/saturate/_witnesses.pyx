"""The completion rules on witnesses. A witness is a seed of classes, and all that follows from it.

Types flow up from a witness to its parents. Nothing flows down, because a witness is shared: where
a parent forces more on its child, its link moves to the witness with the larger seed.
"""

cimport cython

from materialize._interrupt cimport check_interrupt
from materialize.saturate._containers cimport (
    NONE,
    contains,
    extend,
    insert,
    is_among,
    lookup,
    number_of,
    sort_distinct,
)
from materialize.saturate._rules cimport ANY, NOTHING, THING, Conjunction, Label, Lift, Triggers


@cython.final
cdef class Witnesses:
    def __init__(self, Rules rules):
        self.rules = rules
        self._of_class.assign(rules.classes.size(), NONE)
        self._counted_link.assign(rules.bounds.size(), NONE)

    cdef Node of_seed(self, Ids& seed) except? 0 nogil:
        cdef Class cls
        cdef bint is_data = False
        sort_distinct(seed)
        cdef Node node = number_of(self.seeds, seed)
        if node == self.nodes.size():
            self.nodes.resize(node + 1)
            self.add_type(node, ANY)
            for cls in seed:
                self.add_type(node, cls)
                is_data |= self.rules.classes[cls].is_data
            if not is_data:
                self.add_type(node, THING)
        return node

    cdef Node of_class(self, Class cls) except? 0 nogil:
        cdef Ids seed
        if self._of_class[cls] == NONE:
            seed.push_back(cls)
            self._of_class[cls] = self.of_seed(seed)
        return self._of_class[cls]

    cdef bint satisfies(self, Node node, Node other) noexcept nogil:
        cdef Class cls
        for cls in self.seeds.lists[other]:
            if not self.has(node, cls):
                return False
        return True

    cdef bint counts(self, Node node, Id bound, Node neighbour) noexcept nogil:
        return (self.has(node, self.rules.bounds[bound].owner)
                and self.has(neighbour, self.rules.bounds[bound].filler))

    cdef int add_type(self, Node node, Class cls) except -1 nogil:
        cdef Witness* witness = &self.nodes[node]
        if not insert(witness.types, cls):
            return False
        if not witness.active:
            witness.active = True
            self._active.push_back(node)
        return True

    cdef int run(self) except -1 nogil:
        cdef Node node
        cdef Path path
        cdef size_t step = 0
        while True:
            step += 64
            check_interrupt(step | 63)
            if not self._active.empty():
                node = self._active.back()
                self._active.pop_back()
                while self.nodes[node].applied < self.nodes[node].types.members.size():
                    self.nodes[node].applied += 1
                    self._apply(node, self.nodes[node].types.members[self.nodes[node].applied - 1])
                self.nodes[node].active = False
            elif not self._composed.empty():
                path = self._composed.back()
                self._composed.pop_back()
                self._lift_over(path.parent, Link(path.route >> 1, path.child))
                self._compose(path)
            elif not self._stale.empty():
                # Late, so that one move of a link carries as many forced types as it can.
                node = self._stale.front()
                self._stale.pop_front()
                self._revise(node)
            elif not self._to_compose.empty():
                # Last, so that a link that has moved is never composed.
                path = self._to_compose.front()
                self._to_compose.pop_front()
                if self._has_link(path.parent, Link(path.route >> 1, path.child)):
                    self._compose(path)
            else:
                return 0

    # A new type

    cdef int _apply(self, Node node, Class cls) except -1 nogil:
        cdef Triggers* triggers = &self.rules.classes[cls]
        cdef Class head, marker
        cdef Node parent, heir
        cdef size_t i
        if not triggers.is_own:
            for heir in self.nodes[node].heirs:
                self.add_type(heir, cls)
        for head in triggers.supers:
            # Subsume:  A ⊑ B,  A(x)  ⟹  B(x)
            self.add_type(node, head)
        for marker in triggers.groups:
            # Disjoint:  disjoint(…, A, …, B, …),  A(x),  B(x)  ⟹  ⊥(x)
            if not self.add_type(node, marker):
                self.add_type(node, NOTHING)
        if not triggers.conjunctions.empty():
            self._conjoin(node, cls)
        if not triggers.lifts.empty():
            self._lift_to_parents(node, cls)
        if triggers.role != NONE:
            self._promise(node, cls)
        if triggers.in_bound:
            self._mark_stale_with_parents(node)
        if triggers.nominal or triggers.loop != NONE:
            self.nodes[node].singular.push_back(cls)
            if triggers.nominal:
                self._set_name(node, triggers.nominal)
        if cls == NOTHING:
            # Bottom:  r(x, w),  ⊥(w)  ⟹  ⊥(x)
            for i in range(self.nodes[node].ports.size()):
                for parent in self.nodes[node].ports[i].parents:
                    self.add_type(parent, NOTHING)
        return 0

    cdef int _conjoin(self, Node node, Class cls) except -1 nogil:
        # Conjoin:  A₁ ⊓ A₂ ⊑ B,  A₁(x),  A₂(x)  ⟹  B(x)
        # Walks the shorter of two lists, the rules of the class and the types of the witness.
        cdef Witness* witness = &self.nodes[node]
        cdef Conjunction rule
        cdef Class other, head
        cdef size_t i
        if self.rules.classes[cls].conjunctions.size() <= 2 * witness.applied:
            for rule in self.rules.classes[cls].conjunctions:
                if contains(witness.types, rule.partner):
                    self.add_type(node, rule.head)
            return 0
        for i in range(witness.applied):
            other = witness.types.members[i]
            head = lookup(self.rules.conjunctions, min(cls, other), max(cls, other))
            if head != NONE:
                self.add_type(node, head)
        return 0

    cdef int _lift_to_parents(self, Node node, Class filler) except -1 nogil:
        # Lift:  ∃r.A ⊑ B,  r(x, w),  A(w)  ⟹  B(x)
        # Here A(w) is the new fact; _lift_over handles a new r(x, w).
        cdef Witness* witness = &self.nodes[node]
        cdef Port* port
        cdef Lift lift
        cdef Node parent
        cdef size_t i
        witness.lifting.push_back(filler)
        for i in range(witness.ports.size()):
            port = &witness.ports[i]
            for lift in self.rules.classes[filler].lifts:
                if contains(self.rules.labels[port.label].roles, lift.role):
                    port.heads.push_back(lift.head)
                    for parent in port.parents:
                        self.add_type(parent, lift.head)
                    if port.faces_children:
                        self._mark_stale(node)
        return 0

    cdef int _promise(self, Node node, Class cls) except -1 nogil:
        # Promise:  A ⊑ ∃r.B,  A(x)  ⟹  r(x, w{B})
        cdef Triggers* triggers = &self.rules.classes[cls]
        if triggers.fulfilled_by != NONE and self.has(node, triggers.fulfilled_by):
            return 0
        cdef Link link = Link(self.rules.label_of[triggers.role], self.of_class(triggers.filler))
        self.nodes[node].links.push_back(link)
        return self._attach(node, link)

    cdef int _set_name(self, Node node, Term name) except -1 nogil:
        # The least name, so that the copies of one individual come to agree on it.
        if self.nodes[node].name and self.nodes[node].name <= name:
            return False
        self.nodes[node].name = name
        if self.rules.has_disjoint_roles:
            self._mark_stale_with_parents(node)
        return True

    # A new link

    cdef Port* port(self, Node node, LabelId label) except NULL nogil:
        cdef Witness* witness = &self.nodes[node]
        cdef Port* port
        cdef Class filler
        cdef Lift lift
        cdef size_t i
        for i in range(witness.ports.size()):
            if witness.ports[i].label == label:
                return &witness.ports[i]
        witness.ports.resize(witness.ports.size() + 1)
        port = &witness.ports.back()
        port.label = label
        if self.rules.labels[label].lifts:
            for filler in witness.lifting:
                for lift in self.rules.classes[filler].lifts:
                    if contains(self.rules.labels[label].roles, lift.role):
                        port.heads.push_back(lift.head)
        return port

    cdef int _attach(self, Node parent, Link link) except -1 nogil:
        cdef Label* label = &self.rules.labels[link.label]
        cdef Label* inverse = &self.rules.labels[label.inverse]
        cdef bint may_absorb = not inverse.bounds.empty() or not inverse.groups.empty()
        if label.clashes:
            # Disjoint roles:  disjoint(r, s),  r(x, w),  s(x, w)  ⟹  ⊥(x)
            self.add_type(parent, NOTHING)
        if may_absorb or inverse.lifts or not label.bounds.empty():
            self._mark_stale(parent)
        if may_absorb and self.port(link.child, link.label).parents.empty():
            self._mark_stale(link.child)
        if label.comes_second or not label.compositions.empty():
            self._to_compose.push_back(Path(parent, 2 * link.label, link.child))
        return self._lift_over(parent, link)

    cdef int _lift_over(self, Node parent, Link link) except -1 nogil:
        cdef Port* port = self.port(link.child, link.label)
        cdef Class head
        port.parents.push_back(parent)
        for head in port.heads:
            self.add_type(parent, head)
        if self.has(link.child, NOTHING):
            self.add_type(parent, NOTHING)
        return 0

    # Compose:  r ∘ s ⊑ t,  r(x, v),  s(v, w)  ⟹  t(x, w), which only passes types up
    # Each end of a path remembers it, so that either loop finds repeats in one set.

    cdef int _append(self, Path path) except -1 nogil:
        # The new path comes first.
        cdef Route route
        cdef Outlet* known
        cdef Node child
        cdef size_t i, j
        for i in range(self.nodes[path.child].outlets.size()):
            route = self.nodes[path.child].outlets[i].route
            for route in self.rules.composites(path.route >> 1, route)[0]:
                known = self._outlet(path.parent, route & ~1)
                for j in range(self.nodes[path.child].outlets[i].onward.size()):
                    child = self.nodes[path.child].outlets[i].onward[j]
                    if insert(known.children, child):
                        insert(self.port(child, route >> 1).composed, path.parent)
                        self._composed.push_back(Path(path.parent, route, child))
        return 0

    cdef int _prepend(self, Path path) except -1 nogil:
        # The new path comes second.
        cdef Witness* middle = &self.nodes[path.parent]
        cdef Route route
        cdef Port* known
        cdef Node parent
        cdef size_t i
        self._outlet(path.parent, path.route).onward.push_back(path.child)
        for i in range(middle.ports.size()):
            for route in self.rules.composites(middle.ports[i].label, path.route)[0]:
                known = self.port(path.child, route >> 1)
                for parent in middle.ports[i].parents:
                    if insert(known.composed, parent):
                        insert(self._outlet(parent, route & ~1).children, path.child)
                        self._composed.push_back(Path(parent, route, path.child))
        return 0

    cdef Outlet* _outlet(self, Node node, Route route) except NULL nogil:
        cdef Witness* witness = &self.nodes[node]
        cdef size_t i
        for i in range(witness.outlets.size()):
            if witness.outlets[i].route == route:
                return &witness.outlets[i]
        witness.outlets.resize(witness.outlets.size() + 1)
        witness.outlets.back().route = route
        return &witness.outlets.back()

    cdef int _compose(self, Path path) except -1 nogil:
        if self.rules.labels[path.route >> 1].comes_second:
            self._prepend(path)
        if not self.rules.labels[path.route >> 1].compositions.empty():
            self._append(path)
        return 0

    cdef bint _has_link(self, Node node, Link link) noexcept nogil:
        cdef Link other
        for other in self.nodes[node].links:
            if other.label == link.label and other.child == link.child:
                return True
        return False

    # Moving and merging links

    cdef int _mark_stale(self, Node node) except -1 nogil:
        if not self.nodes[node].stale and not self.nodes[node].links.empty():
            self.nodes[node].stale = True
            self._stale.push_back(node)
        return 0

    cdef int _mark_stale_with_parents(self, Node node) except -1 nogil:
        cdef Node parent
        cdef size_t i
        for i in range(self.nodes[node].ports.size()):
            for parent in self.nodes[node].ports[i].parents:
                self._mark_stale(parent)
        return self._mark_stale(node)

    cdef int _revise(self, Node node) except -1 nogil:
        # Brings the links of a witness up to date with its types and those of its children.
        cdef vector[Link] kept, before
        cdef vector[Ids] forced
        cdef Link link
        cdef Id i, bound
        self.nodes[node].stale = False
        if self.has(node, NOTHING):
            return 0
        for link in self.nodes[node].links:
            i = self._same_link(node, kept, link)
            if i == NONE:
                for bound in self.rules.labels[link.label].bounds:
                    if self.counts(node, bound, link.child):
                        self._counted_link[bound] = kept.size()
                kept.push_back(link)
                before.push_back(link)
                forced.resize(kept.size())
                continue
            # Merge:  A ⊑ ≤1 r.B,  A(x),  r(x, v),  B(v),  r(x, w),  B(w)  ⟹  v = w
            if self.satisfies(link.child, kept[i].child):
                kept[i].child = link.child
            else:
                extend(forced[i], self.seeds.lists[link.child])
            kept[i].label = self.rules.unite(kept[i].label, link.label)
        self.nodes[node].links = kept
        self._offer_absorptions(node)
        for link in before:
            for bound in self.rules.labels[link.label].bounds:
                self._counted_link[bound] = NONE

        for i in range(kept.size()):
            link = Link(self._absorb_grandchildren(node, kept[i]), kept[i].child)
            self._force(node, link, forced[i])
            link.child = self._enlarged(link.child, forced[i])
            if link.label != before[i].label or link.child != before[i].child:
                self.nodes[node].links[i] = link
                self._attach(node, link)
        return 0

    cdef Id _same_link(self, Node node, vector[Link]& kept, Link link) noexcept nogil:
        # The position of a kept link that must lead to the same individual, or NONE.
        cdef Id i, bound
        for bound in self.rules.labels[link.label].bounds:
            if self._counted_link[bound] != NONE and self.counts(node, bound, link.child):
                return self._counted_link[bound]
        if self.rules.has_disjoint_roles and self.nodes[link.child].name:
            for i in range(kept.size()):
                if self.nodes[kept[i].child].name == self.nodes[link.child].name:
                    return i
        return NONE

    cdef int _force(self, Node node, Link link, Ids& forced) except -1 nogil:
        # Force:  A ⊑ ∀r.B,  A(x),  r(x, w)  ⟹  the link moves to the seed of w, with B
        cdef LabelId inverse = self.rules.labels[link.label].inverse
        cdef Port* port
        if self.rules.labels[inverse].lifts:
            port = self.port(node, inverse)
            port.faces_children = True
            extend(forced, port.heads)
        return 0

    cdef Node _enlarged(self, Node node, Ids& more) except? 0 nogil:
        cdef Ids seed
        cdef Class cls
        for cls in more:
            if not self.has(node, cls):
                seed.push_back(cls)
        if seed.empty():
            return node
        extend(seed, self.seeds.lists[node])
        return self.of_seed(seed)

    cdef LabelId _absorb_grandchildren(self, Node node, Link link) except? 0 nogil:
        # Absorb:  A ⊑ ≤1 r.B,  A(v),  r(v, x),  B(x),  r(v, w),  B(w)  ⟹  w = x
        # The parent x gets the types of w, and its link to v the roles. The shared v is unchanged.
        cdef Absorption absorption
        cdef LabelId label = link.label
        cdef Term name = self.nodes[node].name
        for absorption in self.port(link.child, link.label).absorptions:
            if (self.has(node, absorption.counted) if absorption.counted != NONE
                    else name == self.nodes[absorption.link.child].name):
                self._bequeath(absorption.link.child, node)
                label = self.rules.unite(label, self.rules.labels[absorption.link.label].inverse)
        return label

    cdef int _bequeath(self, Node node, Node heir) except -1 nogil:
        # The seed would not do: the heir may need the very link that it absorbs to derive the rest.
        cdef Class cls
        if heir != node and not is_among(self.nodes[node].heirs, heir):
            self.nodes[node].heirs.push_back(heir)
            for cls in self.nodes[node].types.members:
                if not self.rules.classes[cls].is_own:
                    self.add_type(heir, cls)
        return 0

    cdef int _offer_absorptions(self, Node node) except -1 nogil:
        cdef Witness* witness = &self.nodes[node]
        cdef Label* upward
        cdef Link link
        cdef Id bound
        cdef size_t i
        for i in range(witness.ports.size()):
            upward = &self.rules.labels[self.rules.labels[witness.ports[i].label].inverse]
            for bound in upward.bounds:
                if self._counted_link[bound] != NONE:
                    link = witness.links[self._counted_link[bound]]
                    self._offer(&witness.ports[i], self.rules.bounds[bound].filler, link)
            if not upward.groups.empty():
                for link in witness.links:
                    if self.nodes[link.child].name:
                        self._offer(&witness.ports[i], NONE, link)
        return 0

    cdef int _offer(self, Port* port, Class counted, Link link) except -1 nogil:
        cdef Absorption known
        cdef Node parent
        for known in port.absorptions:
            if (known.counted == counted and known.link.label == link.label
                    and known.link.child == link.child):
                return 0
        port.absorptions.push_back(Absorption(counted, link))
        for parent in port.parents:
            self._mark_stale(parent)
        return 0

    # For Python

    def __len__(self):
        return self.nodes.size()

    def saturate(self):
        with nogil:
            self.run()

    def with_seed(self, Ids seed):
        return self.of_seed(seed)

    def tell(self, Node node, classes):
        return any([self.add_type(node, cls) for cls in classes])

    def give_name(self, Node node, Term name):
        return bool(self._set_name(node, name))

    def has_type(self, Node node, Class cls):
        return self.has(node, cls)

    def seed(self, Node node):
        return self.seeds.lists[node]

    def types(self, Node node):
        return self.nodes[node].types.members

    def singular_types(self, Node node):
        return self.nodes[node].singular

    def name(self, Node node):
        return self.nodes[node].name

    def links(self, Node node):
        return [(link.label, link.child) for link in self.nodes[node].links]

    def serves(self, LabelId label, Node neighbour, LabelId wanted, Node child):
        return self.rules.includes(label, wanted) and self.satisfies(neighbour, child)

    def inverse(self, LabelId label):
        return self.rules.labels[label].inverse

    def bounds_on_parent(self, Node parent, LabelId label, Node child):
        cdef Ids bounds = self.rules.labels[self.rules.labels[label].inverse].bounds
        return [bound for bound in bounds if self.counts(child, bound, parent)]

    def with_type(self, Class cls):
        return [node for node in range(self.nodes.size()) if self.has(node, cls)]

    def copies(self):
        return [node for node in range(self.nodes.size()) if self.nodes[node].name]

    def labels_in_use(self):
        cdef IdSet labels
        cdef Link link
        cdef size_t node
        for node in range(self.nodes.size()):
            for link in self.nodes[node].links:
                insert(labels, link.label)
        return labels.members

    def descendants(self, Ids roots):
        cdef IdSet found
        cdef Link link
        cdef size_t done = 0
        while not roots.empty():
            for link in self.nodes[roots.back()].links:
                insert(found, link.child)
            roots.pop_back()
            if roots.empty():
                roots.assign(found.members.begin() + done, found.members.end())
                done = found.members.size()
        return found.members

    def ancestors(self, Ids nodes):
        cdef IdSet found
        cdef Node node, parent
        cdef size_t i
        while not nodes.empty():
            node = nodes.back()
            nodes.pop_back()
            if insert(found, node):
                for i in range(self.nodes[node].ports.size()):
                    for parent in self.nodes[node].ports[i].parents:
                        nodes.push_back(parent)
        return found.members

    def parents(self, Node node):
        return [
            (parent, self.nodes[node].ports[i].label)
            for i in range(self.nodes[node].ports.size())
            for parent in self.nodes[node].ports[i].parents
        ]
