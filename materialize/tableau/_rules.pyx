"""The expansion rules that one new fact sets off. None of them makes a choice or a witness."""

from materialize.saturate._containers cimport NONE
from materialize.tableau._graph cimport (
    FAILS,
    LATE_CLAUSES,
    ROOT_CLAUSES,
    TAG,
    TREE_CLAUSES,
    Atom,
    Link,
    Mark,
    Task,
    holding,
    is_concept,
    is_equality,
    is_tag,
    merged_into,
)
from materialize.tableau._program cimport (
    AT_MOST,
    NOMINAL,
    NOTHING,
    SELF,
    Clause,
    Concept,
    Target,
    is_below,
)


cdef int draw_consequences(Graph graph, Id atom) except -1 nogil:
    cdef Atom fact = graph.atoms[atom]
    if not graph.nodes[fact.node].is_active:
        return restate(graph, atom, fact.node)
    if is_concept(fact):
        return expand_concept(graph, atom, fact.node, fact.predicate)
    if is_tag(fact):
        return separate_marks(graph, atom, fact.node, fact.predicate)
    if not graph.nodes[fact.other].is_active:
        return restate(graph, atom, fact.other)
    if is_equality(fact):
        return merge(graph, atom, fact.node, fact.other)
    expand_link(graph, fact.node, Link(fact.predicate, fact.other, atom))
    return expand_link(graph, fact.other, Link(fact.predicate ^ 1, fact.node, atom))


cdef inline int add(Graph graph, Id node, Id concept, Id premise, Id other) except -1 nogil:
    return graph.imply(graph.atom(node, concept, NONE), premise, other)


# A(x) is new


cdef int expand_concept(Graph graph, Id atom, Id node, Id number) except -1 nogil:
    cdef Concept* concept = &graph.program.concepts[number]
    cdef Id other
    cdef Target target
    if number == NOTHING:
        return graph.clash(atom, atom)
    for other in concept.rivals:
        separate_rivals(graph, atom, node, other)
    for other in concept.groups:
        separate_marks(graph, atom, node, other)
    if concept.kind == NOMINAL:
        identify(graph, atom, node, number)
    elif concept.kind == SELF:
        graph.imply(graph.edge(node, concept.role, node), atom, NONE)
    elif concept.kind == AT_MOST or concept.is_data:
        graph.check_later(node)
    for other in concept.implied:
        add(graph, node, other, atom, NONE)
    for other in concept.in_body:
        fire_clause(graph, atom, node, other)
    for target in concept.universals:
        push_universal(graph, atom, node, target)
    for target in concept.values:
        link_to_value(graph, atom, node, target)
    if concept.is_counted:
        recount_neighbours(graph, node)
    return 0


cdef inline int separate_rivals(Graph graph, Id atom, Id node, Id rival) except -1 nogil:
    # A ⊓ B ⊑ ⊥,  A(x),  B(x)  ⟹  ⊥
    cdef Id other = holding(graph, node, rival)
    return 0 if other == NONE else graph.clash(atom, other)


cdef int separate_marks(Graph graph, Id atom, Id node, Id group) except -1 nogil:
    # Two of a set of disjoint classes, or two witnesses for one restriction, at x  ⟹  ⊥
    cdef Mark mark
    for mark in graph.nodes[node].marks:
        if mark.group == group and mark.atom != atom:
            return graph.clash(atom, mark.atom)
    return 0


cdef int identify(Graph graph, Id atom, Id node, Id nominal) except -1 nogil:
    # {o}(x)  ⟹  x ≈ o
    cdef Id home = graph.home(nominal)
    return 0 if home == node else graph.imply(graph.equality(node, home), atom, NONE)


cdef int push_universal(Graph graph, Id atom, Id node, Target universal) except -1 nogil:
    # A ⊑ ∀r.B,  A(x),  r(x, y)  ⟹  B(y)
    cdef Link link
    for link in graph.nodes[node].links:
        if is_below(graph.program, link.role, universal.role) and graph.nodes[link.other].is_active:
            add(graph, link.other, universal.concept, atom, link.atom)
    return 0


cdef int link_to_value(Graph graph, Id atom, Id node, Target value) except -1 nogil:
    # A ⊑ ∃r.{o},  A(x)  ⟹  r(x, o)
    return graph.imply(graph.edge(node, value.role, graph.home(value.concept)), atom, NONE)


cdef int recount_neighbours(Graph graph, Id node) except -1 nogil:
    cdef Link link
    for link in graph.nodes[node].links:
        if not graph.nodes[link.other].bounds.empty():
            graph.check_later(link.other)
    return 0


# Clauses


cdef int fire_clause(Graph graph, Id atom, Id node, Id number) except -1 nogil:
    # A₁ ⊓ … ⊓ Aₙ ⊑ B₁ ⊔ … ⊔ Bₘ,  A₁(x), …, Aₙ(x)  ⟹  B₁(x) ∨ … ∨ Bₘ(x)
    cdef Clause* clause = &graph.program.clauses[number]
    cdef Id concept, premise
    cdef size_t queue
    cdef Ids heads
    for concept in clause.body:
        premise = holding(graph, node, concept)
        if premise == NONE or graph.atoms[premise].position > graph.atoms[atom].position:
            return 0  # the last premise to arrive fires it
    if open_heads(graph, node, number, heads) and narrow(graph, heads):
        queue = ROOT_CLAUSES if graph.nodes[node].parent == NONE else TREE_CLAUSES
        queue = LATE_CLAUSES if clause.is_late else queue
        graph.agendas[queue].tasks.push_back(Task(node, number))
    return 0


