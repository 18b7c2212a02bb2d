"""The normal equations of a search's variables, from Gram matrices of the card's parameters."""

import numpy as np


def chain_rule(const double[:, :, ::1] grams, const double[:, ::1] weights,
               const Py_ssize_t[::1] columns):
    cdef Py_ssize_t size = len(columns), group, one, other, count
    if (weights.shape[0] != grams.shape[0] or weights.shape[1] != size
            or grams.shape[1] != grams.shape[2] or np.max(columns, initial=0) >= grams.shape[1]
            or np.min(columns, initial=0) < 0):
        raise ValueError("the weights and the columns do not match the Gram matrices")
    gradient_array, jtj_array = np.zeros(size), np.zeros((size, size))
    cdef double[::1] gradient = gradient_array, factors = np.empty(size)
    cdef double[:, ::1] jtj = jtj_array
    cdef Py_ssize_t[::1] used = np.empty(size, np.intp), sources = np.empty(size, np.intp)
    cdef const double* products
    cdef double* sums
    cdef double factor
    with nogil:
        for group in range(grams.shape[0]):
            count = 0
            for one in range(size):
                used[count], sources[count], factors[count] = one, columns[one], weights[group, one]
                count += weights[group, one] != 0
            for one in range(count):
                products, sums = &grams[group, sources[one], 0], &jtj[used[one], 0]
                factor = factors[one]
                gradient[used[one]] += factor * products[0]
                for other in range(one + 1):
                    sums[used[other]] += factor * factors[other] * products[sources[other]]
        for one in range(size):
            for other in range(one):
                jtj[other, one] = jtj[one, other]
    return gradient_array, jtj_array
