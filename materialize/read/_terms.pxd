cimport cython
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from materialize._memory cimport Large

ctypedef uint32_t Term

cpdef enum:
    IRI = 1
    BLANK = 2
    STRING = 3
    TYPED = 4
    TRIPLE = 5
    HIDDEN = 6


cdef struct Spelling:
    # UTF-8, not terminated. The bytes never move while their table lives.
    const char* data
    size_t size


cdef struct Slot:
    uint32_t hash
    Term term


@cython.final
cdef class Terms:
    cdef vector[Spelling, Large[Spelling]] spelling_of
    cdef vector[uint8_t] kind_of

    cdef vector[Slot, Large[Slot]] _slots
    cdef vector[char*] _blocks
    cdef char* _free
    cdef size_t _room
    cdef uint64_t _blanks

    cdef Term intern_bytes(self, const char* data, size_t size) except? 0 nogil
    cdef Term find_bytes(self, const char* data, size_t size) noexcept nogil
    cdef Term new_blank(self) except 0 nogil
    cdef Term new_hidden(self) except 0 nogil

    # Interning in two steps, so that many terms can wait for memory at once.
    cdef uint32_t prefetch(self, const char* data, size_t size) noexcept nogil
    cdef Term intern_hashed(self, const char* data, size_t size, uint32_t hash) except 0 nogil

    cdef Slot* _slot(self, const char* data, size_t size, uint32_t hash) noexcept nogil
    cdef Term _append(self, const char* data, size_t size, uint8_t kind) except 0 nogil
    cdef int _grow(self) except -1 nogil

    # Like find_bytes, after prefetch.
    cdef Term find_hashed(self, const char* data, size_t size, uint32_t hash) noexcept nogil
