"""What this processor and this build can do."""

cdef extern from * nogil:
    """
    #if defined(__x86_64__) && defined(__GNUC__)
    #define eno_has_avx2() __builtin_cpu_supports("avx2")
    #define eno_has_avx512() \
        (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") && \
         __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw"))
    #else
    #define eno_has_avx2() 0
    #define eno_has_avx512() 0
    #endif

    #ifdef _OPENMP
    #include <omp.h>
    #define ENO_OPENMP 1
    #else
    #define ENO_OPENMP 0
    #define omp_get_max_threads() 1
    #endif
    """
    bint eno_has_avx2()
    bint eno_has_avx512()
    bint ENO_OPENMP
    int omp_get_max_threads()


def instruction_sets():
    """The instruction sets that this processor runs, slowest first."""
    return ["baseline"] + ["avx2"] * (eno_has_avx2() != 0) + ["avx512"] * (eno_has_avx512() != 0)


def has_openmp():
    return ENO_OPENMP


def max_threads():
    """OpenMP's present limit, which follows OMP_NUM_THREADS and threadpoolctl."""
    return omp_get_max_threads()
