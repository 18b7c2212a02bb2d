# Memory management. Typed memoryviews are avoided: their support code would treble the build time.

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from libc.stdlib cimport free, malloc


cdef void* address(object array) except? NULL:
    """A pointer to a contiguous array's data, valid while the array lives."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_SIMPLE)
    cdef void* data = view.buf
    PyBuffer_Release(&view)
    return data


@cython.final
cdef class Arena:
    """An arena allocator of vec-aligned memory, which is freed with the arena."""

    cdef void** latest  # A linked list: each allocation begins with a pointer to the previous one.

    cdef void* allocate(self, size_t size) except NULL:
        cdef void** memory = <void**> malloc(size + sizeof(vec))
        if memory == NULL:
            raise MemoryError
        memory[0] = self.latest
        self.latest = memory
        return <void*> ((<size_t> memory // sizeof(vec) + 1) * sizeof(vec))

    cdef vec* vectors(self, size_t count) except NULL:
        return <vec*> self.allocate(count * sizeof(vec))

    cdef int* integers(self, size_t count, int value) except NULL:
        cdef int* found = <int*> self.allocate(count * sizeof(int))
        cdef size_t index
        for index in range(count):
            found[index] = value
        return found

    cdef void* copy(self, const void* source, size_t size) except NULL:
        return memcpy(self.allocate(size), source, size)

    def __dealloc__(self):
        cdef void** memory
        while self.latest != NULL:
            memory, self.latest = self.latest, <void**> self.latest[0]
            free(memory)
