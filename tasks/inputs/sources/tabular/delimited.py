"""Text files, cut into cells block by block.

A block whose lines are all regular goes to polars. Any other goes to the `csv` module, which
knows on which line each record starts and how many cells it has.
"""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import chain, zip_longest
from typing import IO

import numpy as np
import polars as pl

from runoff.errors import RunoffError
from runoff.phrases import phrase
from tasks.inputs.sources.tabular import decoding, limits
from tasks.inputs.sources.tabular.layout import are_values
from tasks.inputs.sources.tabular.source import FIELDS, ROW, Cells, Source, at_row, column_letters

_SEPARATORS = ("\t", ";", "|", ",")
_HEAD_CHARACTERS = 1 << 16
_BLOCK_CHARACTERS = 1 << 24
_STRETCH = 1 << 19
_SAMPLE_LINES = 60
_DECLARED = re.compile(r'"?sep=([,;\t|])"?\n', re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r"[-(]?[\d\s.]+,\d+\D*")
_WIDEST_QUOTED_PATTERN = 200


def read_delimited(source: Source) -> Cells:
    encoding = decoding.detect_encoding(source)
    cells = Cells(source, iter(()), {"file": "text", "encoding": encoding})
    cells.blocks = _blocks(cells, encoding)
    return cells


def _blocks(cells: Cells, encoding: str) -> Iterator[pl.DataFrame]:
    source = cells.source
    with decoding.open_text(source, encoding) as stream, ThreadPoolExecutor(1) as pool:
        text, row = _next_lines(stream, _HEAD_CHARACTERS), 1
        _refuse_odd_text(text, source, row)
        if declared := _DECLARED.match(text):
            text, row = text[declared.end() :], 2
        separator = source.options.separator or (
            declared[1] if declared else _detect_separator(text)
        )
        cells.formats["separator"] = separator
        text = _with_corner(text, separator)

        def next_block() -> tuple[str, pl.DataFrame | None]:
            lines = _next_lines(stream, _BLOCK_CHARACTERS)
            return lines, _split_regular(lines, separator) if lines else None

        block = None
        while text:
            cells.is_cut_short = not text.endswith("\n")
            # The next block is decoded and cut on another core while this one is used.
            ahead = pool.submit(next_block)
            following = io.StringIO()
            if block is None:
                following = io.StringIO(ahead.result()[0])
                block, row = _split_any(text, following, separator, row, source)
            else:
                block = block.with_columns(pl.int_range(row, row + block.height).alias(ROW))
                row += block.height
            if block.height:
                yield block
            text, block = ahead.result()
            if taken := following.tell():
                text, block = (text[taken:], None) if text[taken:] else next_block()
            _refuse_odd_text(text, source, row)


def _next_lines(stream: IO[str], characters: int) -> str:
    text = stream.read(characters) + stream.readline(limits.LINE_CHARACTERS + 1)
    # Files joined end to end keep their byte-order marks; DOS ends a file with Ctrl-Z.
    return text.replace("\ufeff", "").removesuffix("\x1a")


def _refuse_odd_text(text: str, source: Source, row: int) -> None:
    if "\0" in text:
        row += text.count("\n", 0, text.index("\0"))
        raise RunoffError(
            phrase(
                "{file}, row {row}: this is not text. runoff reads CSV, xlsx and Parquet; export "
                "the file again in one of them.",
                file=source.name,
                row=row,
            )
        )
    if (unended := len(text) - text.rfind("\n") - 1) > limits.LINE_CHARACTERS:
        where = at_row(source.name, row + text.count("\n"))
        limits.refuse_above(limits.LINE_CHARACTERS, unended, phrase("characters in a line"), where)


def _detect_separator(text: str) -> str:
    """The one that sets the most numbers and dates apart. A comma must do better than the rest."""
    lines = [line[:2_000] for line in text.split("\n") if line.strip()][:_SAMPLE_LINES]

    def score(separator: str) -> tuple[int, int]:
        rows = [next(csv.reader([line], delimiter=separator)) for line in lines]
        split = [cell for row in rows if len(row) > 1 for cell in row[:20]]
        return int(are_values(pl.Series(split, dtype=pl.String)).sum()), sum(
            len(row) > 1 for row in rows
        )

    present = [separator for separator in _SEPARATORS if any(separator in line for line in lines)]
    if not present and _is_spaced(lines):
        return " "
    best = max(present, key=score) if len(present) > 1 else next(iter(present), ";")
    is_one_column = all(_DECIMAL_COMMA.fullmatch(line) for line in lines if "," in line)
    return ";" if best == "," and is_one_column else best


def _is_spaced(lines: list[str]) -> bool:
    """Whether spaces set cells apart, as R writes them, rather than the thousands of a number."""
    below = pl.Series(lines[1:], dtype=pl.String)
    is_table = len(lines) > 1 and all(len(line.split()) > 2 for line in lines[:2])
    return is_table and are_values(below).sum() < len(below) / 2


