# Strings as the compiled loops see them: 16-bit code units, folded to lower case.

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from cpython.unicode cimport PyUnicode_2BYTE_KIND, PyUnicode_FromKindAndData
from libc.stdint cimport uint16_t, uint64_t

ctypedef uint16_t Char

cdef enum:
    MAX_WORD = 48       # longer tokens are never looked up or edited
    WORD_START = 2      # the two marks let a rule say "only at the start" or "only at the end"
    WORD_END = 3
    BEYOND_BMP = 0xFFFD


cdef inline uint64_t hash_chars(const Char* chars, int length) noexcept nogil:
    # Part of the model format: stored tables are laid out by it.
    cdef uint64_t value = 0xCBF29CE484222325ULL
    cdef int i
    for i in range(length):
        value = (value ^ chars[i]) * 0x100000001B3ULL
    value = (value ^ (value >> 32)) * 0x9E3779B97F4A7C15ULL
    return value ^ (value >> 29)


cdef inline bint is_anagram(const Char* one, const Char* other, int length) noexcept nogil:
    cdef int i, j, balance
    for i in range(length):
        balance = 0
        for j in range(length):
            balance += (one[j] == one[i]) - (other[j] == one[i])
        if balance:
            return False
    return True


cdef inline str to_str(const Char* chars, int length):
    return PyUnicode_FromKindAndData(PyUnicode_2BYTE_KIND, chars, length)


cdef inline int to_chars(str word, Char* chars) except -2:
    """Copy `word` into a buffer of MAX_WORD units. Returns its length, or -1 if it is too long."""
    cdef Py_UCS4 letter
    cdef int length = 0
    if len(word) > MAX_WORD:
        return -1
    for letter in word:
        chars[length] = <Char>letter if <unsigned int>letter <= 0xFFFF else <Char>BEYOND_BMP
        length += 1
    return length


cdef inline const void* address(object table) except? NULL:
    """Where a buffer's bytes are. The caller keeps `table` alive."""
    cdef Py_buffer view
    PyObject_GetBuffer(table, &view, PyBUF_SIMPLE)
    cdef const void* start = view.buf
    PyBuffer_Release(&view)
    return start


cdef inline bytes to_bytes(const void* start, size_t size):
    return (<const char*>start)[:size] if size else b""


cdef extern from *:
    """
    #if defined(__GNUC__)
    #define SPELLCHAN_PREFETCH(address) __builtin_prefetch(address)
    #else
    #define SPELLCHAN_PREFETCH(address)
    #endif
    """
    # Cache misses take most of the time. Prefetching all of a sentence's addresses first lets them overlap.
    void prefetch "SPELLCHAN_PREFETCH" (const void* address) noexcept nogil
