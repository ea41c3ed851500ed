"""Normals and gammas by the million, from loops that vectorise.

numpy's generator and the C library's `log` handle one number at a time. Here a number is a hash of
its position in a stream (SplitMix64), and functions are series in single precision, which is twice
as fast as double. No operation is fused, so every processor rounds them alike.
"""

import math

import numba
import numpy as np
from numpy.typing import NDArray

from runoff.arrays import FloatArray
from runoff.compiled import compiled, inlined

_Singles = NDArray[np.float32]
_Words = NDArray[np.int32]
_single = np.float32

_STRIDE = np.uint64(0x9E3779B97F4A7C15)
_MIXERS = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)
_ONE, _HALF, _THIRD, _LOG_TWO = map(_single, (1, 1 / 2, 1 / 3, math.log(2)))
_ROOT_OF_HALF = _single(math.sqrt(0.5)).view(np.int32)
_REJECTED = -_ONE
# Smaller powers are 0, as arithmetic near underflow is very slow.
_SMALLEST_LOG = -300.0
# Shapes are held within these where single precision would lose them.
_SHAPES = 1e-30, 1e30
# What a mean of 0 draws and leaves unused: one that is never rejected.
_SHAPE_OF_NIL = 1e6
# Under this shape a gamma may be 0.
_LEAST_SAFE_SHAPE = 0.1
_SMALL_STEP = _single(1 / 8)

# Taylor's coefficients, highest first: of 2 artanh(x) / x, sin(x) / x and cos(x) in x², of exp(x),
# and of log(1 + x) from its fourth term, over x⁴.
_ARTANH = tuple(_single(2 / (2 * n + 1)) for n in reversed(range(5)))
_SINE = tuple(_single((-1) ** n / math.factorial(2 * n + 1)) for n in reversed(range(6)))
_COSINE = tuple(_single((-1) ** n / math.factorial(2 * n)) for n in reversed(range(7)))
_EXP = tuple(1 / math.factorial(n) for n in reversed(range(8)))
_LOG_REST = tuple(_single((-1) ** (n + 1) / n) for n in reversed(range(4, 10)))


def stream_from(generator: np.random.Generator) -> np.uint64:
    return np.uint64(generator.bit_generator.random_raw())


def normals(generator: np.random.Generator, rows: int, draws: int) -> FloatArray:
    values = np.empty((rows, draws))
    _fill_normals(stream_from(generator), values)
    return values


def gammas(generator: np.random.Generator, means: FloatArray, scales: FloatArray) -> FloatArray:
    """`means`, rows by draws, made gammas in place. Each row has its scale; 0 leaves it alone."""
    draw_gammas(stream_from(generator), means, scales)
    return means


def gammas_around(
    generator: np.random.Generator, means: FloatArray, scales: FloatArray, draws: int
) -> FloatArray:
    """As `gammas`, where all the draws of a row have one mean."""
    values = np.empty((len(means), draws))
    values[:] = means[:, None]
    return gammas(generator, values, scales)


def betas(generator: np.random.Generator, first: float, second: float, draws: int) -> FloatArray:
    if max(first, second) < _LEAST_SAFE_SHAPE:
        return generator.beta(first, second, draws)
    part, rest = gammas_around(generator, np.array([first, second]), np.ones(2), draws)
    return part / (part + rest)


@inlined
def advanced(stream: np.uint64, positions: int) -> np.uint64:
    return stream + np.uint64(positions) * _STRIDE


@inlined
def bits_at(stream: np.uint64, position: int) -> np.uint64:
    bits = advanced(stream, position)
    bits = (bits ^ (bits >> np.uint64(30))) * _MIXERS[0]
    bits = (bits ^ (bits >> np.uint64(27))) * _MIXERS[1]
    return bits ^ (bits >> np.uint64(31))


@compiled
def _fill_normals(stream: np.uint64, values: FloatArray) -> None:
    draws = values.shape[1]
    pairs = (draws + 1) // 2
    positions, words = np.arange(pairs).astype(np.int32), np.empty(2 * pairs, np.int32)
    singles = np.empty(2 * pairs, np.float32)
    for row in range(len(values)):
        _fill_words(advanced(stream, row * pairs), positions, pairs, words)
        _normals(words, pairs, singles)
        for draw in range(draws):
            values[row, draw] = singles[draw]


