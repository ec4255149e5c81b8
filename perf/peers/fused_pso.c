// A whole PSO run in C, with the draws, the move and the fitness fused while a block of particles is in the cache.
//
// Usage: fused_pso POPULATION GENERATIONS. It prints evaluations a second in the fastest run, and the best fitness found.
//
// It is our `pso` with its default constants, seed 0 and the same random numbers, in the box [-1, 1], so the best fitness
// is ours but for rounding. The objective has the form of a squared error with 7 controls in 3 channels: the sum over
// channels c and rows i of (-0.1 + the sum over k >= i of x[3k + c] / (1 + k - i)^2)^2.
#include "philox.h"
#include "timing.h"
#include "vectors.h"

// One Philox counter gives four words, so a block is four vectors of particles.
enum { CONTROLS = 7, CHANNELS = 3, VARIABLES = CONTROLS * CHANNELS, VECTORS = 4, BLOCK = VECTORS * LANES };

static const double cognitive = 2, social = 2, first_inertia = 0.9, last_inertia = 0.4, speed_limit = 0.4;

typedef struct {
    Reals position[VARIABLES][VECTORS], velocity[VARIABLES][VECTORS], own_best[VARIABLES][VECTORS];
    Reals fitness[VECTORS], own_best_fitness[VECTORS];
} Block;

typedef struct {
    double position[VARIABLES], fitness;
} Best;

static long population, generations, blocks;
static double triangle[CONTROLS][CONTROLS];
static Block *swarm;
static Best best;

static void scatter(long index) {
    Block *block = &swarm[index];
    for (int j = 0; j < VARIABLES; ++j) {
        Draws u = uniform(index, j, 0, 0);
        for (int v = 0; v < VECTORS; ++v) {
            block->position[j][v] = 2 * u.vectors[v] - 1;
            block->own_best[j][v] = block->position[j][v];
            block->velocity[j][v] = splat(0);
        }
    }
    for (int v = 0; v < VECTORS; ++v) block->own_best_fitness[v] = splat(INFINITY);
}

// The particles' own bests take up the last generation's results here, which saves a pass through memory.
static inline void move(long index, long generation, const Best *leader) {
    Block *block = &swarm[index];
    double inertia = first_inertia + (last_inertia - first_inertia) * generation / generations;
    Mask improved[VECTORS];
    for (int v = 0; v < VECTORS; ++v) {
        improved[v] = less(block->fitness[v], block->own_best_fitness[v]);
        block->own_best_fitness[v] = choose(improved[v], block->fitness[v], block->own_best_fitness[v]);
    }

    for (int j = 0; j < VARIABLES; ++j) {
        Draws u1 = uniform(index, j, 0, generation), u2 = uniform(index, j, 1, generation);
        for (int v = 0; v < VECTORS; ++v) {
            Reals here = block->position[j][v];
            Reals own = choose(improved[v], here, block->own_best[j][v]);
            Reals velocity = inertia * block->velocity[j][v];
            velocity += cognitive * u1.vectors[v] * (own - here);
            velocity += social * u2.vectors[v] * (leader->position[j] - here);
            velocity = clamp(velocity, speed_limit);

            // A particle that meets a wall stops there.
            Reals unbounded = here + velocity;
            Reals bounded = clamp(unbounded, 1);
            block->own_best[j][v] = own;
            block->position[j][v] = bounded;
            block->velocity[j][v] = choose(equal(unbounded, bounded), velocity, splat(0));
        }
    }
}

static inline Reals squared_error(const Block *block, int v) {
    Reals total = splat(0);
    for (int channel = 0; channel < CHANNELS; ++channel) {
        Reals sum = splat(0);
#pragma GCC unroll 7
        for (int i = 0; i < CONTROLS; ++i) {
            Reals gap = splat(-0.1);
#pragma GCC unroll 7
            for (int k = i; k < CONTROLS; ++k) gap += triangle[i][k] * block->position[CHANNELS * k + channel][v];
            sum += gap * gap;
        }
        total += sum;
    }
    return total;
}

// As in our generator, the four words of a counter go to particles that are 8 apart.
static inline long particle(long counter, int word) { return counter / 8 * 32 + word * 8 + counter % 8; }

static inline void score(long index) {
    Block *block = &swarm[index];
    for (int v = 0; v < VECTORS; ++v) {
        block->fitness[v] = squared_error(block, v);
        if (!any(less(block->fitness[v], splat(best.fitness)))) continue;

        // Lanes past the population only pad the last 32.
        for (int lane = 0; lane < LANES && particle(index * LANES + lane, v) < population; ++lane) {
            if (block->fitness[v][lane] >= best.fitness) continue;
            best.fitness = block->fitness[v][lane];
            for (int j = 0; j < VARIABLES; ++j) best.position[j] = block->position[j][v][lane];
        }
    }
}

static void run(void) {
    best.fitness = INFINITY;
    for (long index = 0; index < blocks; ++index) {
        scatter(index);
        score(index);
    }
    for (long generation = 1; generation <= generations; ++generation) {
        Best leader = best;
        for (long index = 0; index < blocks; ++index) {
            move(index, generation, &leader);
            score(index);
        }
    }
}

int main(int count, char **arguments) {
    population = count == 3 ? atoi(arguments[1]) : 0;
    generations = count == 3 ? atoi(arguments[2]) : 0;
    if (population < 1 || generations < 1) {
        fputs("Usage: fused_pso POPULATION GENERATIONS\n", stderr);
        return 2;
    }

    for (int i = 0; i < CONTROLS; ++i) {
        for (int k = i; k < CONTROLS; ++k) triangle[i][k] = 1.0 / ((1 + k - i) * (1 + k - i));
    }
    blocks = (population + 31) / 32 * 32 / BLOCK;
    swarm = allocate(blocks * sizeof(Block));
    double seconds = fastest(run, 2);
    printf("%.6g %.17g\n", population * (generations + 1.0) / seconds, best.fitness);
}
