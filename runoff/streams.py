"""Random streams that do not depend on threads, task order or other lines."""

import hashlib
import json
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.random.bit_generator import ISeedSequence
from numpy.typing import NDArray

from runoff.errors import RunoffError
from runoff.phrases import phrase
from runoff.threads import in_parallel

BLOCK_DRAWS = 4096


def derive_seed(seed: int, *names: str | int) -> int:
    """The seed of the stream that `names`, such as a line and a step, identify under `seed`."""
    digest = hashlib.sha256(json.dumps([int(seed), *map(str, names)]).encode()).digest()
    return int.from_bytes(digest[:8], "big") >> 1


def generator(seed: int, *names: str | int) -> np.random.Generator:
    return np.random.Generator(np.random.SFC64(_Start.of(seed, *names)))  # type: ignore[arg-type]


class _Start(ISeedSequence):
    """A seed's first state, which is slow to derive. Treatments that share draws ask again."""

    def __init__(self, seed: int) -> None:
        self._words = np.random.SeedSequence(seed).generate_state(3, np.uint64)

    @staticmethod
    @lru_cache(maxsize=1024, typed=True)
    def of(seed: int, *names: str | int) -> "_Start":
        return _Start(derive_seed(seed, *names))

    def generate_state(self, n_words: int, dtype: object = np.uint32) -> NDArray[Any]:
        return self._words


def run_in_blocks(
    fill: Callable[[slice, np.random.Generator], None],
    *,
    draws: int,
    seed: int,
    threads: int | None = None,
    block_draws: int = BLOCK_DRAWS,
) -> None:
    """Call `fill` on each block of draws, with that block's own stream, on a thread pool."""
    if draws < 1:
        raise RunoffError(
            phrase("The number of draws must be at least 1, not {draws}.", draws=draws)
        )

    def fill_block(start: int) -> None:
        rows = slice(start, min(start + block_draws, draws))
        fill(rows, generator(seed, "block", start // block_draws))

    in_parallel(fill_block, range(0, draws, block_draws), threads)
