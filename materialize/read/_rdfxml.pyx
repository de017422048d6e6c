"""The RDF/XML grammar, as a stack machine over XML events.

It takes what old tools wrote: any text as an `rdf:ID`, the same `rdf:ID` twice, and `about` or
`resource` without a prefix.
"""

cimport cython
from libc.stdint cimport uint8_t
from libc.string cimport memchr
from libcpp.string cimport string
from libcpp.vector cimport vector

from materialize.read._quads cimport Quads
from materialize.read._spelling cimport (
    append_datatype,
    append_iri,
    append_language,
    append_quoted,
    has_scheme,
)
from materialize.read._terms cimport TRIPLE, Spelling, Term, Terms
from materialize.read._xml cimport END, START, Event, Name, Symbol, XmlReader, skip_spaces

from materialize import limits, vocabulary
from materialize.read.iris import resolve
from materialize.read.xml_literals import XmlLiteral


cdef enum Keyword:
    # The attributes come first, and index `given`.
    ABOUT, ID, NODE_ID, RESOURCE, DATATYPE, PARSE_TYPE, ANNOTATION, ANNOTATION_NODE_ID
    BASE, LANGUAGE, DIRECTION, IGNORED, ROOT, DESCRIPTION, ITEM, ORDINARY

RDF, XML = vocabulary.RDF, "http://www.w3.org/XML/1998/namespace"
ITS = "http://www.w3.org/2005/11/its"
KEYWORDS = {
    f"{RDF}about": ABOUT, f"{RDF}ID": ID, f"{RDF}nodeID": NODE_ID, f"{RDF}resource": RESOURCE,
    f"{RDF}datatype": DATATYPE, f"{RDF}parseType": PARSE_TYPE, f"{RDF}annotation": ANNOTATION,
    f"{RDF}annotationNodeID": ANNOTATION_NODE_ID, f"{RDF}RDF": ROOT, f"{RDF}li": ITEM,
    f"{RDF}Description": DESCRIPTION, f"{XML}base": BASE, f"{XML}lang": LANGUAGE,
    f"{ITS}dir": DIRECTION, f"{ITS}version": IGNORED, f"{RDF}version": IGNORED,
    f"{RDF}bagID": IGNORED,
    "about": ABOUT, "ID": ID, "resource": RESOURCE, "parseType": PARSE_TYPE,
}

cdef Term TYPE = vocabulary.RDF_TYPE, STATEMENT = vocabulary.RDF_STATEMENT
cdef Term FIRST = vocabulary.RDF_FIRST, REST = vocabulary.RDF_REST, NIL = vocabulary.RDF_NIL
cdef Term SUBJECT = vocabulary.RDF_SUBJECT, PREDICATE = vocabulary.RDF_PREDICATE
cdef Term OBJECT = vocabulary.RDF_OBJECT


cdef enum Content:
    NODES  # rdf:RDF, or the document
    PROPERTIES  # a node element, or parseType="Resource"
    VALUE  # a property element: text, or one node
    NOTHING  # a property element that has its object
    MEMBERS  # parseType="Collection"
    ONE_TRIPLE  # parseType="Triple"


cdef struct Frame:
    # An open element.
    Content content
    Symbol base, language, direction, datatype
    Term node  # that its properties describe, or the last cell of its collection
    Term subject, predicate, statement, reifier  # of a property element
    size_t count  # of rdf:li so far; for a triple term, of the quads before it


