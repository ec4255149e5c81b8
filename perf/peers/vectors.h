// The machine's widest vectors, through GCC's vector extensions. What C has no operator for uses AVX-512 if it is there.
#pragma once
#include <stdint.h>

#ifdef __x86_64__
#include <immintrin.h>
#endif

#if defined __AVX512DQ__
#define LANES 8
#elif defined __AVX2__
#define LANES 4
#else
#define LANES 2
#endif

typedef double Reals __attribute__((vector_size(8 * LANES)));
typedef uint64_t Words __attribute__((vector_size(8 * LANES)));

static inline Reals splat(double value) { return value - (Reals){0}; }

#if LANES == 8

typedef __mmask8 Mask;

static inline Mask less(Reals a, Reals b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
static inline Mask equal(Reals a, Reals b) { return _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ); }
static inline int any(Mask mask) { return mask != 0; }
static inline Reals choose(Mask mask, Reals yes, Reals no) { return _mm512_mask_blend_pd(mask, no, yes); }

// Clamps to [-limit, limit]. Mode 2 takes the smaller magnitude, with the sign of the first.
static inline Reals clamp(Reals value, double limit) { return _mm512_range_pd(value, splat(limit), 2); }

static inline Reals square_root(Reals value) { return _mm512_sqrt_pd(value); }

// The whole product of the low 32 bits of each word.
static inline Words widening_product(Words a, uint32_t b) { return (Words)_mm512_mul_epu32((__m512i)a, _mm512_set1_epi64(b)); }

#else

typedef Words Mask;

static inline Mask less(Reals a, Reals b) { return (Mask)(a < b); }
static inline Mask equal(Reals a, Reals b) { return (Mask)(a == b); }

static inline int any(Mask mask) {
    uint64_t all = 0;
    for (int lane = 0; lane < LANES; ++lane) all |= mask[lane];
    return all != 0;
}

static inline Reals choose(Mask mask, Reals yes, Reals no) { return (Reals)((mask & (Words)yes) | (~mask & (Words)no)); }

static inline Reals clamp(Reals value, double limit) {
    Reals capped = choose(less(value, splat(limit)), value, splat(limit));
    return choose(less(capped, splat(-limit)), splat(-limit), capped);
}

static inline Reals square_root(Reals value) {
#if LANES == 4
    return _mm256_sqrt_pd(value);
#else
    return (Reals){__builtin_sqrt(value[0]), __builtin_sqrt(value[1])};
#endif
}

static inline Words widening_product(Words a, uint32_t b) {
#if LANES == 4
    return (Words)_mm256_mul_epu32((__m256i)a, _mm256_set1_epi64x(b));
#else
    return (a & UINT32_MAX) * b;
#endif
}

#endif
