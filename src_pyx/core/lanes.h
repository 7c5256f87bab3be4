/* One register of doubles, and the few operations on it that C has no operator for.
 *
 * Every variant gives the same bits, for NaN and signed zeros too. ENO_WIDTH may be set to 1, which
 * is plain C and suits any compiler, or to a width that the processor lacks, which is slow.
 */
#ifndef ENO_LANES_H
#define ENO_LANES_H

#include <math.h>
#include <stdint.h>
#include <string.h>

#ifndef ENO_WIDTH
#if !defined(__GNUC__)
#define ENO_WIDTH 1
#elif defined(__AVX512F__)
#define ENO_WIDTH 8
#elif defined(__AVX2__)
#define ENO_WIDTH 4
#else
#define ENO_WIDTH 2
#endif
#endif

#ifdef __GNUC__
#define ENO_INLINE static inline __attribute__((always_inline))
#define eno_rarely(condition) __builtin_expect(!!(condition), 0)
#define eno_prefetch __builtin_prefetch
#else
#define ENO_INLINE static inline
#define eno_rarely(condition) (condition)
#define eno_prefetch(p) ((void)0)
#endif

/* Left to itself, a compiler keeps a pointer for each row of each cell of a stencil, and runs out of
 * registers. It cannot see through this, so it adds the rows' offsets to one pointer a cell. */
ENO_INLINE double *eno_opaque(const double *p) {
#if ENO_WIDTH > 1
    __asm__("" : "+r"(p));
#endif
    return (double *)p;
}

/* All of a double's exponent but its last bit, so that the complement is never infinite. */
#define ENO_EXPONENT 0x7FE0000000000000LL

#if ENO_WIDTH == 1

typedef double eno_lanes;
typedef int eno_mask;
#define eno_load(p) (*(p))
#define eno_store(p, a) ((void)(*(p) = (a)))
#define eno_spread(a) ((double)(a))
#define eno_magnitude fabs
#define eno_root sqrt
#define eno_less(a, b) ((a) < (b))
#define eno_equal(a, b) ((a) == (b))
#define eno_opposite(m) (!(m))
#define eno_some(m) (m)
#define eno_signs_differ(a, b) (!signbit(a) != !signbit(b))
#define eno_marked(marks, bits) ((*(marks) & (bits)) != 0)
ENO_INLINE double eno_pick(int m, double a, double b) { return m ? a : b; }
ENO_INLINE double eno_inverse_scale(double a) {
    int64_t bits;
    memcpy(&bits, &a, 8);
    bits = ~bits & ENO_EXPONENT;
    memcpy(&a, &bits, 8);
    return a;
}

#else /* the vector extensions of GCC and Clang */

typedef double eno_lanes __attribute__((vector_size(8 * ENO_WIDTH)));
typedef long long eno_bits __attribute__((vector_size(8 * ENO_WIDTH)));
typedef double eno_unaligned __attribute__((vector_size(8 * ENO_WIDTH), aligned(8)));
ENO_INLINE eno_lanes eno_load(const double *p) { return *(const eno_unaligned *)p; }
ENO_INLINE void eno_store(double *p, eno_lanes a) { *(eno_unaligned *)p = a; }
ENO_INLINE eno_lanes eno_spread(double a) { return a - (eno_lanes){0}; }
ENO_INLINE eno_lanes eno_magnitude(eno_lanes a) { return (eno_lanes)((eno_bits)a & INT64_MAX); }
ENO_INLINE eno_lanes eno_inverse_scale(eno_lanes a) {
    return (eno_lanes)(~(eno_bits)a & ENO_EXPONENT);
}

#if ENO_WIDTH == 8 && defined(__AVX512F__)

#include <immintrin.h>
typedef __mmask8 eno_mask;
#define eno_root _mm512_sqrt_pd
#define eno_maximum(a, b) _mm512_max_pd(b, a)
#define eno_minimum(a, b) _mm512_min_pd(b, a)
#define eno_less(a, b) _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ)
#define eno_equal(a, b) _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ)
#define eno_opposite(m) ((eno_mask)~(m))
#define eno_pick(m, a, b) _mm512_mask_blend_pd(m, b, a)
#define eno_some(m) ((eno_mask)(m) != 0)
#define eno_signs_differ(a, b) \
    _mm512_cmplt_epi64_mask((__m512i)((eno_bits)(a) ^ (eno_bits)(b)), _mm512_setzero_si512())
