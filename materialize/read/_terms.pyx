"""The term table: an open-addressing hash table over spellings packed into large blocks."""

cimport cython
from libc.stdint cimport UINT32_MAX
from libc.stdio cimport snprintf
from libc.stdlib cimport free, malloc
from libc.string cimport memcmp, memcpy

from materialize._memory cimport prefer_huge_pages

from materialize.vocabulary import SPELLINGS


cdef extern from *:
    """
    #if defined(__GNUC__)
    #define prefetch_memory(address) __builtin_prefetch(address)
    #else
    #define prefetch_memory(address) ((void)(address))
    #endif
    """
    void prefetch_memory(const void* address) noexcept nogil


cdef size_t FIRST_SLOTS = 1024
cdef size_t FIRST_BLOCK_SIZE = 1 << 20


cdef inline uint64_t mix(uint64_t state, const char* data, size_t size) noexcept nogil:
    cdef uint64_t word = 0
    memcpy(&word, data, size)
    state = (state ^ word) * 0x9E3779B97F4A7C15ULL
    return state ^ (state >> 29)


cdef inline uint32_t hash_bytes(const char* data, size_t size) noexcept nogil:
    # Two lanes, whose multiplications overlap. The last words may cover bytes already seen.
    cdef uint64_t left = size, right = 0x2545F4914F6CDD1DULL
    cdef const char* end = data + size
    if size >= 16:
        while end - data > 16:
            left, right = mix(left, data, 8), mix(right, data + 8, 8)
            data += 16
        left, right = mix(left, end - 16, 8), mix(right, end - 8, 8)
    elif size >= 8:
        left, right = mix(left, data, 8), mix(right, end - 8, 8)
    else:
        left = mix(left, data, size)
    return ((left ^ (right << 32 | right >> 32)) * 0xD6E8FEB86659FD93ULL) >> 32


cdef inline uint8_t kind_of_spelling(const char* data, size_t size) noexcept nogil:
    if data[0] == c'"':
        return TYPED if data[size - 1] == c'>' else STRING
    if data[0] == c'_':
        return BLANK
    return TRIPLE if size > 1 and data[1] == c'<' else IRI


@cython.final
cdef class Terms:
    def __cinit__(self):
        self._slots.resize(FIRST_SLOTS)
        self.spelling_of.push_back(Spelling(b"", 0))
        self.kind_of.push_back(0)
        for spelling in SPELLINGS[1:]:
            self.intern(spelling)

    def __dealloc__(self):
        for block in self._blocks:
            free(block)

    def __len__(self):
        return self.kind_of.size()

    def __getitem__(self, size_t term):
        cdef Spelling spelling = self.spelling_of.at(term)
        return spelling.data[:spelling.size].decode("utf-8")

    def intern(self, str spelling not None):
        cdef bytes data = spelling.encode("utf-8")
        return self.intern_bytes(data, len(data))

    def find(self, str spelling not None):
        cdef bytes data = spelling.encode("utf-8", "surrogatepass")
        return self.find_bytes(data, len(data))

    def blank(self):
        return self.new_blank()

    def hidden(self):
        return self.new_hidden()

    def kind(self, size_t term):
        return self.kind_of.at(term)

    def kinds(self):
        return (<const char*>self.kind_of.data())[:self.kind_of.size()]

    def of_kind(self, uint8_t kind):
        cdef size_t term
        return [term for term in range(self.kind_of.size()) if self.kind_of[term] == kind]

    cdef Term intern_bytes(self, const char* data, size_t size) except? 0 nogil:
        return self.intern_hashed(data, size, hash_bytes(data, size)) if size else 0

    cdef Term find_bytes(self, const char* data, size_t size) noexcept nogil:
        return self.find_hashed(data, size, hash_bytes(data, size))

    cdef Term new_blank(self) except 0 nogil:
        cdef char label[32]
        cdef size_t known = self.kind_of.size(), size
        cdef Term term = 0
        while term < known:  # a caller may have interned the next label already
            self._blanks += 1
            size = snprintf(label, sizeof(label), "_:b%llu", <unsigned long long>self._blanks)
            term = self.intern_bytes(label, size)
        return term

    cdef Term new_hidden(self) except 0 nogil:
        # It gets no slot, so no spelling in any input can name it.
        cdef char label[32]
        cdef size_t size = snprintf(label, sizeof(label), "_:hidden%zu", self.kind_of.size())
        return self._append(label, size, HIDDEN)

    cdef uint32_t prefetch(self, const char* data, size_t size) noexcept nogil:
        cdef uint32_t hash = hash_bytes(data, size)
        prefetch_memory(&self._slots[hash & (self._slots.size() - 1)])
        return hash

    cdef Term find_hashed(self, const char* data, size_t size, uint32_t hash) noexcept nogil:
        return self._slot(data, size, hash).term

    cdef Term intern_hashed(self, const char* data, size_t size, uint32_t hash) except 0 nogil:
        cdef Slot* slot = self._slot(data, size, hash)
        cdef Term term = slot.term
        if not term:
            term = self._append(data, size, kind_of_spelling(data, size))
            slot[0] = Slot(hash, term)
            if 2 * self.kind_of.size() > self._slots.size():
                self._grow()
        return term

    cdef Slot* _slot(self, const char* data, size_t size, uint32_t hash) noexcept nogil:
        # The slot that holds this spelling, or the empty one where it belongs.
        cdef size_t mask = self._slots.size() - 1, at = hash & mask
        cdef Spelling* known
        while self._slots[at].term:
            if self._slots[at].hash == hash:
                known = &self.spelling_of[self._slots[at].term]
                if known.size == size and memcmp(known.data, data, size) == 0:
                    break
            at = (at + 1) & mask
        return &self._slots[at]

    cdef Term _append(self, const char* data, size_t size, uint8_t kind) except 0 nogil:
        cdef size_t block_size
        if self.kind_of.size() == UINT32_MAX:
            raise MemoryError("a term table holds at most 2³² terms")
        if size > self._room:
            self._room = 0
            block_size = max(size, FIRST_BLOCK_SIZE << min(self._blocks.size(), <size_t>5))
            self._free = <char*>malloc(block_size)
            if not self._free:
                raise MemoryError()
            self._blocks.push_back(self._free)
            self._room = block_size
            prefer_huge_pages(self._free, block_size)
        memcpy(self._free, data, size)
        self.spelling_of.push_back(Spelling(self._free, size))
        self.kind_of.push_back(kind)
        self._free += size
        self._room -= size
        return self.kind_of.size() - 1

    cdef int _grow(self) except -1 nogil:
        cdef vector[Slot, Large[Slot]] slots
        slots.resize(2 * self._slots.size())
        cdef size_t mask = slots.size() - 1, at
        for slot in self._slots:
            if slot.term:
                at = slot.hash & mask
                while slots[at].term:
                    at = (at + 1) & mask
                slots[at] = slot
        self._slots.swap(slots)
        return 0
