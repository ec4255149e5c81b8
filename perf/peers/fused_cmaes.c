// A whole run of active CMA-ES in C, with the draws, the samples and the fitness fused while a block is in the cache.
//
// Usage: fused_cmaes POPULATION GENERATIONS. It prints evaluations a second in the fastest run, and the best fitness in the
// first generation and in the whole run.
//
// The objective is Rastrigin's function of 20 variables, and samples are clipped to its box. The strategy is that of N. Hansen,
// "The CMA Evolution Strategy: A Tutorial" (2016), with negative weights, for large populations. A is the Cholesky factor of C.
// Only the normal numbers z of a sample are kept, since the weighted sum of y y' is A (the weighted sum of z z') A'.
#include <string.h>

#include "philox.h"
#include "timing.h"
#include "vectors.h"

#define UNROLLED _Pragma("GCC unroll 16")

// Eight sums at once hide the latency of a multiply-add.
enum { VARIABLES = 20, VECTORS = 8, BLOCK = VECTORS * LANES };

static const double bound = 5.12, first_mean = 2, first_sigma = 2;

typedef struct {
    Reals normals[VARIABLES][VECTORS];
} Block;

typedef struct {
    uint32_t key, index;
} Entry;

typedef double Matrix[VARIABLES][VARIABLES];

static struct {
    double parents, step, damping, path, rank_one, rank_many, weight_sum;
} rates;

// The matrices hold their lower triangles.
static struct {
    double sigma, mean[VARIABLES], step_path[VARIABLES], covariance_path[VARIABLES];
    Matrix covariance, root;
} state;

static long population, generations, blocks;
static Block *samples;
static double *fitness, *squared_lengths, *weights, *rank_weights, first_best, best;
static Entry *entries, *spare_entries;

// The even and the odd terms are summed apart, which halves the chain of multiply-adds that wait for each other.
static inline Reals polynomial(Reals x, const double *coefficients, int count) {
    Reals square = x * x, sums[2];
    UNROLLED for (int k = count - 1; k >= 0; --k) {
        sums[k % 2] = k + 2 < count ? sums[k % 2] * square + coefficients[k] : splat(coefficients[k]);
    }
    return sums[0] + x * sums[1];
}

// An angle within a quarter turn of 0, and the sign bit that the half turns taken off it give its sine and cosine.
typedef struct {
    Reals radians;
    Words sign;
} Angle;

// Adding 1.5 × 2^52 rounds to a whole number, and leaves its parity in the lowest bit.
static inline Angle from_turns(Reals turns) {
    Reals rounded = 2 * turns + 0x1.8p52;
    return (Angle){M_PI * (2 * turns - (rounded - 0x1.8p52)), (Words)rounded << 63};
}

// Taylor's series, as far as they matter to a double.
static inline Reals cosine(Angle angle) {
    static const double series[] = {1, -1 / 2.0, 1 / 24.0, -1 / 720.0, 1 / 40320.0, -1 / 3628800.0, 1 / 479001600.0,
                                    -1 / 87178291200.0, 1 / 20922789888000.0, -1 / 6402373705728000.0, 1 / 2432902008176640000.0};
    return (Reals)((Words)polynomial(angle.radians * angle.radians, series, 11) ^ angle.sign);
}

static inline Reals sine(Angle angle) {
    static const double series[] = {1, -1 / 6.0, 1 / 120.0, -1 / 5040.0, 1 / 362880.0, -1 / 39916800.0, 1 / 6227020800.0,
                                    -1 / 1307674368000.0, 1 / 355687428096000.0, -1 / 121645100408832000.0};
    return (Reals)((Words)(angle.radians * polynomial(angle.radians * angle.radians, series, 10)) ^ angle.sign);
}