def _with_corner(text: str, separator: str) -> str:
    """R writes no heading over its row names, which leaves the others one cell to the left."""
    lines = text.split("\n", _SAMPLE_LINES)[:-1]
    if separator == "," or len(lines) < 2 or not all(line.startswith('"') for line in lines):
        return text
    header, *rows = (next(csv.reader([line[:2_000]], delimiter=separator)) for line in lines)
    is_short = all(len(row) == len(header) + 1 and row[-1] for row in rows)
    is_named = len({row[0] for row in rows}) == len(rows)
    return f'""{separator}{text}' if is_short and is_named else text


def _split_regular(text: str, separator: str) -> pl.DataFrame | None:
    """The block, if each line is one record and all have the same number of cells."""
    if separator == " ":
        return None
    text = text if text.endswith("\n") else text + "\n"
    content = text.encode()
    codes = np.frombuffer(content, np.uint8)
    # A line too long for one cell would cover a whole stretch of half that length.
    half = limits.CELL_CHARACTERS // 2
    if any(content.find(b"\n", start, start + half) < 0 for start in range(0, len(content), half)):
        return None
    lines = _count(codes, "\n")
    width = len(next(csv.reader([text[: text.index("\n")]], delimiter=separator)))
    if not 0 < width <= limits.COLUMNS:
        return None
    if '"' in text:
        if width > _WIDEST_QUOTED_PATTERN or not _is_well_quoted(text, separator, width):
            return None
    elif _count(codes, separator) != lines * (width - 1):
        return None
    schema = {column_letters(index): pl.String for index in range(width)}
    try:
        block = pl.read_csv(
            content, has_header=False, separator=separator, schema=schema, null_values=""
        )
    except pl.exceptions.PolarsError:
        return None
    if block.height != lines:
        return None
    return block.with_columns(pl.lit(width, pl.Int16).alias(FIELDS))


def _count(codes: np.ndarray, character: str) -> int:
    """In stretches that stay in the processor's cache."""
    stretches = (codes[start : start + _STRETCH] for start in range(0, len(codes), _STRETCH))
    return sum(int(np.count_nonzero(stretch == ord(character))) for stretch in stretches)


def _is_well_quoted(text: str, separator: str, width: int) -> bool:
    between = rf"\x{ord(separator):02x}"
    cell = rf'(?:"(?:[^"\n]|"")*"|[^"\n{between}]*)'
    pattern = rf"\A(?:{cell}(?:{between}{cell}){{{width - 1}}}\n)*\z"
    return bool(pl.Series([text]).str.contains(pattern)[0])


def _split_any(
    text: str, following: IO[str], separator: str, row: int, source: Source
) -> tuple[pl.DataFrame, int]:
    """The block's records, and the next row. A record may run on into the following text."""
    lines = io.StringIO(text).readlines()
    reader = csv.reader(
        _unpadded(chain(lines, following), separator),
        delimiter=separator,
        strict=True,
        skipinitialspace=True,
    )
    records, rows = [], []
    while reader.line_num < len(lines):
        starts = row + reader.line_num
        try:
            record = next(reader)
        except csv.Error as error:
            raise RunoffError(
                phrase(
                    "{file}, row {row}: a quotation mark is not closed where its cell ends, or a "
                    "cell is beyond the limit of {limit:,} characters. Correct the row, or export "
                    "the file again.",
                    file=source.name,
                    row=starts,
                    limit=limits.CELL_CHARACTERS,
                )
            ) from error
        if any(record):
            records.append(record)
            rows.append(starts)
            if reader.line_num + row > starts + 1 or len(lines[starts - row]) > limits.COLUMNS:
                _refuse_oversized(record, at_row(source.name, starts))
    return _as_block(records, rows), row + reader.line_num


def _unpadded(lines: Iterable[str], separator: str) -> Iterator[str]:
    padding = re.compile(f'" +(?=[{separator}]|$)')
    return (padding.sub('"', line) if '" ' in line else line for line in lines)


def _refuse_oversized(record: list[str], where: str) -> None:
    limits.refuse_above(limits.COLUMNS, len(record), phrase("columns", "size limit"), where)
    longest = max(map(len, record))
    limits.refuse_above(limits.CELL_CHARACTERS, longest, phrase("characters in a cell"), where)


def _as_block(records: list[list[str]], rows: list[int]) -> pl.DataFrame:
    columns = [
        pl.Series(column_letters(index), cells, pl.String).replace("", None)
        for index, cells in enumerate(zip_longest(*records))
    ]
    widths = pl.Series(FIELDS, [len(record) for record in records], pl.Int16)
    return pl.DataFrame([*columns, pl.Series(ROW, rows, pl.Int64), widths])
