"""Scans functional syntax into a mapper. Rare spellings are left to the context, in Python."""

cimport cython
from cython.operator cimport dereference
from libc.stdint cimport uint8_t
from libcpp.string cimport string
from libcpp.string_view cimport string_view
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from materialize._interrupt cimport check_interrupt
from materialize.read._terms cimport Spelling, Term, Terms
from materialize.read.owl_syntax._mapper cimport Mapper

from materialize.read.owl_syntax.faults import Malformed
from materialize.read.spelling import XSD_STRING, spell_iri
from materialize.vocabulary import RDF_PLAIN_LITERAL


# Classes of bytes. The NUL that follows every bytes object is in none, so it stops each scan.
cdef enum:
    SPACE = 1
    SCHEME = 2
    PLAIN_IN_IRI = 4  # plain: spelled in N-Triples as it is here
    PLAIN_IN_NAME = 8
    PLAIN_IN_PREFIX = 16
    PLAIN_IN_STRING = 32
    IN_NAME = 64
    IN_LANGUAGE = 128

cdef uint8_t[256] CLASSES = [
    SPACE * byte.isspace()
    | SCHEME * (byte.isalnum() or byte in b"+-.")
    | PLAIN_IN_IRI * (byte > b" " and byte not in b'<>"{}|^`\\')
    | PLAIN_IN_NAME * (byte > b" " and byte not in b'<>"{}|^`\\()')
    | PLAIN_IN_PREFIX * (byte > b" " and byte not in b'<>"{}|^`\\():')
    | PLAIN_IN_STRING * (byte >= b" " and byte not in b'"\\\x7f\xef')
    | IN_NAME * (byte > b" " and byte not in b'<>"()')
    | IN_LANGUAGE * (byte.isalnum() or byte == b"-")
    for byte in [bytes([code]) for code in range(256)]
]

cdef Term PLAIN_LITERAL = RDF_PLAIN_LITERAL


cdef inline const char* span(const char* at, uint8_t byte_class) noexcept nogil:
    while CLASSES[<uint8_t>at[0]] & byte_class:
        at += 1
    return at


cdef inline str decode(const char* start, const char* stop):
    return start[:stop - start].decode("utf-8")