ENO_INLINE eno_mask eno_marked(const unsigned char *marks, int bits) {
    __m512i wide = _mm512_cvtepu8_epi64(_mm_loadl_epi64((const __m128i *)marks));
    return _mm512_test_epi64_mask(wide, _mm512_set1_epi64(bits));
}

#elif ENO_WIDTH == 4 && defined(__AVX2__)

#include <immintrin.h>
typedef eno_bits eno_mask;
#define eno_root _mm256_sqrt_pd
#define eno_maximum(a, b) _mm256_max_pd(b, a)
#define eno_minimum(a, b) _mm256_min_pd(b, a)
#define eno_less(a, b) ((eno_mask)_mm256_cmp_pd(a, b, _CMP_LT_OQ))
#define eno_equal(a, b) ((eno_mask)_mm256_cmp_pd(a, b, _CMP_EQ_OQ))
#define eno_opposite(m) (~(m))
#ifdef __clang__
#define eno_pick(m, a, b) _mm256_blendv_pd(b, a, (eno_lanes)(m))
#else /* GCC would put a needless comparison before the blend */
ENO_INLINE eno_lanes eno_pick(eno_mask m, eno_lanes a, eno_lanes b) {
    eno_lanes chosen;
    __asm__("vblendvpd %3, %2, %1, %0" : "=x"(chosen) : "x"(b), "xm"(a), "x"(m));
    return chosen;
}
#endif
#define eno_some(m) _mm256_movemask_pd((eno_lanes)(m))
#define eno_signs_differ(a, b) ((eno_bits)(a) ^ (eno_bits)(b)) /* a blend reads only the sign */
ENO_INLINE eno_mask eno_marked(const unsigned char *marks, int bits) {
    int four;
    memcpy(&four, marks, 4);
    return ((eno_bits)_mm256_cvtepu8_epi64(_mm_cvtsi32_si128(four)) & bits) > 0;
}

#else

typedef eno_bits eno_mask;
#define eno_less(a, b) ((eno_mask)((a) < (b)))
#define eno_equal(a, b) ((eno_mask)((a) == (b)))
#define eno_signs_differ(a, b) (((eno_bits)(a) ^ (eno_bits)(b)) >> 63)
#define eno_opposite(m) (~(m))
ENO_INLINE eno_lanes eno_pick(eno_mask m, eno_lanes a, eno_lanes b) {
    return (eno_lanes)((m & (eno_bits)a) | (~m & (eno_bits)b));
}
ENO_INLINE eno_mask eno_marked(const unsigned char *marks, int bits) {
    eno_mask m = {0};
    for (int k = 0; k < ENO_WIDTH; k++) m[k] = marks[k] & bits ? -1 : 0;
    return m;
}
#if ENO_WIDTH == 2 && defined(__SSE2__)
#include <emmintrin.h>
#define eno_root _mm_sqrt_pd
#define eno_maximum(a, b) _mm_max_pd(b, a)
#define eno_minimum(a, b) _mm_min_pd(b, a)
#define eno_some(m) _mm_movemask_pd((eno_lanes)(m))
#else
ENO_INLINE eno_lanes eno_root(eno_lanes a) {
    for (int k = 0; k < ENO_WIDTH; k++) a[k] = sqrt(a[k]);
    return a;
}
ENO_INLINE int eno_some(eno_mask m) {
    long long any = 0;
    for (int k = 0; k < ENO_WIDTH; k++) any |= m[k];
    return any != 0;
}
#endif

#endif
#endif

#ifndef eno_maximum
ENO_INLINE eno_lanes eno_maximum(eno_lanes a, eno_lanes b) { return eno_pick(eno_less(a, b), b, a); }
ENO_INLINE eno_lanes eno_minimum(eno_lanes a, eno_lanes b) { return eno_pick(eno_less(b, a), b, a); }
#endif

#endif
