// Our random numbers, four vectors at a time.
#pragma once
#include "vectors.h"

typedef struct {
    Reals vectors[4];
} Draws;

// Doubles from 2^20 up are 2^-32 apart, so a word that is made the low bits of one becomes its fraction.
static inline Reals to_fraction(Words word) {
    const Reals base = splat(1 << 20);
    return (Reals)((word & UINT32_MAX) | (Words)base) - base;
}

// Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011) with the key 0 and our counters, in which variables start at 1.
// Only the low half of each word matters.
static inline Draws uniform(uint64_t block, uint64_t variable, uint64_t draw, uint64_t generation) {
    const Words zero = {0};
    Words w0 = zero + block * LANES, w1 = zero + variable + 1, w2 = zero + draw, w3 = zero + generation;
    for (int lane = 0; lane < LANES; ++lane) w0[lane] += lane;
#pragma GCC unroll 10
    for (uint32_t round = 0; round < 10; ++round) {
        Words first = widening_product(w0, 0xD2511F53), second = widening_product(w2, 0xCD9E8D57);
        w0 = (second >> 32) ^ w1 ^ (round * 0x9E3779B9u);
        w1 = second;
        w2 = (first >> 32) ^ w3 ^ (round * 0xBB67AE85u);
        w3 = first;
    }
    return (Draws){{to_fraction(w0), to_fraction(w1), to_fraction(w2), to_fraction(w3)}};
}