@compiled
def draw_gammas(stream: np.uint64, means: FloatArray, scales: FloatArray) -> None:
    """A draw keeps its positions in the stream, so that no other draw's mean can change it.

    A shape below 1 is raised by 1, and its gamma lowered by a uniform to the power `1 / shape`.
    """
    draws = means.shape[1]
    pairs = (draws + 1) // 2
    everyone, waiting = np.arange(draws).astype(np.int32), np.empty(draws, np.int32)
    words, singles = np.empty(2 * draws, np.int32), np.ones((5, 2 * draws), np.float32)
    shapes, steps, spare = singles[0], singles[1], singles[2]
    waiting_shapes, retried = singles[3], singles[4]
    for row in range(len(means)):
        scale, amounts = scales[row], means[row]
        positive = small = 0
        for draw in range(draws if scale else 0):
            shape = amounts[draw] * (1 / scale)
            shapes[draw] = min(max(shape, _SHAPES[0]), _SHAPES[1]) if shape > 0 else _SHAPE_OF_NIL
            positive += shape > 0
            small += shapes[draw] < _ONE
        if not positive:
            continue
        own = bits_at(stream, row)
        _attempt(own, everyone, pairs, 2 * pairs, shapes, words, spare, steps)
        count = 0
        for draw in range(draws):
            waiting[np.uint64(count)] = draw
            count += steps[draw] == _REJECTED
        later = own
        while count:
            later, tried, count = advanced(later, 2 * draws), count, 0
            for slot in range(tried):
                waiting_shapes[slot] = shapes[np.uint32(waiting[slot])]
            _attempt(later, waiting, tried, tried, waiting_shapes, words, spare, retried)
            for slot in range(tried):
                steps[np.uint32(waiting[slot])] = retried[slot]
                waiting[np.uint64(count)] = waiting[slot]
                count += retried[slot] == _REJECTED
        for draw in range(draws):
            root, mean = 1.0 + steps[draw], amounts[draw]
            centre = mean + scale * (2 / 3 if shapes[draw] < _ONE else -1 / 3)
            amounts[draw] = centre * root * root * root if mean > 0 else mean
        if small:
            _fill_words(~own, everyone, pairs, words)
            for draw in range(draws):
                spare[draw] = _log(_uniform(words[draw])) / shapes[draw]
            for draw in range(draws):
                amounts[draw] *= _exp(spare[draw]) if shapes[draw] < _ONE else 1.0


@numba.njit(error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True)
def _attempt(
    stream: np.uint64,
    positions: _Words,
    pairs: int,
    count: int,
    shapes: _Singles,
    words: _Words,
    allowed: _Singles,
    steps: _Singles,
) -> None:
    """Marsaglia and Tsang's gamma is `centre (1 + step)³`: `count` steps, or else `_REJECTED`."""
    _fill_words(stream, positions, pairs, words)
    _normals(words, pairs, steps)
    _fill_words(advanced(stream, len(positions)), positions, pairs, words)
    # The processor overlaps the turns of several short loops better than those of a long one.
    far = 0
    for slot in range(count):
        centre = shapes[slot] + (_ONE - _THIRD if shapes[slot] < _ONE else -_THIRD)
        inverse = _THIRD / math.sqrt(centre)
        steps[slot] *= inverse
        allowed[slot] = _single(3) * inverse * inverse
        far += abs(steps[slot]) >= _SMALL_STEP
    for slot in range(count):
        allowed[slot] *= _log(_uniform(words[slot]))
    # Their bound, as a series where the step is so small that its terms would cancel.
    for slot in range(count if far else 0):
        step = steps[slot]
        bound = _log(_ONE + step) - step + step * step * (_HALF - step * _THIRD)
        is_rejected = (step <= _REJECTED) | ((abs(step) >= _SMALL_STEP) & (allowed[slot] > bound))
        steps[slot] = _REJECTED if is_rejected else step
    for slot in range(count):
        step = steps[slot]
        bound = (step * step) * (step * step) * _series(_LOG_REST, step)
        steps[slot] = _REJECTED if (abs(step) < _SMALL_STEP) & (allowed[slot] > bound) else step


@inlined
def _fill_words(stream: np.uint64, positions: _Words, pairs: int, words: _Words) -> None:
    """Each position gives two words of 31 bits, which lie `pairs` apart."""
    high, low = words[:pairs], words[pairs:]
    for slot in range(pairs):
        bits = bits_at(stream, positions[slot])
        high[slot], low[slot] = bits >> np.uint64(33), bits & np.uint64(2**31 - 1)


@inlined
def _normals(words: _Words, pairs: int, out: _Singles) -> None:
    """By Box and Muller's method, from half the angle."""
    angles, radii, sines, cosines = words[:pairs], words[pairs:], out[:pairs], out[pairs:]
    for slot in range(pairs):
        sines[slot] = math.sqrt(_single(-8) * _log(_uniform(radii[slot])))
    for slot in range(pairs):
        half, diameter = _single(math.pi) * (_uniform(angles[slot]) - _HALF), sines[slot]
        sine, cosine = half * _series(_SINE, half * half), _series(_COSINE, half * half)
        sines[slot], cosines[slot] = diameter * sine * cosine, diameter * (_HALF - sine * sine)


@inlined
def _uniform(word: np.int32) -> np.float32:
    """From 31 bits. It is above 0, but may round to 1."""
    return (_single(word) + _HALF) * _single(2.0**-31)


@inlined
def _log(value: np.float32) -> np.float32:
    bits = _single(value).view(np.int32)
    twos = np.int32(np.int32(bits - _ROOT_OF_HALF) >> 23)
    near_one = np.int32(bits - (twos << 23)).view(np.float32)
    ratio = (near_one - _ONE) / (near_one + _ONE)
    return _single(twos) * _LOG_TWO + ratio * _series(_ARTANH, ratio * ratio)


@inlined
def _exp(log: float) -> float:
    """Up to 1. It is a double, for the sake of its range."""
    twos = np.rint(max(log, _SMALLEST_LOG) * (1 / math.log(2)))
    scale = np.int64((np.int64(twos) + 1023) << 52).view(np.float64)
    return scale * _series(_EXP, log - twos * math.log(2)) if log > _SMALLEST_LOG else 0.0


@inlined
def _series(coefficients: tuple[np.float32, ...], value: np.float32) -> np.float32:
    total = coefficients[0]
    for position in range(1, len(coefficients)):
        total = total * value + coefficients[position]
    return total
