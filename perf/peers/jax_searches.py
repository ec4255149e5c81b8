"""PSO and CMA-ES in JAX on one core, in double precision, on Rastrigin's function of 20 variables.

Usage: jax_searches.py pso|cmaes POPULATION GENERATIONS. It prints evaluations a second in the fastest run, and the best
fitness in the first generation and in the whole run. Compiling is not timed.

A whole run is one compiled scan, over arrays with a row for each variable. On the CPU, jax.random and the sine and cosine of
doubles would take most of the time, so they give way to a hash and to polynomials, which XLA fuses and vectorises.
"""
import math
import os
import sys
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

VARIABLES, BOUND = 20, 5.12
COSINE_SERIES = [(-1) ** k / math.factorial(2 * k) for k in range(11)]
ARTANH_SERIES = [1 / (2 * k + 1) for k in range(10)]


class Best(NamedTuple):
    point: Array
    fitness: Array


class Swarm(NamedTuple):
    position: Array
    velocity: Array
    own_best: Array
    own_best_fitness: Array


class Strategy(NamedTuple):
    mean: Array
    sigma: Array
    covariance: Array
    step_path: Array
    covariance_path: Array


def polynomial(x: Array, coefficients: Sequence[float]) -> Array:
    total = jnp.full_like(x, coefficients[-1])
    for coefficient in reversed(coefficients[:-1]):
        total = total * x + coefficient
    return total


def cosine_of_turns(turns: Array) -> Array:
    distance = jnp.abs(turns - jnp.floor(turns + 0.5))
    angle = 2 * math.pi * jnp.minimum(distance, 0.5 - distance)
    return jnp.where(distance > 0.25, -1.0, 1.0) * polynomial(angle * angle, COSINE_SERIES)


def logarithm(x: Array) -> Array:
    """With x = 2^e m and m within a factor √2 of 1, ln x = e ln 2 + 2 artanh((m − 1) / (m + 1))."""
    exponent = ((x * math.sqrt(2)).view(jnp.int64) >> 52) - 1023
    mantissa = (x.view(jnp.int64) - (exponent << 52)).view(jnp.float64)
    ratio = (mantissa - 1) / (mantissa + 1)
    return exponent.astype(jnp.int32) * math.log(2) + 2 * ratio * polynomial(ratio * ratio, ARTANH_SERIES)


def uniform_pair(generation: Array, rows: int, columns: int) -> tuple[Array, Array]:
    """Two arrays in [0, 1) with 32 random bits each, as ours have, from SplitMix64 (Steele, Lea and Flood, 2014)."""
    counters = lax.iota(jnp.uint64, rows * columns).reshape(rows, columns) + generation.astype(jnp.uint64) * (rows * columns)
    bits = (counters + 1) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> 30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> 27)) * np.uint64(0x94D049BB133111EB)
    bits ^= bits >> 31

    # Doubles from 2^20 up are 2^-32 apart, so a word that is made the low bits of one becomes its fraction.
    base = np.float64(2**20)
    high, low = ((word | base.view(np.uint64)).view(jnp.float64) - base for word in (bits >> 32, bits & 0xFFFFFFFF))
    return high, low


