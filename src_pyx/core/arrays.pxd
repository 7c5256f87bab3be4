cdef const double* readable(object array, Py_ssize_t size) except? NULL
cdef double* writable(object array, Py_ssize_t size) except? NULL
cdef unsigned char* flags(object array, Py_ssize_t size) except? NULL
cdef object aligned_zeros(Py_ssize_t size)
