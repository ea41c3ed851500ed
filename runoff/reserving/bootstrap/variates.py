"""Random numbers for the compiled loops, written so that those loops vectorise.

A call to numpy's generator or to the C library's `log` handles one number at a time. So a number
here is a hash of its position in a stream (SplitMix64), and functions are series, good to 1e-13.
"""

import math

import numba
import numpy as np

_inlined = numba.njit(
    error_model="numpy",
    fastmath={"contract"},
    forceinline=True,
    no_cpython_wrapper=True,
    no_cfunc_wrapper=True,
)

_REJECTED = -1.0
_STRIDE = np.uint64(0x9E3779B97F4A7C15)
_MIXERS = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)
_MANTISSA_BITS, _EXPONENT_BIAS = 52, 1023
_ROOT_OF_HALF = np.float64(math.sqrt(0.5)).view(np.int64)
_LOG_TWO = math.log(2)
# Smaller powers are 0, as arithmetic near underflow is very slow.
_SMALLEST_LOG = -300.0

# Taylor's coefficients, highest first: of 2 artanh(x) / x and sin(x) / x in x², and of exp(x).
_ARTANH = tuple(2 / (2 * n + 1) for n in reversed(range(9)))
_SINE = tuple((-1) ** n / math.factorial(2 * n + 1) for n in reversed(range(9)))
_EXP = tuple(1 / math.factorial(n) for n in reversed(range(12)))


def stream_from(generator: np.random.Generator) -> np.uint64:
    return np.uint64(generator.bit_generator.random_raw())


@_inlined
def advanced(stream: np.uint64, positions: int) -> np.uint64:
    return stream + np.uint64(positions) * _STRIDE


@_inlined
def uniform(stream: np.uint64, position: int) -> float:
    """Strictly between 0 and 1."""
    bits = advanced(stream, position)
    bits = (bits ^ (bits >> np.uint64(30))) * _MIXERS[0]
    bits = (bits ^ (bits >> np.uint64(27))) * _MIXERS[1]
    bits = (bits ^ (bits >> np.uint64(31))) >> np.uint64(64 - _MANTISSA_BITS)
    return (float(np.int64(bits)) + 0.5) * 2.0**-_MANTISSA_BITS


@_inlined
def normal(stream: np.uint64, position: int) -> float:
    """By Box and Muller's method. Each takes two positions of the stream."""
    angle = math.pi * (uniform(stream, 2 * position) - 0.5)
    radius = math.sqrt(-2 * _log(uniform(stream, 2 * position + 1)))
    return radius * angle * _series(_SINE, angle * angle)


@_inlined
def gamma_attempt(shape: float, shock: float, chance: float) -> float:
    """Marsaglia and Tsang's gamma from a normal and a uniform; below 0 if it must be drawn again.

    A shape below 1 is raised by 1: multiply the result by a uniform to the power `1 / shape`.
    """
    centre = shape + (2 / 3 if shape < 1 else -1 / 3)
    root = 1 + shock / math.sqrt(9 * centre)
    cube = root * root * root
    bound = shock * shock / 2 + centre * (1 - cube + _log(cube))
    return _REJECTED if (cube <= 0) | (_log(chance) > bound) else centre * cube


@_inlined
def power(base: float, exponent: float) -> float:
    """For a base between 0 and 1, and an exponent above 0."""
    log = _log(base) * exponent
    twos = np.rint(max(log, _SMALLEST_LOG) * (1 / _LOG_TWO))
    scale = np.int64((np.int64(twos) + _EXPONENT_BIAS) << _MANTISSA_BITS).view(np.float64)
    return scale * _series(_EXP, log - twos * _LOG_TWO) if log > _SMALLEST_LOG else 0.0


@_inlined
def _log(value: float) -> float:
    bits = np.float64(value).view(np.int64)
    twos = (bits - _ROOT_OF_HALF) >> _MANTISSA_BITS
    near_one = np.int64(bits - (twos << _MANTISSA_BITS)).view(np.float64)
    ratio = (near_one - 1) / (near_one + 1)
    return twos * _LOG_TWO + ratio * _series(_ARTANH, ratio * ratio)


@_inlined
def _series(coefficients: np.ndarray, value: float) -> float:
    total = 0.0
    for position in range(len(coefficients)):
        total = total * value + coefficients[position]
    return total
