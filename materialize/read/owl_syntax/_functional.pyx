"""Passes the tokens of functional syntax to a mapper. Only two constructs need more than that."""

cimport cython

from materialize._interrupt cimport check_interrupt
from materialize.read.owl_syntax._lexer cimport CLOSE, CONSTRUCTOR, NAME, OPEN, Lexer, Token
from materialize.read.owl_syntax._mapper cimport Mapper

from materialize.read.owl_syntax.faults import Malformed


@cython.final
cdef class Parser:
    cdef readonly bint finished
    cdef Lexer lexer
    cdef Mapper mapper
    cdef size_t has_key, datatype_restriction, facet_restriction
    # In HasKey(class (object properties) (data properties)):
    cdef size_t[2] key_entities
    cdef size_t key_lists
    cdef bint in_key_list

    def __init__(self, context):
        self.lexer, self.mapper = Lexer(context), context.mapper
        number = self.mapper.number
        self.has_key = number("HasKey")
        self.key_entities = [number("ObjectProperty"), number("DataProperty")]
        self.datatype_restriction = number("DatatypeRestriction")
        self.facet_restriction = number("FacetRestriction")

    @property
    def position(self):
        return self.lexer.position

    def feed(self, bytes text not None, size_t position):
        cdef size_t i, taken = 0
        self.lexer.begin(text, position)
        with nogil:
            while self.lexer.next_batch():
                for i in range(self.lexer.tokens.size()):
                    self.lexer.position = self.lexer.tokens[i].position
                    self.take(&self.lexer.tokens[i])
                    taken += 1
                    check_interrupt(taken)

    cdef int take(self, Token* token) except -1 nogil:
        if self.finished:
            self.refuse("text follows the end of the ontology", "Look for a ) too many before it")
        if token.kind == CONSTRUCTOR:
            return self.mapper.begin(token.number)
        if token.kind == CLOSE:
            return self.close()
        if token.kind == OPEN:
            return self.open_key_list()
        if self.in_key_list and self.is_in(self.has_key):
            self.mapper.begin(self.key_entities[self.key_lists])
            self.mapper.add(token.number)
            return self.mapper.end()
        # A facet and its value stand side by side, with no constructor around them.
        if self.is_in(self.facet_restriction):
            self.mapper.add(token.number)
            return self.mapper.end()
        if token.kind == NAME and self.is_in(self.datatype_restriction) and self.has_operand():
            self.mapper.begin(self.facet_restriction)
        return self.mapper.add(token.number)

    cdef int open_key_list(self) except -1 nogil:
        if not self.is_in(self.has_key) or self.in_key_list or self.key_lists == 2:
            self.refuse("this ( follows no constructor", "Remove it, or name the constructor")
        self.in_key_list = True
        return 0

    cdef int close(self) except -1 nogil:
        if self.mapper.frames.size() == 1:
            self.finished = True
        elif not self.is_in(self.has_key):
            self.mapper.end()
        elif self.in_key_list:
            self.key_lists, self.in_key_list = self.key_lists + 1, False
        else:
            self.key_lists = 0
            self.mapper.end()
        return 0

    cdef inline bint is_in(self, size_t constructor) noexcept nogil:
        return self.mapper.frames.back().constructor == constructor

    cdef inline bint has_operand(self) noexcept nogil:
        return self.mapper.operands.size() > self.mapper.frames.back().first_operand

    cdef int refuse(self, const char* cause, const char* remedy) except -1 with gil:
        raise Malformed(cause.decode(), remedy.decode())
