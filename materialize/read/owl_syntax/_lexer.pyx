"""The tokens of functional syntax. Rare spellings are left to the context, in Python.

Tokens come in batches, whose terms are interned together so that they wait for memory at once.
"""

cimport cython
from libc.stdint cimport uint8_t
from libc.string cimport strcspn

from materialize.read._spelling cimport append_language, append_quoted, is_digit

from materialize.read.owl_syntax.faults import Malformed
from materialize.read.spelling import spell_iri, split_literal
from materialize.vocabulary import RDF, XSD

cdef size_t BATCH = 64

cdef string STRING_SUFFIX = f"^^<{XSD}string>".encode()
cdef string PLAIN_LITERAL_SUFFIX = f"^^<{RDF}PlainLiteral>".encode()

# Classes of bytes. The NUL that follows every bytes object is in none, so it stops each scan.
cdef enum:
    SPACE = 1
    IN_SCHEME = 2
    IN_LANGUAGE = 4
    IN_NAME = 8
    PLAIN_IN_NAME = 16  # plain: spelled in N-Triples as it is here
    PLAIN_IN_PREFIX = 32
    PLAIN_IN_IRI = 64
    PLAIN_IN_STRING = 128

cdef uint8_t[256] CLASSES = [
    SPACE * byte.isspace()
    | IN_SCHEME * (byte.isalnum() or byte in b"+-.")
    | IN_LANGUAGE * (byte.isalnum() or byte in b"-_")
    | IN_NAME * (byte > b" " and byte not in b'<>"()')
    | PLAIN_IN_NAME * (byte > b" " and byte not in b'<>"{}|^`\\()')
    | PLAIN_IN_PREFIX * (byte > b" " and byte not in b'<>"{}|^`\\():')
    | PLAIN_IN_IRI * (byte > b" " and byte not in b'<>"{}|^`\\')
    | PLAIN_IN_STRING * (byte >= b" " and byte not in b'"\\\x7f\xef')
    for byte in [bytes([code]) for code in range(256)]
]


cdef inline const char* span(const char* at, uint8_t byte_class) noexcept nogil:
    while CLASSES[<uint8_t>at[0]] & byte_class:
        at += 1
    return at


cdef inline bint is_escape(const char* at) noexcept nogil:
    return at[0] == c"\\" and at[1] in b'"\\'


cdef int append_string(string& out, const char* at, const char* stop) except -1 nogil:
    cdef string text
    while at < stop:
        at += is_escape(at)
        text.push_back(at[0])
        at += 1
    return append_quoted(out, text.data(), text.size())


