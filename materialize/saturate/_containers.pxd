"""Open-addressed hash tables of integers. They start empty, and copy by value."""

from libc.stdint cimport uint32_t, uint64_t
from libcpp.vector cimport vector

ctypedef uint32_t Id
ctypedef vector[Id] Ids

cdef extern from *:
    const Id NONE "UINT32_MAX"


cdef struct IdSet:
    Ids members  # in the order of insertion
    Ids slots


cdef inline size_t id_slot(const Id* slots, size_t size, Id member) noexcept nogil:
    cdef size_t mask = size - 1, slot = (member * 0x9E3779B97F4A7C15ULL >> 40) & mask
    while slots[slot] != member and slots[slot] != NONE:
        slot = (slot + 1) & mask
    return slot


cdef inline bint contains(IdSet& ids, Id member) noexcept nogil:
    if ids.slots.empty():
        return False
    return ids.slots[id_slot(ids.slots.data(), ids.slots.size(), member)] == member


cdef inline int insert(IdSet& ids, Id member) except -1 nogil:
    # Returns whether the member is new.
    cdef size_t slot
    cdef Id old
    if 3 * ids.members.size() >= 2 * ids.slots.size():
        ids.slots.assign(2 * ids.slots.size() if ids.slots.size() else 16, NONE)
        ids.members.reserve(2 * ids.slots.size() // 3 + 1)
        for old in ids.members:
            ids.slots[id_slot(ids.slots.data(), ids.slots.size(), old)] = old
    slot = id_slot(ids.slots.data(), ids.slots.size(), member)
    if ids.slots[slot] == member:
        return False
    ids.slots[slot] = member
    ids.members.push_back(member)
    return True


cdef inline int extend(Ids& ids, Ids& more) except -1 nogil:
    ids.insert(ids.end(), more.begin(), more.end())
    return 0


cdef inline bint is_among(Ids& few, Id member) noexcept nogil:
    cdef Id other
    for other in few:
        if other == member:
            return True
    return False


cdef struct Entry:
    Id first
    Id second
    Id value


cdef struct PairMap:
    vector[Entry] slots
    size_t size


cdef inline Entry* pair_slot(vector[Entry]& slots, Id first, Id second) noexcept nogil:
    cdef uint64_t key = (<uint64_t>first << 32 | second) * 0x9E3779B97F4A7C15ULL
    cdef size_t mask = slots.size() - 1, slot = (key ^ key >> 32) & mask
    while slots[slot].value != NONE:
        if slots[slot].first == first and slots[slot].second == second:
            break
        slot = (slot + 1) & mask
    return &slots[slot]


cdef inline Id lookup(PairMap& pairs, Id first, Id second) noexcept nogil:
    return pair_slot(pairs.slots, first, second).value if pairs.slots.size() else NONE


cdef inline Id lookup_or_put(PairMap& pairs, Id first, Id second, Id value) except? 0 nogil:
    cdef vector[Entry] old
    cdef Entry entry
    cdef Entry* slot
    if pairs.slots.empty():
        pairs.size = 0
    if 2 * pairs.size >= pairs.slots.size():
        old.swap(pairs.slots)
        pairs.slots.assign(2 * old.size() if old.size() else 16, Entry(0, 0, NONE))
        for entry in old:
            if entry.value != NONE:
                pair_slot(pairs.slots, entry.first, entry.second)[0] = entry
    slot = pair_slot(pairs.slots, first, second)
    if slot.value == NONE:
        slot[0] = Entry(first, second, value)
        pairs.size += 1
    return slot.value


cdef struct ListTable:
    # Numbers sorted lists of ids densely.
    vector[Ids] lists
    PairMap numbers  # by hash and the count of collisions before


cdef inline Id number_of(ListTable& table, Ids& ids) except? 0 nogil:
    cdef uint64_t digest = 0
    cdef Id member, number, attempt = 0
    for member in ids:
        digest = (digest + member + 1) * 0x9E3779B97F4A7C15ULL
        digest ^= digest >> 29
    while True:
        number = lookup_or_put(table.numbers, <Id>digest, attempt, <Id>table.lists.size())
        if number == table.lists.size():
            table.lists.push_back(ids)
        if table.lists[number] == ids:
            return number
        attempt += 1


cdef extern from "<algorithm>" namespace "std" nogil:
    void sort[Iterator](Iterator first, Iterator last)
    Iterator unique[Iterator](Iterator first, Iterator last)


cdef inline void sort_distinct(Ids& ids) noexcept nogil:
    sort(ids.begin(), ids.end())
    ids.erase(unique(ids.begin(), ids.end()), ids.end())
