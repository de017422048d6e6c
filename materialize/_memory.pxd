"""An allocator for the arrays that grow with the data.

Touching such an array for the first time costs more than filling it, unless its pages are huge.
Linux often gives those only on request.
"""

cdef extern from * nogil:
    """
    #include <cstdint>
    #include <memory>
    #ifdef __linux__
    #include <sys/mman.h>
    #endif

    static inline void prefer_huge_pages(void* block, size_t size) {
    #ifdef MADV_HUGEPAGE
        size_t offset = reinterpret_cast<uintptr_t>(block) % 4096;
        if (size >= (4 << 20))
            madvise(static_cast<char*>(block) - offset, size + offset, MADV_HUGEPAGE);
    #endif
    }

    template <class T> struct Large : std::allocator<T> {
        using std::allocator<T>::allocator;
        template <class U> struct rebind { using other = Large<U>; };
        T* allocate(size_t count) {
            T* block = std::allocator<T>::allocate(count);
            prefer_huge_pages(block, count * sizeof(T));
            return block;
        }
    };
    """
    void prefer_huge_pages(void* block, size_t size)

    cppclass Large[T]:
        pass