@cython.final
cdef class Lexer:
    def __init__(self, context):
        self.context, self.terms = context, context.terms
        self.symbols, self.labels = Terms(), Terms()

    cdef void begin(self, bytes text, size_t position):
        self.text, self.start = text, text
        self.at, self.stop = self.start + position, self.start + len(text)

    cdef bint next_batch(self) except -1 nogil:
        # False at the end of the text, and at a string that the text does not close.
        self.tokens.clear()
        self.spellings.clear()
        while self.tokens.size() < BATCH and self._read_token():
            pass
        cdef const char* spelling = self.spellings.data()
        cdef Token* token
        cdef size_t i
        for i in range(self.tokens.size()):
            token = &self.tokens[i]
            if token.kind == ANONYMOUS:
                token.number = self.labels.intern_hashed(spelling, token.size, token.number)
                token.number = self._blank(token.number)
            elif token.size:
                token.number = self.terms.intern_hashed(spelling, token.size, token.number)
            spelling += token.size
        return not self.tokens.empty()

    cdef bint _read_token(self) except -1 nogil:
        cdef char byte = self._peek()
        cdef size_t spelled = self.spellings.size()
        self.position = self.at - self.start
        cdef Token token = Token(NAME, 0, self.position, 0)
        if byte == c")" or byte == c"(":
            token.kind = CLOSE if byte == c")" else OPEN
            self.at += 1
        elif byte == c'"':
            token.kind = LITERAL
            if not self._read_literal():
                return False
        elif byte == c"_" and self.at[1] == c":":
            token.kind = ANONYMOUS
            self.spellings.append(self.at, span(self.at, IN_NAME) - self.at)
            self.at += self.spellings.size() - spelled
        elif self.at == self.stop:
            return False
        else:
            self._read_word(&token)
        token.size = self.spellings.size() - spelled
        if token.kind == ANONYMOUS:
            token.number = self.labels.prefetch(self.spellings.data() + spelled, token.size)
        elif token.size:
            token.number = self.terms.prefetch(self.spellings.data() + spelled, token.size)
        self.tokens.push_back(token)
        return True

    cdef int _read_word(self, Token* token) except -1 nogil:
        # An IRI, a cardinality or a constructor.
        cdef const char* start = self.at
        cdef const char* stop = span(start, PLAIN_IN_PREFIX)
        if start[0] == c"<" or stop[0] == c":":
            return self._read_iri()
        self.at = stop
        if stop == start or stop == self.stop:
            self._expected("a constructor, an IRI or a literal")
        if is_digit(start[0]):
            token.kind = LITERAL
            return self._spell("cardinality", start, stop)
        cdef Term symbol = self.symbols.intern_bytes(start, stop - start)
        if symbol >= self.constructor_of.size() or not self.constructor_of[symbol]:
            self._learn_constructor(symbol)
        if self._peek() != c"(":
            self._expected("(")
        self.at += 1
        token.kind, token.number = CONSTRUCTOR, self.constructor_of[symbol] - 1
        return 0

    cdef int _read_iri(self) except -1 nogil:
        if self.at[0] == c"<":
            return self._read_full_iri()
        cdef const char* start = self.at
        cdef const char* colon = span(start, PLAIN_IN_PREFIX)
        if colon[0] != c":" or (start[0] == c"_" and colon == start + 1):
            self._expected("an IRI")
        self.at = span(colon, PLAIN_IN_NAME)
        if CLASSES[<uint8_t>self.at[0]] & IN_NAME:
            while CLASSES[<uint8_t>self.at[0]] & IN_NAME:
                self.at += 2 if self.at[0] == c"\\" and self.at[1] > c" " else 1
            return self._spell("prefixed", start, self.at)
        cdef Term symbol = self.symbols.intern_bytes(start, colon + 1 - start)
        if symbol >= self.namespace_of.size() or self.namespace_of[symbol].empty():
            self._learn_prefix(symbol)
        self.spellings.append(self.namespace_of[symbol]).append(colon + 1, self.at - colon - 1)
        self.spellings.push_back(c">")
        return 0

    cdef int _read_full_iri(self) except -1 nogil:
        cdef const char* start = self.at
        cdef const char* scheme_end = span(start + 1, IN_SCHEME)
        self.at = span(scheme_end, PLAIN_IN_IRI)
        if self.at[0] == c">" and scheme_end[0] == c":":
            self.at += 1
            self.spellings.append(start, self.at - start)
            return 0
        while self.at[0] not in b"<>\n\0":
            self.at += 1
        if self.at[0] != c">":
            self._expected("the > that closes an IRI")
        self.at += 1
        return self._spell("relative", start + 1, self.at - 1)

    cdef bint _read_literal(self) except -1 nogil:
        cdef const char* quote = span(self.at + 1, PLAIN_IN_STRING)
        cdef size_t literal = self.spellings.size()
        cdef bint plain = True
        while quote[0] != c'"':
            if quote == self.stop:
                return False
            plain &= is_escape(quote)
            quote = span(quote + 1 + is_escape(quote), PLAIN_IN_STRING)
        if plain:
            self.spellings.append(self.at, quote + 1 - self.at)
        else:
            append_string(self.spellings, self.at + 1, quote)
        self.at = quote + 1
        self._read_suffix(literal)
        return True

    cdef int _read_suffix(self, size_t literal) except -1 nogil:
        cdef size_t suffix = self.spellings.size()
        cdef const char* stop
        if self._peek() == c"@":
            stop = span(self.at + 1, IN_LANGUAGE)
            if not append_language(self.spellings, self.at + 1, stop - self.at - 1):
                self._expected("a language tag")
            self.at = stop
        elif self.at[0] == c"^" and self.at[1] == c"^":
            self.at += 2
            self._peek()
            self.spellings.append(b"^^")
            self._read_iri()
            if self.spellings.compare(suffix, self.spellings.size(), STRING_SUFFIX) == 0:
                self.spellings.resize(suffix)
            elif self.spellings.compare(suffix, self.spellings.size(), PLAIN_LITERAL_SUFFIX) == 0:
                self._respell_plain_literal(literal)
        return 0

    cdef Term _blank(self, Term label) except 0 nogil:
        if label >= self.blank_of.size():
            self.blank_of.resize(label + 1)
            self.blank_of[label] = self.terms.new_blank()
        return self.blank_of[label]

    cdef inline char _peek(self) noexcept nogil:
        # The next byte that is neither space nor comment.
        cdef const char* at = span(self.at, SPACE)
        while at[0] == c"#":
            at = span(at + strcspn(at, b"\n\r"), SPACE)
        self.at = at
        return at[0]

    # These stand apart because a function with a `with gil` block takes the GIL on every call.

    cdef int _learn_constructor(self, Term symbol) except -1 with gil:
        self.constructor_of.resize(self.symbols.kind_of.size())
        self.constructor_of[symbol] = self.context.mapper.number(self.symbols[symbol]) + 1

    cdef int _learn_prefix(self, Term symbol) except -1 with gil:
        namespace = self.context.namespace(self.symbols[symbol].removesuffix(":"))
        self.namespace_of.resize(self.symbols.kind_of.size())
        self.namespace_of[symbol] = spell_iri(namespace).removesuffix(">").encode()

    cdef int _spell(self, const char* method, const char* start,
                    const char* stop) except -1 with gil:
        term = getattr(self.context, method.decode())(start[:stop - start].decode())
        self.spellings.append(<string>self.terms[term].encode())

    cdef int _respell_plain_literal(self, size_t literal) except -1 with gil:
        lexical, datatype, _ = split_literal(self.spellings.substr(literal).decode())
        self.spellings.resize(literal)
        self.spellings.append(<string>self.terms[self.context.literal(lexical, datatype)].encode())

    cdef int _expected(self, const char* what) except -1 with gil:
        found = self.at[:min(self.stop - self.at, 100)].decode("utf-8", "ignore")
        raise Malformed.expected(what.decode(), found)
