# Its functions are for Cython and C: see cython_api.pxd and include/eno.h.
