# Memory, without typed memoryviews: their support code would treble the time of the build.

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from libc.stdlib cimport free, malloc


cdef void* address(object array) except? NULL:
    """The data of a contiguous array, for as long as the array lives."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_SIMPLE)
    cdef void* data = view.buf
    PyBuffer_Release(&view)
    return data


@cython.final
cdef class Arena:
    """Hands out uninitialised memory, aligned for a vec, that lives as long as it does."""

    cdef void** latest  # Each allocation begins with the address of the one before it.

    cdef void* take(self, size_t size) except NULL:
        cdef void** memory = <void**> malloc(size + sizeof(vec))
        if memory == NULL:
            raise MemoryError
        memory[0] = self.latest
        self.latest = memory
        return <void*> ((<size_t> memory // sizeof(vec) + 1) * sizeof(vec))

    cdef vec* vectors(self, size_t count) except NULL:
        return <vec*> self.take(count * sizeof(vec))

    def __dealloc__(self):
        cdef void** memory
        while self.latest != NULL:
            memory, self.latest = self.latest, <void**> self.latest[0]
            free(memory)
