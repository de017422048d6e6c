"""The tokens of N-Triples. Every function here works inside one line that ends in a line feed."""

from libc.stdint cimport uint8_t, uint32_t
from libc.string cimport memchr, strchr
from libcpp.string cimport string

from materialize.read._spelling cimport (
    append_character,
    digit_value,
    is_character,
    is_digit,
    is_letter,
)


cdef inline const char* skip_spaces(const char* at) noexcept nogil:
    while at[0] == c' ' or at[0] == c'\t':
        at += 1
    return at


cdef inline const char* end_of_iri(const char* at, const char* end) noexcept nogil:
    at = <const char*>memchr(at, c'>', end - at)
    return at + 1 if at else NULL


cdef inline const char* end_of_word(const char* at) noexcept nogil:
    # Of a blank node's label or a language tag. A last dot belongs to the statement.
    while is_letter(at[0]) or is_digit(at[0]) or at[0] in b"_-.:" or at[0] & 0x80:
        at += 1
    while (at - 1)[0] == c'.':
        at -= 1
    return at


cdef inline const char* end_of_string(const char* at, const char* end) noexcept nogil:
    cdef const char* before
    while True:
        at = <const char*>memchr(at + 1, c'"', end - at)
        if not at:
            return NULL
        before = at - 1
        while before[0] == c'\\':
            before -= 1
        if (at - before) % 2:
            return at + 1


cdef inline const char* end_of_literal(const char* at, const char* end) noexcept nogil:
    at = end_of_string(at, end)
    if not at:
        return NULL
    cdef const char* suffix = skip_spaces(at)
    if suffix[0] == c'@':
        return end_of_word(suffix + 1)
    if suffix[0] == c'^' and suffix[1] == c'^' and skip_spaces(suffix + 2)[0] == c'<':
        return end_of_iri(suffix, end)
    return at


cdef inline const char* end_of_atom(const char* at, const char* end) noexcept nogil:
    # The end of the IRI, literal or blank node that starts here, or NULL.
    if at[0] == c'<':
        return end_of_iri(at, end)
    if at[0] == c'"':
        return end_of_literal(at, end)
    if at[0] == c'_' and at[1] == c':' and at[2] not in b"-." and end_of_word(at + 2) > at + 2:
        return end_of_word(at + 2)
    return NULL


cdef inline bint opens_triple(const char* at) noexcept nogil:
    return at[0] == c'<' and at[1] == c'<' and at[2] == c'('


cdef inline bint closes_triple(const char* at) noexcept nogil:
    return at[0] == c')' and at[1] == c'>' and at[2] == c'>'


cdef inline const char* end_of_term(const char* at, const char* end) noexcept nogil:
    cdef size_t depth = 0
    while True:
        if opens_triple(at):
            depth, at = depth + 1, at + 3
        elif depth and closes_triple(at):
            depth, at = depth - 1, at + 3
        else:
            at = end_of_atom(at, end)
        if not at or not depth:
            return at
        at = skip_spaces(at)


cdef inline bint is_utf8(const char* at, const char* end) noexcept nogil:
    cdef uint32_t code
    cdef int extra, _
    while at < end:
        code, at = <uint8_t>at[0], at + 1
        if code < 0x80:
            continue
        if not 0xC2 <= code <= 0xF4:
            return False
        extra = 1 + (code >= 0xE0) + (code >= 0xF0)
        code &= 0x3F >> extra
        for _ in range(extra):
            if at[0] & 0xC0 != 0x80:
                return False
            code, at = code << 6 | at[0] & 0x3F, at + 1
        if not is_character(code) or not code >> (5 * extra + 1):  # or it had a shorter form
            return False
    return True


cdef inline const char* read_code(const char* at, uint32_t* code) noexcept nogil:
    # Reads \uXXXX or \UXXXXXXXX, and returns its end, or NULL.
    cdef int i, digits = 4 if at[1] == c'u' else 8
    if at[0] != c'\\' or at[1] not in b"uU":
        return NULL
    code[0] = 0
    for i in range(digits):
        if digit_value(at[2 + i]) == 16:
            return NULL
        code[0] = code[0] << 4 | digit_value(at[2 + i])
    return at + 2 + digits


cdef inline bint unescape(string& out, const char* at, const char* end,
                          const char* letters) except -1 nogil:
    # `letters` are the short escapes allowed here: all of them in a string, and none in an IRI.
    cdef const char* meanings = b"\t\b\n\r\f\"'\\"
    cdef const char* found
    cdef uint32_t code = 0, low = 0
    out.clear()
    while True:
        found = <const char*>memchr(at, c'\\', end - at)
        out.append(at, (found if found else end) - at)
        if not found:
            return True
        if found[1] and strchr(letters, found[1]):
            out.push_back(meanings[strchr(letters, found[1]) - letters])
            at = found + 2
            continue
        at = read_code(found, &code)
        if at and code >> 10 == 0x36 and read_code(at, &low) and low >> 10 == 0x37:
            code = 0x10000 + ((code & 0x3FF) << 10 | low & 0x3FF)  # a pair of surrogates
            at = read_code(at, &low)
        if not at or not is_character(code):
            return False
        append_character(out, code)
