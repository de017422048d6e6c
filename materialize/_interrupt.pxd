"""The check for Ctrl-C that every kernel makes."""

from cpython.exc cimport PyErr_CheckSignals


cdef inline int check_interrupt(size_t step) except -1 nogil:
    # Call this with a loop's counter: it takes the GIL only once in 2¹⁸ steps.
    if step & 0x3FFFF == 0x3FFFF:
        with gil:
            PyErr_CheckSignals()
    return 0
