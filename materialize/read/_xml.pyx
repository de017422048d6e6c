"""A pull parser for the content of an XML document, with namespaces and internal entities.

It starts at the root element, with the entities that `safe_xml.read_prolog` found. Its input is
valid UTF-8 whose lines end in line feeds.
"""

cimport cython
from libc.string cimport memchr, memcmp, strncmp

from materialize._interrupt cimport check_interrupt
from materialize.read._bytes cimport count_byte
from materialize.read._spelling cimport append_character, digit_value, is_character
from materialize.read._terms cimport Spelling

from materialize import limits
from materialize.read.faults import Fault, excerpt


cdef size_t MAX_LINE_BYTES = limits.MAX_LINE_BYTES
cdef size_t MAX_NESTING = limits.MAX_NESTING
cdef size_t MAX_ENTITY_BYTES = limits.MAX_ENTITY_BYTES
cdef size_t MAX_ENTITY_GROWTH = limits.MAX_ENTITY_GROWTH


@cython.final
cdef class XmlReader:
    def __cinit__(self, dict entities not None, size_t lines_before):
        cdef Symbol key, value
        self.symbols = Terms()
        self._meanings.resize(len(self.symbols))
        self._lines, self._scope = lines_before, 1
        for entity, text in entities.items():
            key, value = symbol_of(self, entity), symbol_of(self, text)
            self._meanings[key].text = value + 1
        key, value = symbol_of(self, "xml"), symbol_of(self, "http://www.w3.org/XML/1998/namespace")
        self._meanings[key].space = value

    cdef int feed(self, const char* data, size_t size, bint final) except -1 nogil:
        self._lines += count_byte(self._buffer.data(), self._at, c'\n')
        self._buffer.erase(0, self._at)
        self._buffer.append(data, size)
        self._at, self._final, self._read = 0, final, self._read + size
        if memchr(data, 0, size):
            self._at = self._buffer.find(<char>0)
            self.fail(b"there is a zero byte, so the file is damaged. Download or save it again")
        # An unfinished token is tried again when the buffer has doubled, which keeps time linear.
        self._postponed = not final and self._buffer.size() < 2 * self._left_over
        if not self._postponed:
            # A tag has no < inside, so every tag before the last one is here in full.
            self._last_tag = self._buffer.size() if final else self._buffer.rfind(<char>c'<')
        return 0

    cdef Event next(self) except RAISED nogil:
        # The caller clears `text` when it has used it.
        cdef const char* start = self._buffer.data()
        cdef const char* at
        if self._postponed:
            return self._wait()
        if self._empty_element:
            self._close()
            return END
        while True:
            at = <const char*>memchr(start + self._at, c'<', self._buffer.size() - self._at)
            if not at:
                return self._wait()
            self._decode(self.text, start + self._at, at, False)
            self._at = at - start
            if self._at == self._last_tag:
                return self._wait()
            if at[1] == c'/':
                self._end_tag(at + 2)
                return END
            if at[1] not in b"!?":
                self._start_tag(at + 1)
                return START
            if not self._skip_markup(at):
                return self._wait()

    cdef Symbol symbol(self, const char* data, size_t size) except 0xFFFFFFFF nogil:
        cdef Symbol symbol = self.symbols.intern_bytes(data, size) if size else 0
        if symbol >= self._meanings.size():
            self._meanings.resize(symbol + 1)
        return symbol

    cdef int fail(self, const char* message, Symbol subject=0) except -1 nogil:
        with gil:
            line = self._lines + count_byte(self._buffer.data(), self._at, c'\n') + 1
            text = message.decode("utf-8").format(excerpt(self.symbols[subject]), limits=limits)
            raise Fault(line, text)

    cdef bint _skip_markup(self, const char* at) except -1 nogil:
        # Passes a comment, a processing instruction or a CDATA section, if its end is here.
        cdef size_t end = 0
        if at[1] == c'?':
            end = self._buffer.find(b"?>", self._at + 2) - 1
        elif strncmp(at, b"<!--", 4) == 0:
            end = self._buffer.find(b"-->", self._at + 4)
        elif strncmp(at, b"<![CDATA[", 9) == 0:
            end = self._buffer.find(b"]]>", self._at + 9)
            if end < self._buffer.size():
                self.text.append(at + 9, end - self._at - 9)
        else:
            self._bad_tag(at + 2)
        if end > self._buffer.size():
            return False
        self._at = end + 3
        return True

    cdef Event _wait(self) except RAISED nogil:
        cdef const char* rest = self._buffer.data() + self._at
        if self.text.size() + self._buffer.size() - self._at > MAX_LINE_BYTES:
            self.fail(b"a tag or a text is over {limits.MAX_LINE_BYTES:,} bytes long. Shorten it")
        if self._final and not self._open.empty():
            self._at = self._buffer.size()
            self.fail(b"the XML ends early, so the file is truncated. Download or save it again")
        if self._final and (skip_spaces(rest)[0] or skip_spaces(self.text.data())[0]):
            self.fail(b"text follows the root element. Remove it")
        if not self._postponed:
            self._left_over = self._buffer.size() - self._at
        return MORE

    cdef int _start_tag(self, const char* at) except -1 nogil:
        cdef const char* after = end_of_name(at)
        cdef Element element
        cdef size_t i
        if self._tags and self._open.empty():
            self.fail(b"an element follows the root element. Put each document in its own file")
        if self._open.size() == MAX_NESTING:
            self.fail(b"elements nest over {limits.MAX_NESTING:,} deep. Flatten them")
        if after == at:
            self._bad_tag(at)
        self._tags += 1
        check_interrupt(self._tags)
        element.name.written = self.symbol(at, after - at)
        element.shadowed = self._shadowed.size()
        self.attributes.clear()
        self.values.clear()
        at = skip_spaces(after)
        while at[0] != c'>' and not (at[0] == c'/' and at[1] == c'>'):
            at = skip_spaces(self._attribute(at))
        self._expand(&element.name)
        self.name = element.name
        for i in range(self.attributes.size()):
            self._expand(&self.attributes[i].name)
        self._open.push_back(element)
        self._empty_element = at[0] == c'/'
        self._at = at + 1 + self._empty_element - self._buffer.data()
        return 0

    cdef const char* _attribute(self, const char* name) except NULL nogil:
        cdef const char* after = end_of_name(name)
        cdef const char* equals = skip_spaces(after)
        cdef const char* stop = self._buffer.data() + self._buffer.size()
        cdef const char* at = skip_spaces(equals + 1) if equals[0] == c'=' else equals
        cdef const char* end = NULL
        cdef Attribute attribute
        cdef Symbol written, prefix, space
        if after > name and equals[0] == c'=' and at[0] in b"\"'":
            end = <const char*>memchr(at + 1, at[0], stop - at - 1)
        if not end or memchr(at, c'<', end - at):
            self._bad_tag(at)
        written = attribute.name.written = self.symbol(name, after - name)
        if self._meanings[written].tag == self._tags:
            self.fail(b"the attribute {} is repeated. Remove one", written)
        self._meanings[written].tag = self._tags
        attribute.start = self.values.size()
        self._decode(self.values, at + 1, end, True)
        attribute.size = self.values.size() - attribute.start
        if strncmp(name, b"xmlns", 5) == 0 and (after == name + 5 or name[5] == c':'):
            prefix = self.symbol(name + 6, max(after - name - 6, 0))
            space = self.symbol(self.values.data() + attribute.start, attribute.size)
            self._shadowed.push_back(Binding(prefix, self._meanings[prefix].space))
            self._meanings[prefix].space = space
            self._scope += 1
        else:
            self.attributes.push_back(attribute)
        return end + 1

    cdef int _end_tag(self, const char* at) except -1 nogil:
        cdef const char* after = end_of_name(at)
        cdef Spelling expected
        if skip_spaces(after)[0] != c'>':
            self._bad_tag(at)
        if self._open.empty():
            self.fail(b"an end tag follows the root element. Remove it")
        expected = self.symbols.spelling_of[self._open.back().name.written]
        if expected.size != <size_t>(after - at) or memcmp(expected.data, at, expected.size):
            self.fail(b"expected </{}>. Close the tags in order", self._open.back().name.written)
        self._at = skip_spaces(after) + 1 - self._buffer.data()
        return self._close()

    cdef int _close(self) except -1 nogil:
        self.name = self._open.back().name
        while self._shadowed.size() > self._open.back().shadowed:
            self._meanings[self._shadowed.back().prefix].space = self._shadowed.back().space
            self._shadowed.pop_back()
            self._scope += 1
        self._open.pop_back()
        self._empty_element = False
        return 0

    cdef int _bad_tag(self, const char* at) except -1 nogil:
        if self._final and not memchr(at, c'>', self._buffer.data() + self._buffer.size() - at):
            self._wait()  # the file ends inside this tag
        return self.fail(b"a tag is not well formed. Check its quotes, and write < as &lt;")

    cdef int _expand(self, Name* name) except -1 nogil:
        # A name without a prefix gets the default namespace, which for an attribute means nothing.
        if self._meanings[name.written].scope == self._scope:
            name[0] = self._meanings[name.written].name
            return 0
        cdef Spelling written = self.symbols.spelling_of[name.written], space
        cdef const char* colon = <const char*>memchr(written.data, c':', written.size)
        cdef const char* local = colon + 1 if colon else written.data
        cdef Symbol prefix = self.symbol(written.data, colon - written.data) if colon else 0
        cdef string text
        name.space = self._meanings[prefix].space
        if colon and not name.space:
            self.fail(b"the prefix {0}: is not declared. Add an xmlns:{0} attribute", prefix)
        space = self.symbols.spelling_of[name.space]
        text.assign(space.data, space.size).append(local, written.data + written.size - local)
        name.expanded = self.symbol(text.data(), text.size())
        self._meanings[name.written].name = name[0]
        self._meanings[name.written].scope = self._scope
        return 0

    cdef int _decode(self, string& out, const char* at, const char* end,
                     bint in_attribute) except -1 nogil:
        cdef const char* found
        cdef size_t start
        while True:
            found = <const char*>memchr(at, c'&', end - at)
            start = out.size()
            out.append(at, (found if found else end) - at)
            if in_attribute:
                replace_byte(out, start, c'\n', c' ')
                replace_byte(out, start, c'\t', c' ')
            if not found:
                return 0
            at = end_of_name(found + 1)
            if at[0] != c';':
                self.fail(b"an & starts no entity reference. Write it as &amp;")
            self._reference(out, found + 1, at)
            at += 1

    cdef int _reference(self, string& out, const char* at, const char* end) except -1 nogil:
        cdef Symbol entity
        cdef Spelling text
        if at[0] == c'#' and character_code(at + 1, end):
            return append_character(out, character_code(at + 1, end))
        entity = self.symbol(at, end - at)
        if not self._meanings[entity].text:
            self.fail(
                b"&{}; is not declared as plain text in this file, and external entities are never"
                b" read. Declare it, or write its text in place",
                entity,
            )
        text = self.symbols.spelling_of[self._meanings[entity].text - 1]
        self._expanded += text.size
        if self._expanded > max(MAX_ENTITY_BYTES, MAX_ENTITY_GROWTH * self._read):
            self.fail(b"entity references expand far beyond the file's size. Use fewer")
        out.append(text.data, text.size)
        return 0


cdef Symbol symbol_of(XmlReader reader, str text) except? 0:
    cdef bytes data = text.encode("utf-8")
    return reader.symbol(data, len(data))


cdef inline const char* end_of_name(const char* at) noexcept nogil:
    while <unsigned char>at[0] > c' ' and at[0] not in b"\"&'/;<=>":
        at += 1
    return at


cdef inline void replace_byte(string& text, size_t start, char old, char new) noexcept nogil:
    start = text.find(old, start)
    while start < text.size():
        text[start] = new
        start = text.find(old, start)


cdef uint32_t character_code(const char* at, const char* end) noexcept nogil:
    # Of the digits of a character reference, or 0 if they name no character.
    cdef int radix = 16 if at[0] == c'x' else 10
    cdef uint32_t code = 0
    at += radix == 16
    while at < end and digit_value(at[0]) < radix and code <= 0x10FFFF:
        code, at = code * radix + digit_value(at[0]), at + 1
    return code if at == end and is_character(code) else 0
