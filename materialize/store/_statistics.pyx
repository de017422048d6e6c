"""Counts the distinct subjects and objects of each predicate."""

from libcpp.vector cimport vector

from materialize._interrupt cimport check_interrupt
from materialize.read._quads cimport Quads
from materialize.read._terms cimport Term


def count_distinct(list parts, dict sizes, size_t terms, bint of_subjects):
    cdef vector[size_t] ends = vector[size_t](terms)
    cdef size_t total = 0
    for predicate, size in sizes.items():
        ends[predicate] = total
        total += size

    # A counting sort by predicate, which moves each entry of `ends` from its start to its end.
    cdef vector[Term] column = vector[Term](total)
    cdef Quads quads
    cdef size_t i
    for quads in parts:
        with nogil:
            for i in range(quads.subjects.size()):
                check_interrupt(i)
                column[ends[quads.predicates_[i]]] = (
                    quads.subjects[i] if of_subjects else quads.objects[i]
                )
                ends[quads.predicates_[i]] += 1

    cdef vector[Term] last_seen_with = vector[Term](terms)
    return {
        predicate: count_new(
            column.data() + ends[predicate] - <size_t>size, size, predicate, last_seen_with.data()
        )
        for predicate, size in sizes.items()
    }


cdef size_t count_new(
    const Term* values, size_t size, Term predicate, Term* last_seen_with
) noexcept nogil:
    cdef size_t i, count = 0
    for i in range(size):
        count += last_seen_with[values[i]] != predicate
        last_seen_with[values[i]] = predicate
    return count
