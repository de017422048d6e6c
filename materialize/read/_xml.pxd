cimport cython
from libc.stdint cimport uint32_t
from libcpp.string cimport string
from libcpp.vector cimport vector

from materialize.read._terms cimport Terms

# The number of a name, prefix or namespace in an XmlReader's `symbols`. 0 is the empty string.
ctypedef uint32_t Symbol

cdef enum Event:
    MORE, START, END, RAISED


cdef struct Name:
    Symbol written  # with its prefix
    Symbol space
    Symbol expanded  # the namespace followed by the local name


cdef struct Attribute:
    Name name
    size_t start, size  # of its value in `values`


cdef struct Binding:
    Symbol prefix, space


cdef struct Element:
    Name name
    size_t shadowed  # how many bindings were shadowed before it


cdef struct Meaning:
    # What a symbol stands for in each of its roles.
    Symbol space  # as a prefix
    Symbol text  # as an entity, plus 1
    Name name  # as a name, if `scope` is the reader's
    size_t scope
    size_t tag  # as an attribute, the last tag that had it


@cython.final
cdef class XmlReader:
    cdef Terms symbols
    # The current event: its element, the attributes of a start tag, and the text before the tag.
    cdef Name name
    cdef vector[Attribute] attributes
    cdef string values, text

    cdef string _buffer
    cdef size_t _at, _last_tag, _lines, _tags, _scope, _read, _expanded, _left_over
    cdef bint _final, _postponed, _empty_element
    cdef vector[Meaning] _meanings
    cdef vector[Element] _open
    cdef vector[Binding] _shadowed

    cdef int feed(self, const char* data, size_t size, bint final) except -1 nogil
    cdef Event next(self) except RAISED nogil
    cdef Symbol symbol(self, const char* data, size_t size) except 0xFFFFFFFF nogil
    cdef int fail(self, const char* message, Symbol subject=*) except -1 nogil

    cdef bint _skip_markup(self, const char* at) except -1 nogil
    cdef Event _wait(self) except RAISED nogil
    cdef int _start_tag(self, const char* at) except -1 nogil
    cdef const char* _attribute(self, const char* at) except NULL nogil
    cdef int _end_tag(self, const char* at) except -1 nogil
    cdef int _close(self) except -1 nogil
    cdef int _bad_tag(self, const char* at) except -1 nogil
    cdef int _expand(self, Name* name) except -1 nogil
    cdef int _decode(self, string& out, const char* at, const char* end,
                     bint in_attribute) except -1 nogil
    cdef int _reference(self, string& out, const char* at, const char* end) except -1 nogil


cdef inline const char* skip_spaces(const char* at) noexcept nogil:
    while at[0] == c' ' or at[0] == c'\n' or at[0] == c'\t':
        at += 1
    return at