cdef int shorten_clauses(Graph graph, Id atom) except -1 nogil:
    # The atom has failed, which may leave a clause with one head.
    cdef Atom fact = graph.atoms[atom]
    cdef Id clause
    cdef Ids heads
    if is_concept(fact) and graph.nodes[fact.node].is_active:
        for clause in graph.program.concepts[fact.predicate].in_head:
            if open_heads(graph, fact.node, clause, heads):
                narrow(graph, heads)
    return 0


cdef int open_heads(Graph graph, Id node, Id number, Ids& heads) except -1 nogil:
    # Whether the body holds at the node and no head does. If so, the body is the premises.
    cdef Clause* clause = &graph.program.clauses[number]
    cdef Id concept, premise
    for concept in clause.heads:
        if holding(graph, node, concept) != NONE:
            return False
    graph.premises.clear()
    for concept in clause.body:
        premise = holding(graph, node, concept)
        if premise == NONE:
            return False
        graph.premises.push_back(premise)
    heads.clear()
    for concept in clause.heads:
        heads.push_back(graph.atom(node, concept, NONE))
    return True


cdef int narrow(Graph graph, Ids& heads) except -1 nogil:
    # The premises imply one of the heads. Drops those that fail, and says if a choice remains.
    cdef size_t kept = 0
    cdef Id head
    for head in heads:
        if graph.atoms[head].truth == FAILS:
            graph.premises.push_back(head)
        else:
            heads[kept] = head
            kept += 1
    heads.resize(kept)
    if kept == 0:
        graph.fail()
    elif kept == 1:
        graph.conclude(heads[0])
    return kept > 1


# r(x, y) is new


cdef int expand_link(Graph graph, Id node, Link link) except -1 nogil:
    cdef Id role, other
    cdef size_t i
    for role in graph.program.roles[link.role].above.members:
        for other in graph.program.roles[role].domains:
            add(graph, node, other, link.atom, NONE)
        for other in graph.program.roles[role].rivals:
            separate_roles(graph, node, link, other)
        if link.other == node:
            for other in graph.program.roles[role].selves:
                add(graph, node, other, link.atom, NONE)
    for i in range(graph.nodes[node].universals.size()):
        pull_universals(graph, graph.nodes[node].universals[i], link)
    if not graph.nodes[node].bounds.empty():
        graph.check_later(node)
    return 0


cdef inline int pull_universals(Graph graph, Id atom, Link link) except -1 nogil:
    # A ⊑ ∀r.B,  A(x),  r(x, y)  ⟹  B(y)
    cdef Target universal
    for universal in graph.program.concepts[graph.atoms[atom].predicate].universals:
        if is_below(graph.program, link.role, universal.role):
            add(graph, link.other, universal.concept, atom, link.atom)
    return 0


cdef int separate_roles(Graph graph, Id node, Link link, Id rival) except -1 nogil:
    # Disjoint(r, s),  r(x, y),  s(x, y)  ⟹  ⊥
    cdef Link other
    for other in graph.nodes[node].links:
        if other.other == link.other and is_below(graph.program, other.role, rival):
            return graph.clash(link.atom, other.atom)
    return 0


# x ≈ y is new


cdef int merge(Graph graph, Id equality, Id node, Id other) except -1 nogil:
    # The survivor is a root if either is, and otherwise the elder, so never a descendant.
    cdef bint is_root = graph.nodes[node].parent == NONE
    cdef size_t i
    cdef Link link
    if is_root != (graph.nodes[other].parent == NONE):
        node = other if is_root else node
    elif graph.nodes[node].rank < graph.nodes[other].rank:
        node = other
    graph.retire(node, equality)
    prune(graph, node)
    for i in range(graph.nodes[node].label.size()):
        restate(graph, graph.nodes[node].label[i], node)
    for i in range(graph.nodes[node].marks.size()):
        if graph.nodes[node].marks[i].group & TAG:
            restate(graph, graph.nodes[node].marks[i].atom, node)
    for i in range(graph.nodes[node].links.size()):
        link = graph.nodes[node].links[i]
        if graph.nodes[link.other].is_active:
            graph.serve(link.other, 0)  # it may have counted both nodes as witnesses
        if graph.nodes[link.other].is_active or link.other == node:
            restate(graph, link.atom, node)
    return 0


cdef int prune(Graph graph, Id top) except -1 nogil:
    cdef Ids stack
    cdef Id node
    cdef Link link
    stack.push_back(top)
    while not stack.empty():
        node = stack.back()
        stack.pop_back()
        for link in graph.nodes[node].links:
            if graph.nodes[link.other].parent == node and graph.nodes[link.other].is_active:
                graph.retire(link.other, NONE)
                stack.push_back(link.other)
    return 0


cdef int restate(Graph graph, Id atom, Id node) except -1 nogil:
    # φ(x),  x ≈ y  ⟹  φ(y),  where x has been merged into y. If it was pruned, φ is dropped.
    cdef Atom fact = graph.atoms[atom]
    cdef Id survivor, restated, equality = graph.nodes[node].merged_by
    if equality == NONE:
        return 0
    survivor = merged_into(graph, node)
    if is_concept(fact) or is_tag(fact):
        return graph.imply(graph.atom(survivor, fact.predicate, fact.other), atom, equality)
    fact.node = survivor if fact.node == node else fact.node
    fact.other = survivor if fact.other == node else fact.other
    if not is_equality(fact):
        restated = graph.edge(fact.node, fact.predicate, fact.other)
    elif fact.node != fact.other:
        restated = graph.equality(fact.node, fact.other)
    else:
        return 0
    return graph.imply(restated, atom, equality)
