"""Questions about many bytes at once. Loops of a fixed length become vector instructions."""

from libc.stdint cimport int8_t, uint8_t

cdef enum:
    LANES = 16


cdef inline size_t count_byte(const char* data, size_t size, char wanted) noexcept nogil:
    cdef size_t total = 0
    cdef int i
    cdef uint8_t found
    while size >= 8 * LANES:
        found = 0
        for i in range(8 * LANES):
            found += data[i] == wanted
        total, data, size = total + found, data + 8 * LANES, size - 8 * LANES
    for i in range(<int>size):
        total += data[i] == wanted
    return total


cdef inline size_t plain_text(const char* data, size_t size) noexcept nogil:
    # The length of some prefix that is ASCII and needs no escape in a string.
    cdef size_t done = 0
    cdef int i
    cdef uint8_t special = 0
    cdef const int8_t* block  # signed, so that what is not ASCII counts as a control
    while done < size and size >= LANES:
        block = <const int8_t*>data + min(done, size - LANES)
        for i in range(LANES):
            special |= block[i] < c' '
            special |= block[i] == c'"'
            special |= block[i] == c'\\'
            special |= block[i] == 0x7F
        if special:
            break
        done = min(done + LANES, size)
    return done


cdef inline size_t plain_iri(const char* data, size_t size) noexcept nogil:
    # The length of some prefix that is ASCII and needs no escape in an IRI.
    cdef size_t done = 0
    cdef int i
    cdef uint8_t special = 0
    cdef int8_t c
    cdef const int8_t* block
    while done < size and size >= LANES:
        block = <const int8_t*>data + min(done, size - LANES)
        for i in range(LANES):
            c = block[i]
            special |= c <= c'"'
            special |= <int8_t>(c | 2) == c'>'  # or <
            special |= <int8_t>(c | 2) == c'^'  # or a backslash
            special |= c == c'`'
            special |= <uint8_t>(c - c'{') < 3  # { | }
        if special:
            break
        done = min(done + LANES, size)
    return done
