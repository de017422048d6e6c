"""Canonical spellings on bytes, as `spelling.py` defines them."""

from libc.stdint cimport uint8_t, uint32_t
from libcpp.string cimport string

from materialize.read._bytes cimport plain_iri, plain_text


cdef inline bint is_letter(char c) noexcept nogil:
    return c'a' <= (c | 0x20) <= c'z'


cdef inline bint is_digit(char c) noexcept nogil:
    return c'0' <= c <= c'9'


cdef inline int digit_value(char c) noexcept nogil:
    # Of a hexadecimal digit; 16 for any other character.
    if is_digit(c):
        return c - c'0'
    return (c | 0x20) - c'a' + 10 if c'a' <= (c | 0x20) <= c'f' else 16


cdef inline bint is_unsafe_in_iri(uint8_t c) noexcept nogil:
    if c < 64:  # controls, space, " < >
        return 0x50000005FFFFFFFFULL >> c & 1
    return c < 128 and 0x3800000150000000ULL >> (c - 64) & 1  # \ ^ ` { | }


cdef inline bint has_scheme(const char* iri, size_t size) noexcept nogil:
    cdef size_t i = 1
    if size == 0 or not is_letter(iri[0]):
        return False
    while i < size and (is_letter(iri[i]) or is_digit(iri[i]) or iri[i] in b"+-."):
        i += 1
    return i < size and iri[i] == c':'


cdef inline bint is_character(uint32_t code) noexcept nogil:
    return code < 0xD800 or 0xE000 <= code <= 0x10FFFF


cdef inline int append_character(string& out, uint32_t code) except -1 nogil:
    cdef int extra = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000)
    out.push_back(<char>((0xFF80 >> extra if extra else 0) | code >> 6 * extra))
    while extra:
        extra -= 1
        out.push_back(<char>(0x80 | code >> 6 * extra & 0x3F))
    return 0


cdef inline int append_escape(string& out, uint32_t code) except -1 nogil:
    cdef const char* digits = b"0123456789ABCDEF"
    cdef int shift
    out.append(b"\\u")
    for shift in range(12, -1, -4):
        out.push_back(digits[code >> shift & 15])
    return 0


cdef inline int append_iri(string& out, const char* iri, size_t size) except -1 nogil:
    cdef size_t i, done = 0
    out.push_back(c'<')
    for i in range(plain_iri(iri, size), size):
        if is_unsafe_in_iri(iri[i]):
            out.append(iri + done, i - done)
            append_escape(out, iri[i])
            done = i + 1
    out.append(iri + done, size - done)
    out.push_back(c'>')
    return 0


cdef inline int append_quoted(string& out, const char* text, size_t size) except -1 nogil:
    cdef const char* letters = b"........btn.fr"  # of the short escapes, by character code
    cdef const uint8_t* data = <const uint8_t*>text
    cdef size_t i, done = 0
    out.push_back(c'"')
    for i in range(plain_text(text, size), size):
        if data[i] < 0x20 or data[i] in b'"\\\x7f':
            out.append(text + done, i - done)
            done = i + 1
            if data[i] in b'"\\\b\t\n\f\r':
                out.push_back(c'\\')
                out.push_back(letters[data[i]] if data[i] < 0x20 else text[i])
            else:
                append_escape(out, data[i])
        elif data[i] == 0xEF and i + 2 < size and data[i + 1] == 0xBF and data[i + 2] >= 0xBE:
            out.append(text + done, i - done)
            done = i + 3
            append_escape(out, 0xFFFE | data[i + 2] & 1)
    out.append(text + done, size - done)
    out.push_back(c'"')
    return 0


cdef inline int append_datatype(string& out, const char* iri, size_t size) except -1 nogil:
    cdef size_t start = out.size()
    out.append(b"^^")
    append_iri(out, iri, size)
    if out.compare(start, out.size(), b"^^<http://www.w3.org/2001/XMLSchema#string>") == 0:
        out.resize(start)
    return 0


cdef inline bint append_language(string& out, const char* tag, size_t size) except -1 nogil:
    # False unless the tag is letters, then parts of letters and digits, then maybe a direction.
    cdef size_t i, start = out.size() + 1, direction
    cdef bint first_part = True
    out.push_back(c'@')
    for i in range(size):
        if tag[i] in b"-_" and 0 < i < size - 1:  # en_US is a common slip
            first_part = False
            out.push_back(c'-')
        elif is_letter(tag[i]) or (is_digit(tag[i]) and not first_part):
            out.push_back(tag[i] | 0x20)
        else:
            return False
    direction = out.find(b"--", start)
    if direction > out.size():
        return size > 0
    return out.compare(direction, 6, b"--ltr") == 0 or out.compare(direction, 6, b"--rtl") == 0