// With x = 2^e m and m within a factor √2 of 1, ln x = e ln 2 + 2 artanh((m − 1) / (m + 1)).
static inline Reals logarithm(Reals x) {
    static const double series[] = {2, 2 / 3.0, 2 / 5.0, 2 / 7.0, 2 / 9.0, 2 / 11.0, 2 / 13.0, 2 / 15.0, 2 / 17.0, 2 / 19.0};
    Words biased_exponent = (Words)(x * M_SQRT2) >> 52;
    Reals mantissa = (Reals)((Words)x - ((biased_exponent - 1023) << 52));
    Reals exponent = (Reals)(biased_exponent | (Words)splat(0x1p52)) - (0x1p52 + 1023);
    Reals ratio = (mantissa - 1) / (mantissa + 1);
    return exponent * M_LN2 + ratio * polynomial(ratio * ratio, series, 10);
}

// By Box and Muller's method. Short loops let the processor overlap the long chains of several vectors.
static inline void draw_normals(long index, long generation) {
    Reals lengths[VECTORS] = {0};
    for (int j = 0; j < VARIABLES; j += 2) {
        Reals *first = samples[index].normals[j], *second = samples[index].normals[j + 1], squares[VECTORS], turns[VECTORS];
        UNROLLED for (int half = 0; half < 2; ++half) {
            Draws u = uniform(2 * index + half, j, 0, generation), w = uniform(2 * index + half, j, 1, generation);
            UNROLLED for (int v = 0; v < 4; ++v) {
                squares[4 * half + v] = 1 - u.vectors[v];
                turns[4 * half + v] = w.vectors[v];
            }
        }
        for (int v = 0; v < VECTORS; ++v) {
            squares[v] = -2 * logarithm(squares[v]);
            lengths[v] += squares[v];
        }
        for (int v = 0; v < VECTORS; ++v) {
            Reals radius = square_root(squares[v]);
            Angle angle = from_turns(turns[v]);
            first[v] = radius * cosine(angle);
            second[v] = radius * sine(angle);
        }
    }
    memcpy(squared_lengths + index * BLOCK, lengths, sizeof lengths);
}

static inline void score(long index) {
    Reals points[VARIABLES][VECTORS], sums[VECTORS] = {0};
    for (int j = 0; j < VARIABLES; ++j) {
        Reals steps[VECTORS] = {0};
        for (int k = 0; k <= j; ++k) {
            UNROLLED for (int v = 0; v < VECTORS; ++v) steps[v] += state.root[j][k] * samples[index].normals[k][v];
        }
        UNROLLED for (int v = 0; v < VECTORS; ++v) points[j][v] = clamp(state.mean[j] + state.sigma * steps[v], bound);
    }
    for (int j = 0; j < VARIABLES; ++j) {
        for (int v = 0; v < VECTORS; ++v) sums[v] += points[j][v] * points[j][v] + (10 - 10 * cosine(from_turns(points[j][v])));
    }
    memcpy(fitness + index * BLOCK, sums, sizeof sums);
}

// The fitness is never negative, so its bits sort as it does.
static inline uint64_t fitness_bits(long i) {
    uint64_t bits;
    memcpy(&bits, &fitness[i], sizeof bits);
    return bits;
}

// A radix sort on the leading bits of the range of the fitness leaves next to nothing for an insertion sort to do.
static const Entry *rank(void) {
    enum { DIGITS = 2, DIGIT_BITS = 11, BUCKETS = 1 << DIGIT_BITS };
    uint64_t least = UINT64_MAX, most = 0;
    for (long i = 0; i < population; ++i) {
        least = fitness_bits(i) < least ? fitness_bits(i) : least;
        most = fitness_bits(i) > most ? fitness_bits(i) : most;
    }

    int excess_bits = 64 - __builtin_clzll((most - least) | 1) - DIGITS * DIGIT_BITS;
    uint32_t places[DIGITS][BUCKETS] = {0};
    Entry *from = entries, *to = spare_entries;
    for (long i = 0; i < population; ++i) {
        uint32_t key = (fitness_bits(i) - least) >> (excess_bits > 0 ? excess_bits : 0);
        from[i] = (Entry){key, i};
        for (int digit = 0; digit < DIGITS; ++digit) ++places[digit][(key >> digit * DIGIT_BITS) % BUCKETS];
    }

    for (int digit = 0; digit < DIGITS; ++digit) {
        for (uint32_t bucket = 0, total = 0; bucket < BUCKETS; ++bucket) {
            total += places[digit][bucket];
            places[digit][bucket] = total - places[digit][bucket];
        }
        for (long i = 0; i < population; ++i) to[places[digit][(from[i].key >> digit * DIGIT_BITS) % BUCKETS]++] = from[i];
        Entry *sorted = to;
        to = from;
        from = sorted;
    }

    for (long i = 1; i < population; ++i) {
        Entry entry = from[i];
        long at = i;
        for (; at > 0 && from[at - 1].key == entry.key && fitness[from[at - 1].index] > fitness[entry.index]; --at) {
            from[at] = from[at - 1];
        }
        from[at] = entry;
    }
    return from;
}