@cython.final
cdef class RdfXmlParser:
    cdef XmlReader xml
    cdef Terms terms, labels
    cdef Quads quads
    cdef vector[Frame] stack
    cdef vector[uint8_t] keyword_of
    cdef vector[Term] term_of, blank_of_label
    cdef Symbol xml_space
    cdef Spelling given[<int>IGNORED + 1]  # the values of the current tag's keyword attributes
    cdef vector[size_t] properties  # the positions of its other attributes
    cdef string iri, spelling
    cdef object literal  # the XML literal being read
    cdef size_t literal_depth

    def __cinit__(self, XmlReader xml not None, Terms terms not None, Quads quads not None,
                  str base not None):
        self.xml, self.terms, self.quads, self.labels = xml, terms, quads, Terms()
        self.xml_space = self.symbol(XML)
        for name, keyword in KEYWORDS.items():
            symbol = self.symbol(name)
            self.keyword_of.resize(max(self.keyword_of.size(), <size_t>symbol + 1), ORDINARY)
            self.keyword_of[symbol] = keyword
        self.stack.resize(1)
        self.stack[0].base = self.symbol(base.partition("#")[0])

    def feed(self, bytes chunk not None):
        self.parse(chunk, len(chunk), False)

    def finish(self):
        self.parse(b"", 0, True)

    cdef int parse(self, const char* data, size_t size, bint final) except -1:
        cdef Event event
        with nogil:
            self.xml.feed(data, size, final)
            while True:
                event = self.xml.next()
                if event not in (START, END):
                    break
                if self.literal_depth:
                    self.in_literal(event)
                elif event == START:
                    self.start()
                else:
                    self.end()
                self.xml.text.clear()
        return 0

    cdef int start(self) except -1 nogil:
        cdef Frame* parent = &self.stack.back()
        cdef Frame frame = Frame(
            NODES, parent.base, parent.language, parent.direction, 0, 0, 0, 0, 0, 0, 0
        )
        cdef Keyword keyword = self.keyword(self.xml.name.expanded)
        self.refuse_text()
        self.read_attributes(&frame)
        if parent.content == PROPERTIES and keyword in (ITEM, ORDINARY):
            self.start_property(parent, &frame, keyword)
        elif parent.content not in (PROPERTIES, NOTHING) and keyword in (DESCRIPTION, ORDINARY):
            self.start_node(parent, &frame, keyword)
        elif keyword != ROOT or self.stack.size() > 1:
            self.xml.fail(
                b"<{}> cannot stand here. In RDF/XML a node holds properties, and a property holds"
                b" one value",
                self.xml.name.written,
            )
        self.stack.push_back(frame)
        return 0

    cdef int start_node(self, Frame* parent, Frame* frame, Keyword keyword) except -1 nogil:
        cdef Term cell
        self.allow(1 << ABOUT | 1 << ID | 1 << NODE_ID, 1)
        frame.content = PROPERTIES
        frame.node = self.named(frame, ABOUT, NODE_ID) or self.identified(frame)
        frame.node = frame.node or self.terms.new_blank()
        if parent.content == VALUE:
            self.give_object(parent, frame.node)
        elif parent.content == MEMBERS:
            cell = self.terms.new_blank()
            self.extend_collection(parent, cell)
            self.quads.append(cell, FIRST, frame.node)
        if keyword == ORDINARY:
            self.quads.append(frame.node, TYPE, self.term(frame, self.xml.name))
        return self.add_attributes(frame, frame.node)

    cdef int start_property(self, Frame* parent, Frame* frame, Keyword keyword) except -1 nogil:
        cdef Term node
        self.allow(~(1 << ABOUT), 0)
        frame.content, frame.subject = VALUE, parent.node
        if keyword == ITEM:
            parent.count += 1
            with gil:
                frame.predicate = self.terms.intern(f"<{RDF}_{parent.count}>")
        else:
            frame.predicate = self.term(frame, self.xml.name)
        frame.statement = self.identified(frame)
        frame.reifier = self.named(frame, ANNOTATION, ANNOTATION_NODE_ID)
        if self.given[<int>PARSE_TYPE].data:
            return self.start_parse_type(frame, self.given[<int>PARSE_TYPE])
        node = self.named(frame, RESOURCE, NODE_ID)
        if node or not self.properties.empty():
            node = node or self.terms.new_blank()
            self.give_object(frame, node)
            self.add_attributes(frame, node)
        elif self.given[<int>DATATYPE].data:
            self.make_absolute(frame, self.given[<int>DATATYPE])
            frame.datatype = self.xml.symbol(self.iri.data(), self.iri.size())
        return 0

    cdef int start_parse_type(self, Frame* frame, Spelling value) except -1 nogil:
        cdef string kind = string(value.data, value.size)
        if kind == b"Resource":
            frame.node = self.terms.new_blank()
            self.give_object(frame, frame.node)
            frame.content = PROPERTIES
            self.add_attributes(frame, frame.node)
        elif kind == b"Collection":
            frame.content = MEMBERS
        elif kind == b"Triple":
            frame.content, frame.count = ONE_TRIPLE, self.quads.subjects.size()
        else:
            self.literal_depth = 1
            with gil:
                self.literal = XmlLiteral()
        return 0

    cdef int end(self) except -1 nogil:
        cdef Frame* frame = &self.stack.back()
        if frame.content == VALUE:
            self.give_object(frame, self.text(frame, self.xml.text.data(), self.xml.text.size()))
        else:
            self.refuse_text()
        if frame.content == MEMBERS:
            self.extend_collection(frame, NIL)
        elif frame.content == ONE_TRIPLE:
            self.give_object(frame, self.take_triple(frame.count))
        self.stack.pop_back()
        return 0

    cdef int in_literal(self, Event event) except -1 with gil:
        symbols, name = self.xml.symbols, self.xml.name
        self.literal.text(self.xml.text.decode("utf-8"))
        self.literal_depth += 1 if event == START else -1
        if event == START:
            attributes = [
                (symbols[a.name.written], symbols[a.name.space],
                 self.xml.values.substr(a.start, a.size).decode("utf-8"))
                for a in self.xml.attributes
            ]
            self.literal.start(symbols[name.written], symbols[name.space], attributes)
        elif self.literal_depth:
            self.literal.end(symbols[name.written])
        else:
            self.give_object(&self.stack.back(), self.terms.intern(self.literal.spelling()))
            self.stack.pop_back()
        return 0

    # Attributes

    cdef int read_attributes(self, Frame* frame) except -1 nogil:
        cdef size_t i
        cdef Name name
        cdef Keyword keyword
        for i in range(IGNORED):
            self.given[i].data = NULL
        self.properties.clear()
        for i in range(self.xml.attributes.size()):
            name = self.xml.attributes[i].name
            keyword = self.keyword(name.expanded if self.has_prefix(name) else name.written)
            if keyword <= IGNORED:
                self.given[<int>keyword] = self.value(i)
            elif keyword != ORDINARY or not self.has_prefix(name):
                self.xml.fail(b"the attribute {} is not RDF. Give it a prefix", name.written)
            elif name.space != self.xml_space:
                self.properties.push_back(i)
        if self.given[<int>BASE].data:
            self.make_absolute(frame, self.given[<int>BASE])
            frame.base = self.xml.symbol(self.iri.data(), min(self.iri.find(b"#"), self.iri.size()))
        frame.language = self.given_symbol(LANGUAGE, frame.language)
        frame.direction = self.given_symbol(DIRECTION, frame.direction)
        return 0

    cdef int allow(self, int keywords, bint just_one) except -1 nogil:
        cdef int keyword, found = 0
        for keyword in range(BASE):
            found |= (self.given[keyword].data != NULL) << keyword
        if not just_one:
            found &= ~keywords | 1 << RESOURCE | 1 << NODE_ID | 1 << PARSE_TYPE
        if found & ~keywords or found & (found - 1):
            self.xml.fail(
                b"the attributes of <{}> do not fit. A node takes one of rdf:about, rdf:ID and"
                b" rdf:nodeID, and a property one of rdf:resource, rdf:nodeID and rdf:parseType",
                self.xml.name.written,
            )
        return 0

    cdef int add_attributes(self, const Frame* frame, Term node) except -1 nogil:
        cdef Term predicate
        cdef Spelling value
        for i in self.properties:
            predicate, value = self.term(frame, self.xml.attributes[i].name), self.value(i)
            if predicate == TYPE:
                self.quads.append(node, TYPE, self.reference(frame, value))
            else:
                self.quads.append(node, predicate, self.text(frame, value.data, value.size))
        return 0

    cdef Spelling value(self, size_t i) noexcept nogil:
        return Spelling(
            self.xml.values.data() + self.xml.attributes[i].start, self.xml.attributes[i].size
        )

    cdef Symbol given_symbol(self, int keyword, Symbol inherited) except 0xFFFFFFFF nogil:
        cdef Spelling value = self.given[keyword]
        return self.xml.symbol(value.data, value.size) if value.data else inherited

    cdef bint has_prefix(self, Name name) noexcept nogil:
        cdef Spelling written = self.xml.symbols.spelling_of[name.written]
        return memchr(written.data, c':', written.size) != NULL

    cdef Keyword keyword(self, Symbol name) noexcept nogil:
        return <Keyword>self.keyword_of[name] if name < self.keyword_of.size() else ORDINARY

    cdef Symbol symbol(self, str text) except? 0:
        cdef bytes data = text.encode("utf-8")
        return self.xml.symbol(data, len(data))

    # Triples

    cdef int give_object(self, Frame* frame, Term object) except -1 nogil:
        cdef Term triple
        frame.content = NOTHING
        self.quads.append(frame.subject, frame.predicate, object)
        if frame.statement:
            self.quads.append(frame.statement, TYPE, STATEMENT)
            self.quads.append(frame.statement, SUBJECT, frame.subject)
            self.quads.append(frame.statement, PREDICATE, frame.predicate)
            self.quads.append(frame.statement, OBJECT, object)
        if frame.reifier:
            triple = self.triple(frame.subject, frame.predicate, object)
            with gil:
                self.quads.append(frame.reifier, self.terms.intern(f"<{RDF}reifies>"), triple)
        return 0

    cdef int extend_collection(self, Frame* frame, Term cell) except -1 nogil:
        if frame.node:
            self.quads.append(frame.node, REST, cell)
        else:
            self.give_object(frame, cell)
        frame.content, frame.node = MEMBERS, cell
        return 0

    cdef Term take_triple(self, size_t position) except 0 nogil:
        # A triple term is read like any other triple, and then taken back.
        if self.quads.subjects.size() != position + 1:
            self.xml.fail(b"a triple term holds more or less than one triple. Give it exactly one")
        cdef Term term = self.triple(
            self.quads.subjects.back(), self.quads.predicates_.back(), self.quads.objects.back()
        )
        self.quads.subjects.pop_back()
        self.quads.predicates_.pop_back()
        self.quads.objects.pop_back()
        if not self.quads.graphs.empty():
            self.quads.graphs.pop_back()
        return term

    cdef int refuse_text(self) except -1 nogil:
        if skip_spaces(self.xml.text.data())[0]:
            self.xml.fail(
                b"text stands beside the element <{}>. Remove it, or for markup in a literal add"
                b" rdf:parseType=\"Literal\" to the property",
                self.xml.name.written,
            )
        return 0

    # Terms

    cdef Term named(self, const Frame* frame, int by_iri, int by_label) except 0xFFFFFFFF nogil:
        cdef Spelling given = self.given[by_label]
        if self.given[by_iri].data:
            return self.reference(frame, self.given[by_iri])
        if not given.data:
            return 0
        cdef Term label = self.labels.intern_bytes(given.data, given.size)
        if label >= self.blank_of_label.size():
            self.blank_of_label.resize(label + 1)
        if not self.blank_of_label[label]:
            self.blank_of_label[label] = self.terms.new_blank()
        return self.blank_of_label[label]

    cdef Term identified(self, const Frame* frame) except 0xFFFFFFFF nogil:
        cdef string fragment
        if not self.given[<int>ID].data:
            return 0
        fragment.push_back(c'#')
        fragment.append(self.given[<int>ID].data, self.given[<int>ID].size)
        return self.reference(frame, Spelling(fragment.data(), fragment.size()))

    cdef Term term(self, const Frame* frame, Name name) except 0 nogil:
        cdef Spelling iri = self.xml.symbols.spelling_of[name.expanded]
        if name.expanded >= self.term_of.size():
            self.term_of.resize(name.expanded + 1)
        if not self.term_of[name.expanded]:
            if not has_scheme(iri.data, iri.size):  # it depends on the base, so is not kept
                return self.reference(frame, iri)
            self.term_of[name.expanded] = self.reference(frame, iri)
        return self.term_of[name.expanded]

    cdef Term reference(self, const Frame* frame, Spelling reference) except 0 nogil:
        self.make_absolute(frame, reference)
        self.spelling.clear()
        append_iri(self.spelling, self.iri.data(), self.iri.size())
        return self.terms.intern_bytes(self.spelling.data(), self.spelling.size())

    cdef int make_absolute(self, const Frame* frame, Spelling reference) except -1 nogil:
        # Leaves the absolute IRI in `iri`.
        cdef Spelling base = self.xml.symbols.spelling_of[frame.base]
        if has_scheme(reference.data, reference.size):
            self.iri.assign(reference.data, reference.size)
        elif not reference.size or reference.data[0] == c'#':
            self.iri.assign(base.data, base.size).append(reference.data, reference.size)
        else:
            with gil:
                text = reference.data[:reference.size].decode("utf-8")
                self.iri = resolve(self.xml.symbols[frame.base], text).encode("utf-8")
        return 0

    cdef Term text(self, const Frame* frame, const char* data, size_t size) except 0 nogil:
        cdef Spelling datatype = self.xml.symbols.spelling_of[frame.datatype]
        cdef Spelling language = self.xml.symbols.spelling_of[frame.language]
        cdef Spelling direction = self.xml.symbols.spelling_of[frame.direction]
        cdef string tag
        self.spelling.clear()
        append_quoted(self.spelling, data, size)
        if datatype.size:
            append_datatype(self.spelling, datatype.data, datatype.size)
        elif language.size:
            tag.assign(language.data, language.size)
            if direction.size:
                tag.append(b"--").append(direction.data, direction.size)
            if not append_language(self.spelling, tag.data(), tag.size()):
                self.xml.fail(b"{} is not a language tag. Write it like en-GB", frame.language)
        return self.terms.intern_bytes(self.spelling.data(), self.spelling.size())

    cdef Term triple(self, Term subject, Term predicate, Term object) except 0 with gil:
        spelling = f"<<( {self.terms[subject]} {self.terms[predicate]} {self.terms[object]} )>>"
        if self.terms.kind_of[object] == TRIPLE:
            if spelling.partition('"')[0].count("<<(") > limits.MAX_TRIPLE_TERM_NESTING:
                self.xml.fail(
                    b"triple terms nest over {limits.MAX_TRIPLE_TERM_NESTING} deep. Flatten them"
                )
        return self.terms.intern(spelling)
