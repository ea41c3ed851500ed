"""The contract of a published table: its columns, their meaning and its key."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import polars as pl

from runoff.errors import RunoffError
from runoff.phrases import in_language, phrase

Rows = pl.DataFrame | Mapping[str, Any] | Sequence[Mapping[str, Any]]
"""A frame, a mapping of columns (scalars are repeated), or a sequence of rows."""


@dataclass(frozen=True)
class Column:
    dtype: type[pl.DataType]
    meaning: str
    nullable: bool = False
    one_of: tuple[str, ...] = ()
    translated: bool = False

    def admits(self, values: pl.Series) -> bool:
        return (
            values.dtype == self.dtype
            and (self.nullable or not values.has_nulls())
            and (
                self.dtype is not pl.Float64
                or bool(np.isfinite(values.drop_nulls().to_numpy()).all())
            )
            and (not self.one_of or set(values.drop_nulls().to_list()) <= set(self.one_of))
        )


def text(meaning: str, *, nullable: bool = False, one_of: Sequence[str] = ()) -> Column:
    return Column(pl.String, meaning, nullable, tuple(one_of))


def sentence(meaning: str, *, nullable: bool = False) -> Column:
    """Text given as a phrase. Its French version is stored beside it, as `<name>_fr`."""
    return Column(pl.String, meaning, nullable, translated=True)


def number(meaning: str, *, nullable: bool = False) -> Column:
    return Column(pl.Float64, meaning, nullable)


def integer(meaning: str, *, nullable: bool = False) -> Column:
    return Column(pl.Int64, meaning, nullable)


def flag(meaning: str, *, nullable: bool = False) -> Column:
    return Column(pl.Boolean, meaning, nullable)


def day(meaning: str, *, nullable: bool = False) -> Column:
    return Column(pl.Date, meaning, nullable)


LINE = text("Line of business.")  # not shown
ORIGIN = text("Origin period.")


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    meaning: str
    columns: Mapping[str, Column]
    key: tuple[str, ...] = ()

    @cached_property
    def stored_columns(self) -> dict[str, Column]:
        stored = {}
        for name, column in self.columns.items():
            stored[name] = column
            if column.translated:
                meaning = "The same in French."  # not shown
                stored[f"{name}_fr"] = Column(pl.String, meaning, column.nullable)
        return stored

    def empty(self) -> pl.DataFrame:
        return pl.DataFrame(schema={name: c.dtype for name, c in self.stored_columns.items()})

    def frame(self, rows: Rows, **constants: object) -> pl.DataFrame:
        """`rows` with this table's columns and types. A nullable column left out is null."""
        stored = self.stored_columns
        given = rows.to_dict() if isinstance(rows, pl.DataFrame) else self._columns_of(rows)
        sized = {name for name, values in given.items() if _is_column(values)}
        height = max((len(given[name]) for name in sized), default=min(len(given), 1))
        if not height:
            return self.empty()
        if unknown := {*given, *constants} - set(stored):
            raise ValueError(f"Table {self.name} has no column {sorted(unknown)}.")  # not shown
        values = {name: None for name in stored if stored[name].nullable} | given | constants

        # Column by column: a query would cost more than these small frames do.
        def typed(name: str) -> pl.Series:
            if name in sized and name not in constants:
                return _series(name, values[name], stored[name].dtype)
            return _constant(name, values[name], stored[name].dtype, height)

        return pl.DataFrame(list(map(typed, stored)))

    def validate(self, frame: pl.DataFrame) -> pl.DataFrame:
        """Refuse a missing value, a number that is not finite or a repeated key."""
        # pandera takes a second to import and run on a close's tables: it is asked about faults.
        if not self._is_plainly_valid(frame):
            self._refuse(frame)
        return frame

    def _is_plainly_valid(self, frame: pl.DataFrame) -> bool:
        stored = self.stored_columns
        return (
            frame.columns == list(stored)
            and all(stored[values.name].admits(values) for values in frame)
            and not (self.key and frame[list(self.key)].is_duplicated().any())
        )

    def _refuse(self, frame: pl.DataFrame) -> None:
        import pandera.polars as pa

        def checks(column: Column) -> list[pa.Check]:
            return [pa.Check.isin(column.one_of)] if column.one_of else []

        columns = {
            name: pa.Column(column.dtype, checks(column), nullable=column.nullable)
            for name, column in self.stored_columns.items()
        }
        # One check for all the numbers: pandera runs a query for each check.
        has_numbers = any(column.dtype is pl.Float64 for column in self.columns.values())
        finite = [pa.Check(_is_finite, name="finite")] if has_numbers else []
        schema = pa.DataFrameSchema(columns, finite, unique=list(self.key) or None, strict=True)
        try:
            schema.validate(frame)
        except pa.errors.SchemaError as error:
            raise RunoffError(
                phrase("Table {table} breaks its contract: {error}", table=self.name, error=error)
            ) from error

    def _columns_of(self, rows: Mapping[str, Any] | Sequence[Mapping[str, Any]]) -> dict[str, Any]:
        if isinstance(rows, Mapping):
            columns = {name: _listed(values) for name, values in rows.items()}
        else:
            names = dict.fromkeys(name for row in rows for name in row)
            columns = {name: [row.get(name) for row in rows] for name in names}
        for name in [n for n, column in self.columns.items() if column.translated and n in columns]:
            columns[f"{name}_fr"] = _in_french(columns[name])
        return columns


def _is_column(values: object) -> bool:
    return isinstance(values, list | pl.Series) or getattr(values, "ndim", 0) > 0


def _listed(values: object) -> object:
    if isinstance(values, Iterable) and not isinstance(values, str | np.ndarray | pl.Series):
        return list(values)
    return values


def _series(name: str, values: Any, dtype: type[pl.DataType]) -> pl.Series:
    series = values if isinstance(values, pl.Series) else pl.Series(name, values, strict=False)
    series = series if series.dtype == dtype else series.cast(dtype)
    return series if series.name == name else series.alias(name)


@lru_cache(maxsize=4096, typed=True)
def _one(name: str, value: object, dtype: type[pl.DataType]) -> pl.Series:
    return _series(name, [value], dtype)


def _constant(name: str, value: object, dtype: type[pl.DataType], height: int) -> pl.Series:
    """Names and nulls come again and again, so they are kept."""
    is_kept = value is None or type(value) is str
    one = _one(name, value, dtype) if is_kept else _series(name, [value], dtype)
    return one.new_from_index(0, height)


def _in_french(value: Any) -> Any:
    if value is None:
        return None
    return in_language(value, "fr") if isinstance(value, str) else list(map(_in_french, value))


def _is_finite(data: Any) -> pl.LazyFrame:
    return data.lazyframe.select(pl.all_horizontal(pl.col(pl.Float64).is_finite().fill_null(True)))