static double add_lanes(Reals value) {
    double sum = 0;
    for (int lane = 0; lane < LANES; ++lane) sum += value[lane];
    return sum;
}

// Adds to two rows of the lower triangle, in tiles of eight sums that stay in registers.
static inline void add_products(Reals products[2][VARIABLES], const Block *block, int j, const Reals *weight) {
    Reals weighted[2][VECTORS];
    for (int row = 0; row < 2; ++row) {
        UNROLLED for (int v = 0; v < VECTORS; ++v) weighted[row][v] = weight[v] * block->normals[j + row][v];
    }
    for (int k = 0; k <= j; k += 4) {
        Reals tile[8];
        UNROLLED for (int t = 0; t < 8; ++t) tile[t] = products[t % 2][k + t / 2];
        _Pragma("GCC unroll 1") for (int v = 0; v < VECTORS; ++v) {
            UNROLLED for (int t = 0; t < 8; ++t) tile[t] += weighted[t % 2][v] * block->normals[k + t / 2][v];
        }
        UNROLLED for (int t = 0; t < 8; ++t) products[t % 2][k + t / 2] = tile[t];
    }
}

// The sum of z with the positive weights, and of z z' with all. A negative weight is scaled to keep C positive definite.
static void sum_moments(double *mean_normal, Matrix moments) {
    Reals sums[VARIABLES] = {0}, products[VARIABLES][VARIABLES] = {0};
    for (long index = 0; index < blocks; ++index) {
        const Reals *weight = (Reals *)weights + index * VECTORS, *lengths = (Reals *)squared_lengths + index * VECTORS;
        Reals positive[VECTORS], scaled[VECTORS];
        for (int v = 0; v < VECTORS; ++v) {
            Mask is_negative = less(weight[v], splat(0));
            positive[v] = choose(is_negative, splat(0), weight[v]);
            scaled[v] = choose(is_negative, weight[v] * (double)VARIABLES / lengths[v], weight[v]);
        }
        for (int j = 0; j < VARIABLES; ++j) {
            UNROLLED for (int v = 0; v < VECTORS; ++v) sums[j] += positive[v] * samples[index].normals[j][v];
        }
        for (int j = 0; j < VARIABLES; j += 2) add_products(products + j, &samples[index], j, scaled);
    }

    for (int j = 0; j < VARIABLES; ++j) {
        mean_normal[j] = add_lanes(sums[j]);
        for (int k = 0; k <= j; ++k) moments[j][k] = moments[k][j] = add_lanes(products[j][k]);
    }
}

static double dot(const double *a, const double *b, int count) {
    double sum = 0;
    for (int k = 0; k < count; ++k) sum += a[k] * b[k];
    return sum;
}

static void factorise(void) {
    for (int j = 0; j < VARIABLES; ++j) {
        for (int k = 0; k <= j; ++k) {
            double rest = state.covariance[j][k] - dot(state.root[j], state.root[k], k);
            state.root[j][k] = k == j ? sqrt(rest) : rest / state.root[k][k];
        }
    }
}

