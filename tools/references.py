"""Writes the reference pages of the commands, the library, the settings and the tables."""

import ast
import inspect
import json
import types
import typing
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from schemas.settings.parsing import sections_in
from schemas.settings.root import Settings
from schemas.table import Column, Table
from schemas.tables.registry import published_tables
from tools.references_api import api_page
from tools.references_commands import commands_page
from tools.references_layout import grid, page

FOLDER = Path(__file__).parents[1] / "docs" / "reference"

_TYPES = {"str": "text", "int": "integer", "float": "number", "bool": "true or false"}
_DTYPES = {"String": "text", "Int64": "integer", "Float64": "number", "Boolean": "flag"}

_SETTINGS_HEAD = """\
Every key of `runoff.toml`. Paths are relative to the workspace, and rates are decimals. An unknown
key is an error. A section marked *per line* can be overridden as `[lines.<name>.<section>]`."""
_TABLES_HEAD = """\
A close holds one Parquet file per table, and `runoff sql` sees each table across all versions. A
table is absent when its step did not run. A column marked *bilingual* has a French twin,
`<name>_fr`. Tables named `backtest_*` belong to a backtest, not to a close."""


def pages() -> dict[str, str]:
    return {
        "api.md": api_page(),
        "commands.md": commands_page(),
        "settings.md": page("Settings", _SETTINGS_HEAD, _sections(Settings, "", {})),
        "tables.md": page("Tables", _TABLES_HEAD, map(_table, _tables_by_name())),
    }


def _sections(model: type[BaseModel], prefix: str, seen: dict[type, str]) -> Iterator[str]:
    for name, field in model.model_fields.items():
        for section in sections_in(field.annotation):
            path, heading = _place(prefix + (field.alias or name), field.annotation)
            about = _docstrings(model).get(name, "")
            if section in seen:
                yield f"## {heading}\n\n{about} Same keys as {seen[section]}."
                continue
            seen[section] = heading
            yield _section(section, heading, about)
            yield from _sections(section, f"{path}.", seen)


def _place(path: str, annotation: Any) -> tuple[str, str]:
    origins = {typing.get_origin(part) for part in (annotation, *typing.get_args(annotation))}
    if dict in origins or Mapping in origins:
        path += ".<name>"
    return path, f"`[[{path}]]`" if origins & {list, tuple} else f"`[{path}]`"


def _section(section: type[BaseModel], heading: str, description: str) -> str:
    about = description or inspect.cleandoc(section.__doc__ or "")
    scope = " *Per line.*" * getattr(section, "per_line", False)
    rows = [
        (
            f"`{field.alias or name}`",
            _type(field.annotation),
            _default(field),
            _meaning(section, name),
        )
        for name, field in section.model_fields.items()
        if not any(sections_in(field.annotation))
    ]
    keys = grid(("Key", "Value", "Default", "Meaning"), rows)
    return "\n\n".join([f"## {heading}", about + scope, *filter(None, [keys])])


def _meaning(section: type[BaseModel], name: str) -> str:
    if name not in _docstrings(section):
        raise ValueError(f"A setting has no docstring: {section.__name__}.{name}")
    return _docstrings(section)[name]


@cache
def _docstrings(model: type[BaseModel]) -> dict[str, str]:
    """By field. Left to pydantic, every command would parse the settings' source."""
    found = {}
    for base in reversed(model.__mro__[: model.__mro__.index(BaseModel)]):
        (definition,) = ast.parse(inspect.getsource(base)).body
        for field, following in pairwise(getattr(definition, "body", ())):
            match field, following:
                case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                    found[name] = inspect.cleandoc(text)
    return found


def _type(annotation: Any) -> str:
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is typing.Annotated:
        return _type(arguments[0])
    if origin is typing.Literal:
        return ", ".join(f"`{json.dumps(value)}`" for value in arguments)
    if origin in (typing.Union, types.UnionType):
        return " or ".join(dict.fromkeys(_type(a) for a in arguments if a is not types.NoneType))
    if origin in (list, tuple):
        return f"list of {_type(arguments[0])}"
    if origin is dict:
        return f"table of {_type(arguments[1])}"
    name = getattr(annotation, "__name__", "value")
    return _TYPES.get(name, name.lower())


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    value = field.get_default(call_default_factory=True)
    return "" if value in (None, "", (), {}, []) else f"`{json.dumps(value, default=str)}`"


def _tables_by_name() -> list[Table]:
    return [table for _, table in sorted(published_tables().items())]


def _table(table: Table) -> str:
    key = f" One row per {', '.join(f'`{name}`' for name in table.key)}." * bool(table.key)
    rows = [(f"`{name}`", _kind(column), column.meaning) for name, column in table.columns.items()]
    columns = grid(("Column", "Type", "Meaning"), rows)
    return f"## `{table.name}`\n\n{table.meaning}{key}\n\n{columns}"


def _kind(column: Column) -> str:
    dtype = column.dtype.__name__
    kind = ", ".join(f"`{value}`" for value in column.one_of) or _DTYPES.get(dtype, dtype.lower())
    return kind + ", *bilingual*" * column.translated + " or null" * column.nullable


if __name__ == "__main__":
    for name, content in pages().items():
        (FOLDER / name).write_text(content, encoding="utf-8", newline="\n")
