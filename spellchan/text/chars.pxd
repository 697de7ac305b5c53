# Strings as the compiled loops see them: 16-bit code units, folded to lower case.

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport uint16_t, uint32_t, uint64_t
from libcpp.vector cimport vector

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


# Only Python's limited API is used, so that one wheel serves every release of Python. There each `text[i]` is a call,
# so a loop over a long text reads a copy from `code_points`.
cdef extern from "Python.h":
    Py_UCS4* PyUnicode_AsUCS4(str text, Py_UCS4* buffer, Py_ssize_t size, int copies_null) except NULL
    str PyUnicode_DecodeLatin1(const char* data, Py_ssize_t size, const char* errors)
    str PyUnicode_DecodeUTF16(const char* data, Py_ssize_t size, const char* errors, int* byte_order)
    str PyUnicode_DecodeUTF32(const char* data, Py_ssize_t size, const char* errors, int* byte_order)


cdef inline int code_points(str text, vector[Py_UCS4]& points) except -1:
    """Fill `points` with the characters of `text` and a final zero. Returns the text's length."""
    points.resize(len(text) + 1)
    PyUnicode_AsUCS4(text, points.data(), points.size(), True)
    return points.size() - 1


cdef inline str to_str(const Char* chars, int length):
    """One character for each unit. UTF-16 would join two surrogates, and shift what follows."""
    cdef char narrow[MAX_WORD]
    cdef vector[uint32_t] wide
    cdef int i, bits = 0, little_endian = -1
    if length <= MAX_WORD:
        for i in range(length):
            narrow[i] = <char>chars[i]
            bits |= chars[i]
        if bits < 0x100:
            return PyUnicode_DecodeLatin1(narrow, length, NULL)
        if bits < 0xD800:
            return PyUnicode_DecodeUTF16(<const char*>chars, 2 * length, NULL, &little_endian)
    wide.resize(length)
    for i in range(length):
        wide[i] = chars[i]
    return PyUnicode_DecodeUTF32(<const char*>wide.data(), 4 * wide.size(), "surrogatepass", &little_endian)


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