def normals(generation: Array, population: int) -> Array:
    """By Box and Muller's method."""
    size, turns = uniform_pair(generation, VARIABLES // 2, population)
    radius = jnp.sqrt(-2 * logarithm(1 - size))
    return (radius * cosine_of_turns(turns - jnp.array([0, 0.25])[:, None, None])).reshape(VARIABLES, population)


def rastrigin(x: Array) -> Array:
    return jnp.ones(VARIABLES) @ (x * x + (10 - 10 * cosine_of_turns(x)))


def ranking(fitness: Array) -> Array:
    """XLA sorts one array of integers far faster than pairs, so the index takes the place of the lowest bits of the fitness."""
    index_mask = (1 << len(fitness).bit_length()) - 1
    keys = (fitness.view(jnp.int64) & ~index_mask) | jnp.arange(len(fitness))
    return lax.sort(keys, is_stable=False) & index_mask


def pso(seed: Array, population: int, generations: int) -> tuple[Array, Best]:
    """With the constants and the walls of our own `pso`."""
    speed_limit = 0.4 * BOUND

    def step(swarm: Swarm, generation: Array) -> tuple[Swarm, None]:
        leader = swarm.own_best[:, jnp.argmin(swarm.own_best_fitness), None]
        cognitive, social = uniform_pair(seed + generation, VARIABLES, population)
        pull = 2 * cognitive * (swarm.own_best - swarm.position) + 2 * social * (leader - swarm.position)
        velocity = jnp.clip((0.9 - 0.5 * generation / generations) * swarm.velocity + pull, -speed_limit, speed_limit)
        position = jnp.clip(swarm.position + velocity, -BOUND, BOUND)
        fitness = rastrigin(position)
        own_best = jnp.where(fitness < swarm.own_best_fitness, position, swarm.own_best)
        velocity = jnp.where(jnp.abs(position) < BOUND, velocity, 0)
        return Swarm(position, velocity, own_best, jnp.minimum(fitness, swarm.own_best_fitness)), None

    start = BOUND * (2 * uniform_pair(seed, VARIABLES, population)[0] - 1)
    first = Swarm(start, jnp.zeros_like(start), start, rastrigin(start))
    last, _ = lax.scan(step, first, jnp.arange(1, generations + 1))
    winner = jnp.argmin(last.own_best_fitness)
    return first.own_best_fitness.min(), Best(last.own_best[:, winner], last.own_best_fitness[winner])


def cmaes(seed: Array, population: int, generations: int) -> tuple[Array, Best]:
    """After N. Hansen, "The CMA Evolution Strategy: A Tutorial" (2016), with no negative weights and a Cholesky factor."""
    n, parents = VARIABLES, population // 2
    weights = np.log((population + 1) / 2 / np.arange(1, parents + 1))
    weights /= weights.sum()
    mu = 1 / float(weights @ weights)
    step_rate, path_rate = (mu + 2) / (n + mu + 5), (4 + mu / n) / (n + 4 + 2 * mu / n)
    damping = 1 + 2 * max(0, math.sqrt((mu - 1) / (n + 1)) - 1) + step_rate
    rank_one = 2 / ((n + 1.3) ** 2 + mu)
    rank_many = min(1 - rank_one, 2 * (mu - 2 + 1 / mu) / ((n + 2) ** 2 + mu))

    def step(old: Strategy, generation: Array) -> tuple[Strategy, Best]:
        root, z = jnp.linalg.cholesky(old.covariance), normals(seed + generation, population)
        x = jnp.clip(old.mean[:, None] + (old.sigma * root) @ z, -BOUND, BOUND)
        fitness = rastrigin(x)
        order = ranking(fitness)
        chosen = z.T.at[order[:parents]].get(mode="promise_in_bounds")
        mean_normal, moments = weights @ chosen, (chosen.T * weights) @ chosen
        shift = root @ mean_normal
        step_path = (1 - step_rate) * old.step_path + math.sqrt(step_rate * (2 - step_rate) * mu) * mean_normal
        path = (1 - path_rate) * old.covariance_path + math.sqrt(path_rate * (2 - path_rate) * mu) * shift
        learnt = rank_one * jnp.outer(path, path) + rank_many * root @ moments @ root.T
        covariance = (1 - rank_one - rank_many) * old.covariance + learnt
        length = jnp.sqrt(step_path @ step_path / n) / (1 - 0.25 / n)
        sigma = old.sigma * jnp.exp(jnp.minimum(1, step_rate / damping * (length - 1)))
        return Strategy(old.mean + old.sigma * shift, sigma, covariance, step_path, path), Best(x[:, order[0]], fitness[order[0]])

    first = Strategy(jnp.full(n, 2.0), jnp.array(2.0), jnp.eye(n), jnp.zeros(n), jnp.zeros(n))
    _, bests = lax.scan(step, first, jnp.arange(generations + 1))
    winner = jnp.argmin(bests.fitness)
    return bests.fitness[0], Best(bests.point[winner], bests.fitness[winner])


def fastest(work: Callable[[], object]) -> float:
    times: list[float] = []
    while len(times) < 2 or sum(times) < 1:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def main(name: str, population: int, generations: int) -> None:
    # XLA sizes its thread pools when it first computes, by the cores that the process may use.
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    jax.config.update("jax_platforms", "cpu")
    jax.config.update("jax_enable_x64", True)

    # The seed is an argument, so that the compiler cannot work out any of the run beforehand.
    search = jax.jit({"pso": pso, "cmaes": cmaes}[name], static_argnums=(1, 2))
    seed = jnp.array(0)
    first, best = search(seed, population, generations)
    point = np.asarray(best.point)
    np.testing.assert_allclose(best.fitness, np.sum(point**2 + 10 - 10 * np.cos(2 * np.pi * point)), atol=1e-11)
    if not best.fitness < first / 2:
        sys.exit(f"{name} did not descend: its best fitness went from {first} to {best.fitness}.")

    seconds = fastest(lambda: search(seed, population, generations)[1].fitness.block_until_ready())
    print(f"{population * (generations + 1) / seconds:.6g} {first:.17g} {best.fitness:.17g}")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["pso" | "cmaes" as name, count, steps] if count.isdecimal() and steps.isdecimal() and int(count) >= 5:
            main(name, int(count), int(steps))
        case _:
            sys.exit(__doc__)
