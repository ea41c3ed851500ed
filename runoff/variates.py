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
from runoff.compiled import compiled, inlined, repeated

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
_ABOVE_A_QUARTER = _single(0.26)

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
    return gammas(generator, repeated(means, draws), scales)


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
    everyone, waiting = np.arange(draws).astype(np.int32), np.empty(draws + 1, np.int32)
    words, singles = np.empty(2 * draws, np.int32), np.empty((5, 2 * draws), np.float32)
    shapes, steps, spare = singles[0], singles[1], singles[2]
    waiting_shapes, retried = singles[3], singles[4]
    doubts = np.zeros((draws + 7) // 8 * 8, np.uint8)
    for row in range(len(means)):
        scale, amounts = scales[row], means[row]
        positive = small = np.int32(0)
        for draw in range(draws if scale else 0):
            shape = amounts[draw] * (1 / scale)
            shapes[draw] = min(max(shape, _SHAPES[0]), _SHAPES[1]) if shape > 0 else _SHAPE_OF_NIL
            positive = np.int32(positive | (shape > 0))
            small = np.int32(small | (shapes[draw] < _ONE))
        if not positive:
            continue
        own = later = bits_at(stream, row)
        _propose(own, everyone, pairs, words, steps)
        for draw in range(draws):
            steps[draw], weight = _scaled(steps[draw], shapes[draw])
            doubts[draw] = _is_in_doubt(steps[draw], weight, words[draw])
        count = _marked(doubts, waiting)
        for slot in range(count):
            doubtful = np.uint32(waiting[slot])
            retried[slot], spare[slot] = steps[doubtful], _uniform(words[doubtful])
            waiting_shapes[slot] = shapes[doubtful]
        while count:
            _reject(count, waiting_shapes, spare, retried)
            later, tried, count = advanced(later, 2 * draws), count, 0
            for slot in range(tried):
                steps[np.uint32(waiting[slot])] = retried[slot]
                waiting[np.uint64(count)] = waiting[slot]
                waiting_shapes[np.uint64(count)] = waiting_shapes[slot]
                count += retried[slot] == _REJECTED
            _propose(later, waiting[:draws], count, words, retried)
            for slot in range(count):
                retried[slot] = _scaled(retried[slot], waiting_shapes[slot])[0]
                spare[slot] = _uniform(words[slot])
        for draw in range(draws):
            root, mean = 1.0 + steps[draw], amounts[draw]
            centre = mean + scale * (2 / 3 if shapes[draw] < _ONE else -1 / 3)
            amounts[draw] = centre * root * root * root if mean > 0 else mean
        if small:
            _fill_words(~own, everyone, pairs, words)
            _lower(amounts, shapes, words, spare)


@inlined
def _lower(amounts: FloatArray, shapes: _Singles, words: _Words, logs: _Singles) -> None:
    for draw in range(len(amounts)):
        logs[draw] = _log(_uniform(words[draw])) / shapes[draw]
    for draw in range(len(amounts)):
        amounts[draw] *= _exp(logs[draw]) if shapes[draw] < _ONE else 1.0


@numba.njit(error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True)
def _propose(
    stream: np.uint64, positions: _Words, pairs: int, words: _Words, normals: _Singles
) -> None:
    """Normals, and the words of the uniforms that will judge them."""
    _fill_words(stream, positions, pairs, words)
    _normals(words, pairs, normals)
    _fill_words(advanced(stream, len(positions)), positions, pairs, words)


@inlined
def _scaled(normal: np.float32, shape: np.float32) -> tuple[np.float32, np.float32]:
    """Marsaglia and Tsang's gamma is `centre (1 + step)³`: the step, and its uniform's weight."""
    inverse = _THIRD / math.sqrt(shape + (_ONE - _THIRD if shape < _ONE else -_THIRD))
    return normal * inverse, _single(3) * inverse * inverse


@inlined
def _is_in_doubt(step: np.float32, weight: np.float32, word: np.int32) -> bool:
    """Most steps pass a stricter test than `_reject`'s, which needs no logarithm."""
    room = weight * (_ONE - _uniform(word)) * min(_ONE + step, _ONE)
    return bool(room <= (step * step) * (step * step) * _ABOVE_A_QUARTER)


@inlined
def _marked(marks: NDArray[np.uint8], positions: _Words) -> int:
    """Lists the few that are set, reading eight at a time."""
    count = 0
    for group, eight in enumerate(marks.view(np.uint64)):
        for position in range(8 * group, 8 * group + 8 if eight else 0):
            positions[np.uint64(count)] = position
            count += marks[np.uint64(position)] > 0
    return count


@inlined
def _reject(count: int, shapes: _Singles, uniforms: _Singles, steps: _Singles) -> None:
    for slot in range(count):
        step = steps[slot]
        # The bound is a series where the step is so small that its terms would cancel.
        far = _log(_ONE + step) - step + step * step * (_HALF - step * _THIRD)
        near = (step * step) * (step * step) * _series(_LOG_REST, step)
        allowed = _scaled(step, shapes[slot])[1] * _log(uniforms[slot])
        is_above = allowed > (near if abs(step) < _SMALL_STEP else far)
        steps[slot] = _REJECTED if (step <= _REJECTED) | is_above else step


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
