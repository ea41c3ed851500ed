"""Every table declared in this package, by name."""

import importlib
import pkgutil
from functools import cache

import schemas.tables
from schemas.table import Table


@cache
def published_tables() -> dict[str, Table]:
    found: dict[str, Table] = {}
    for module in pkgutil.iter_modules(schemas.tables.__path__, "schemas.tables."):
        for table in vars(importlib.import_module(module.name)).values():
            if isinstance(table, Table) and found.setdefault(table.name, table) is not table:
                raise ValueError(f"Two tables are named {table.name}.")
    return found