@cython.final
cdef class Scanner:
    cdef bytes text
    cdef const char* at
    cdef const char* stop
    cdef object context
    cdef Mapper mapper
    cdef Terms terms
    cdef string spelling
    cdef unordered_map[string_view, size_t] constructors
    cdef unordered_map[string_view, string] namespaces
    cdef Terms labels  # of anonymous individuals, which are the document's own
    cdef vector[Term] blank_of
    cdef Term string_type
    cdef size_t has_key, datatype_restriction, facet_restriction
    cdef size_t[2] key_properties

    def __init__(self, bytes text not None, size_t start, context):
        self.text, self.context = text, context
        self.at, self.stop = <const char*>text + start, <const char*>text + len(text)
        self.mapper, self.terms, self.labels = context.mapper, context.terms, Terms()
        self.string_type = context.iri(XSD_STRING)
        number = self.mapper.number
        self.has_key = number("HasKey")
        self.datatype_restriction = number("DatatypeRestriction")
        self.facet_restriction = number("FacetRestriction")
        self.key_properties = [number("ObjectProperty"), number("DataProperty")]

    @property
    def position(self):
        return self.at - <const char*>self.text

    def read_iris(self):
        iris = []
        while self.is_at_iri():
            iris.append(self.read_iri())
        return iris

    def read_to_end(self):
        with nogil:
            self.read_axioms()
        if self.peek() or self.at < self.stop:
            raise Malformed(
                "text follows the end of the ontology", "Look for a ) too many just before it"
            )

    cdef int read_axioms(self) except -1 nogil:
        cdef size_t closed = 0, key_lists = 0
        cdef const char* word_end
        cdef char byte
        while True:
            byte = self.peek()
            if byte == c")":
                if self.mapper.frames.size() == 1:
                    self.at += 1
                    return 0
                self.mapper.end()
                self.at += 1
                closed, key_lists = closed + 1, 0
                check_interrupt(closed)
            elif byte == c'"':
                self.mapper.add(self.read_literal())
            elif byte == c"(" and self.is_in(self.has_key) and key_lists < 2:
                self.read_keys(self.key_properties[key_lists])
                key_lists += 1
            else:
                word_end = span(self.at, PLAIN_IN_PREFIX)
                if byte == c"<" or word_end[0] == c":":
                    self.read_named_operand()
                else:
                    self.read_word(word_end)

    cdef int read_named_operand(self) except -1 nogil:
        if not self.is_in(self.datatype_restriction) or not self.has_operand():
            return self.mapper.add(self.read_iri())
        # A facet and its value stand side by side here, with no constructor around them.
        self.mapper.begin(self.facet_restriction)
        self.mapper.add(self.read_iri())
        if self.peek() != c'"':
            self.expected("the facet's value")
        self.mapper.add(self.read_literal())
        return self.mapper.end()

    cdef int read_keys(self, size_t entity) except -1 nogil:
        # One of the two lists in HasKey(class (object properties) (data properties)).
        cdef size_t depth = self.mapper.frames.size()
        self.at += 1
        while self.peek() != c")" or self.mapper.frames.size() > depth:
            if self.at[0] == c")":
                self.mapper.end()
                self.at += 1
            elif self.is_at_iri():
                self.mapper.begin(entity)
                self.mapper.add(self.read_iri())
                self.mapper.end()
            else:
                self.read_word(span(self.at, PLAIN_IN_PREFIX))
        self.at += 1
        return 0

    cdef int read_word(self, const char* stop) except -1 nogil:
        # A constructor with its opening parenthesis, or a cardinality.
        cdef const char* start = self.at
        cdef string_view word = string_view(start, stop - start)
        if start == stop or stop == self.stop:
            self.at = stop
            self.expected("a constructor, an IRI or a literal")
        if c"0" <= start[0] <= c"9":
            with gil:
                self.mapper.add(self.context.cardinality(decode(start, stop)))
            self.at = stop
            return 0
        known = self.constructors.find(word)
        if known == self.constructors.end():
            with gil:
                self.constructors[word] = self.mapper.number(decode(start, stop))
            known = self.constructors.find(word)
        self.at = stop
        if self.peek() != c"(":
            self.expected("(")
        self.at += 1
        return self.mapper.begin(dereference(known).second)

    cdef Term read_iri(self) except 0 nogil:
        return self.read_full_iri() if self.at[0] == c"<" else self.read_prefixed_name()

    cdef Term read_full_iri(self) except 0 nogil:
        cdef const char* start = self.at
        cdef const char* scheme_end = span(start + 1, SCHEME)
        self.at = span(scheme_end, PLAIN_IN_IRI)
        if self.at[0] == c">" and scheme_end[0] == c":":
            self.at += 1
            return self.terms.intern_bytes(start, self.at - start)
        while self.at[0] not in b"<>\n\0":
            self.at += 1
        if self.at[0] != c">":
            self.expected("the > that closes an IRI")
        self.at += 1
        with gil:
            return self.context.relative(decode(start + 1, self.at - 1))

    cdef Term read_prefixed_name(self) except 0 nogil:
        cdef const char* start = self.at
        cdef const char* colon = span(start, PLAIN_IN_PREFIX)
        if colon[0] != c":":
            self.at = colon
            self.expected("an IRI")
        if start[0] == c"_" and colon == start + 1:
            return self.read_anonymous()
        self.at = span(colon, PLAIN_IN_NAME)
        if CLASSES[<uint8_t>self.at[0]] & IN_NAME:
            while CLASSES[<uint8_t>self.at[0]] & IN_NAME:
                self.at += 2 if self.at[0] == c"\\" and self.at[1] else 1
            with gil:
                return self.context.prefixed(decode(start, self.at))
        cdef string* namespace = &self.namespaces[string_view(start, colon - start)]
        if namespace.empty():
            with gil:
                spelled = spell_iri(self.context.namespace(decode(start, colon)))
                namespace[0] = <bytes>spelled.removesuffix(">").encode()
        self.spelling.assign(namespace[0])
        self.spelling.append(colon + 1, self.at - colon - 1)
        self.spelling.push_back(c">")
        return self.intern_spelling()

    cdef Term read_anonymous(self) except 0 nogil:
        cdef const char* start = self.at
        self.at = span(start, IN_NAME)
        cdef Term label = self.labels.intern_bytes(start, self.at - start)
        if label >= self.blank_of.size():
            self.blank_of.resize(label + 1)
            self.blank_of[label] = self.terms.new_blank()
        return self.blank_of[label]

    cdef Term read_literal(self) except 0 nogil:
        cdef const char* start = self.at
        cdef bint plain = self.skip_string()
        cdef const char* stop = self.at
        cdef string_view language = self.read_language()
        cdef Term datatype = self.read_datatype() if language.empty() else 0
        cdef Spelling name
        cdef size_t i
        if not plain or datatype == PLAIN_LITERAL:
            with gil:
                tag = decode(language.data(), language.data() + language.size())
                return self.context.quoted(decode(start, stop), datatype, tag)
        if language.empty() and (not datatype or datatype == self.string_type):
            return self.terms.intern_bytes(start, stop - start)
        self.spelling.assign(start, <size_t>(stop - start))
        if datatype:
            name = self.terms.spelling_of[datatype]
            self.spelling.append(b"^^").append(name.data, name.size)
        else:
            self.spelling.push_back(c"@")
            for i in range(language.size()):
                self.spelling.push_back(language[i] | 0x20)  # lowers letters, keeps digits and -
        return self.intern_spelling()

    cdef bint skip_string(self) except -1 nogil:
        # Whether the string is spelled as N-Triples would have it.
        cdef const char* at = span(self.at + 1, PLAIN_IN_STRING)
        cdef bint plain = True
        while at[0] != c'"':
            if at == self.stop:
                with gil:
                    raise Malformed.unclosed_string()
            if at[0] == c"\\" and at[1] in b'"\\':
                at += 1
            else:
                plain = False
            at = span(at + 1, PLAIN_IN_STRING)
        self.at = at + 1
        return plain

    cdef string_view read_language(self) noexcept nogil:
        if self.peek() != c"@" or not CLASSES[<uint8_t>self.at[1]] & IN_LANGUAGE:
            return string_view(self.at, 0)
        cdef const char* start = self.at + 1
        self.at = span(start, IN_LANGUAGE)
        return string_view(start, self.at - start)

    cdef Term read_datatype(self) except? 0 nogil:
        if self.at[0] != c"^" or self.at[1] != c"^":
            return 0
        self.at += 2
        if self.peek() == c"_":
            self.expected("a datatype")
        return self.read_iri()

    cdef inline char peek(self) noexcept nogil:
        # The next byte that is neither space nor comment.
        self.at = span(self.at, SPACE)
        while self.at[0] == c"#":
            while self.at[0] not in b"\n\r\0":
                self.at += 1
            self.at = span(self.at, SPACE)
        return self.at[0]

    cdef inline bint is_at_iri(self) noexcept nogil:
        return self.peek() == c"<" or span(self.at, PLAIN_IN_PREFIX)[0] == c":"

    cdef inline bint is_in(self, size_t constructor) noexcept nogil:
        return self.mapper.frames.back().constructor == constructor

    cdef inline bint has_operand(self) noexcept nogil:
        return self.mapper.operands.size() > self.mapper.frames.back().first_operand

    cdef inline Term intern_spelling(self) except 0 nogil:
        return self.terms.intern_bytes(self.spelling.data(), self.spelling.size())

    cdef int expected(self, const char* what) except -1 with gil:
        found = self.text[self.position:self.position + 30].decode("utf-8", "ignore")
        raise Malformed.expected(what.decode(), found)
