"""One spelling for each line, so that `Auto` and `AUTO ` do not become two lines."""

from collections.abc import Iterable

import polars as pl

from tasks.sources.tabular.words import fold


class LineNames:
    """Keeps the spelling already known, or else the one that most rows use."""

    def __init__(self, known: Iterable[str] = ()) -> None:
        self._by_fold = {fold(name): name for name in known}

    def spelling(self, name: str) -> str:
        return self._by_fold.setdefault(fold(name), " ".join(name.split()))

    def unify(self, lines: pl.Series) -> tuple[pl.Series, dict[str, str]]:
        """The column respelled, and the spellings that were replaced."""
        counts = lines.drop_nulls().value_counts().rows()
        by_use = sorted(counts, key=lambda counted: (-counted[1], counted[0]))
        respelled = {name: kept for name, _ in by_use if (kept := self.spelling(name)) != name}
        return (lines.replace(respelled) if respelled else lines), respelled