static void adapt(void) {
    double mean_normal[VARIABLES];
    Matrix moments;
    sum_moments(mean_normal, moments);

    double step_gain = sqrt(rates.step * (2 - rates.step) * rates.parents);
    double path_gain = sqrt(rates.path * (2 - rates.path) * rates.parents);
    double kept = 1 - rates.rank_one - rates.rank_many * rates.weight_sum, *path = state.covariance_path;
    for (int j = 0; j < VARIABLES; ++j) {
        double shift = dot(state.root[j], mean_normal, j + 1), root_moments[VARIABLES];
        state.mean[j] += state.sigma * shift;
        state.step_path[j] = (1 - rates.step) * state.step_path[j] + step_gain * mean_normal[j];
        path[j] = (1 - rates.path) * path[j] + path_gain * shift;
        for (int k = 0; k <= j; ++k) {
            root_moments[k] = dot(state.root[j], moments[k], j + 1);
            state.covariance[j][k] = kept * state.covariance[j][k] + rates.rank_one * path[j] * path[k]
                                     + rates.rank_many * dot(root_moments, state.root[k], k + 1);
        }
    }

    double length = sqrt(dot(state.step_path, state.step_path, VARIABLES) / VARIABLES) / (1 - 0.25 / VARIABLES);
    state.sigma *= exp(fmin(1, rates.step / rates.damping * (length - 1)));
}

static void choose_rates(void) {
    double positive = 0, negative = 0, squares = 0, n = VARIABLES;
    for (long r = 0; r < population; ++r) {
        rank_weights[r] = log((population + 1) / 2.0 / (r + 1));
        positive += fmax(rank_weights[r], 0);
        negative -= fmin(rank_weights[r], 0);
        squares += pow(fmax(rank_weights[r], 0), 2);
    }

    double mu = rates.parents = positive * positive / squares;
    rates.step = (mu + 2) / (n + mu + 5);
    rates.damping = 1 + 2 * fmax(0, sqrt((mu - 1) / (n + 1)) - 1) + rates.step;
    rates.path = (4 + mu / n) / (n + 4 + 2 * mu / n);
    rates.rank_one = 2 / (pow(n + 1.3, 2) + mu);
    rates.rank_many = fmin(1 - rates.rank_one, 2 * (mu - 2 + 1 / mu) / (pow(n + 2, 2) + mu));

    double definite_limit = (1 - rates.rank_one - rates.rank_many) / (n * rates.rank_many);
    double negative_sum = fmin(1 + rates.rank_one / rates.rank_many, definite_limit);
    rates.weight_sum = 1 - negative_sum;
    for (long r = 0; r < population; ++r) rank_weights[r] *= rank_weights[r] > 0 ? 1 / positive : negative_sum / negative;
}

static void run(void) {
    memset(&state, 0, sizeof state);
    state.sigma = first_sigma;
    for (int j = 0; j < VARIABLES; ++j) {
        state.mean[j] = first_mean;
        state.covariance[j][j] = 1;
    }

    for (long generation = 0; generation <= generations; ++generation) {
        factorise();
        for (long index = 0; index < blocks; ++index) {
            draw_normals(index, generation);
            score(index);
        }

        const Entry *ranked = rank();
        for (long r = 0; r < population; ++r) weights[ranked[r].index] = rank_weights[r];
        if (generation == 0) first_best = best = fitness[ranked[0].index];
        best = fmin(best, fitness[ranked[0].index]);
        adapt();
    }
}

int main(int count, char **arguments) {
    population = count == 3 ? atoi(arguments[1]) : 0;
    generations = count == 3 ? atoi(arguments[2]) : 0;
    if (population < 5 || generations < 1) {
        fputs("Usage: fused_cmaes POPULATION GENERATIONS, with a population of at least 5\n", stderr);
        return 2;
    }

    blocks = (population + BLOCK - 1) / BLOCK;
    long padded = blocks * BLOCK;
    samples = allocate(blocks * sizeof(Block));
    fitness = allocate(4 * padded * sizeof(double));
    squared_lengths = fitness + padded;
    weights = squared_lengths + padded;
    rank_weights = weights + padded;
    entries = allocate(2 * population * sizeof(Entry));
    spare_entries = entries + population;

    // The samples that pad the last block are never ranked, and so keep a weight of 0.
    memset(weights, 0, padded * sizeof(double));
    choose_rates();
    double seconds = fastest(run, 2);
    printf("%.6g %.17g %.17g\n", population * (generations + 1.0) / seconds, first_best, best);
}
