"""What the warehouse holds on each line, fetched once and usable at any earlier date."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

import polars as pl

from runoff.errors import RunoffError
from runoff.months import Month
from runoff.phrases import phrase
from schemas.manifest import Load
from schemas.settings.errors import SettingsError
from schemas.settings.parsing import nearest
from schemas.settings.root import Settings
from tasks.common.by_line import by_line
from warehouse import cube, summaries
from warehouse.crossing_claims import crossing_claims
from warehouse.oldest_claims import oldest_claims
from warehouse.workspace import Workspace


@dataclass(frozen=True, eq=False)
class LineSources:
    """One line's rows known at `valuation`."""

    name: str
    valuation: Month
    cube: pl.DataFrame
    cells: pl.DataFrame
    volumes: pl.DataFrame
    oldest: pl.DataFrame = field(default_factory=pl.DataFrame)
    """The rows of its oldest accidents."""
    is_pooled: bool = False
    """Whether the label of its first origin says that it holds the earlier ones."""
    lenders: Mapping[str, tuple["LineSources", Settings]] = field(default_factory=dict)
    """The lines that lend a pattern to any, each with its own settings."""
    crossing: pl.DataFrame | None = None
    """The rows of the claims that were ever above `basis.large_above`."""

    @property
    def is_empty(self) -> bool:
        return self.cube.is_empty() and self.cells.is_empty()

    def known_at(self, month: Month) -> "LineSources":
        """The claims known at an earlier month. Volumes and the large claims stay as they are."""
        return replace(
            self,
            valuation=month,
            cube=self.cube.filter(pl.col("booked_month") <= month.ordinal),
            cells=self.cells.filter(pl.col("valued_month") <= month.ordinal),
            crossing=None
            if self.crossing is None
            else self.crossing.filter(pl.col("booked_month") <= month.ordinal),
            lenders={
                name: (rows.known_at(month), own) for name, (rows, own) in self.lenders.items()
            },
        )


class Portfolio:
    """Reads the lines of a set of loads at `latest` or at any earlier month."""

    def __init__(
        self, workspace: Workspace, settings: Settings, loads: Collection[Load], latest: Month
    ) -> None:
        self._workspace, self._loads, self._latest = workspace, loads, latest
        self._cells = summaries.triangle_cells(workspace, loads)
        in_ledger = cube.ledger_lines(workspace, loads)
        ready_made = set(self._cells["line"])
        if both := sorted(ready_made & set(in_ledger)):
            raise RunoffError(
                phrase(
                    "Line {line!r} comes both from the claims and from [[triangles]]. Keep one.",
                    line=both[0],
                )
            )
        self.names = sorted(ready_made | set(in_ledger))
        self._bases = {line: settings.for_line(line).basis for line in in_ledger}
        self._cube = cube.monthly_cube(workspace, loads, latest, self._bases)
        self._crossing = crossing_claims(workspace, loads, latest, self._bases)
        self._oldest = oldest_claims(workspace, loads, latest)
        self._pooled = {load.formats.get("pooled_origin") for load in loads}
        self._lenders = {line: settings.for_line(line) for line in settings.lenders()}

    def at(self, valuation: Month) -> list[LineSources]:
        """The lines that had any data by `valuation`."""
        movements = self._cube
        is_split = any(basis.large_above is not None for basis in self._bases.values())
        if is_split and valuation != self._latest:
            # Which claims are large depends on the date.
            movements = cube.monthly_cube(self._workspace, self._loads, valuation, self._bases)
        volumes = summaries.volumes(self._workspace, self._loads, valuation)
        oldest = self._oldest.filter(pl.col("booked_month") <= valuation.ordinal)
        cubes, cells, earned, first = map(by_line, (movements, self._cells, volumes, oldest))
        lines = [
            LineSources(
                name,
                valuation,
                cubes[name],
                cells[name],
                earned[name],
                first[name],
                is_pooled=name in self._pooled,
                crossing=self._crossing.get(name),
            ).known_at(valuation)
            for name in self.names
        ]
        lines = [line for line in lines if not line.is_empty]
        lenders = {x.name: (x, self._lenders[x.name]) for x in lines if x.name in self._lenders}
        return [replace(line, lenders=lenders) for line in lines]

    def suits(self, settings: Settings) -> bool:
        """Whether these other settings would sum the ledger in the same way."""
        if settings.lenders():
            # A lender's settings travel with its rows, so they must be these.
            return False
        others = {line: settings.for_line(line).basis for line in self._bases}
        return all(
            (basis.origin, basis.large_above) == (others[line].origin, others[line].large_above)
            for line, basis in self._bases.items()
        )

    def lines_with_volumes_only(self) -> list[str]:
        volumes = summaries.volumes(self._workspace, self._loads, self._latest)
        return sorted(set(volumes["line"]) - set(self.names))

    def refuse_unknown_lines(self, settings: Settings) -> None:
        named = dict.fromkeys(sorted(settings.lenders()), "selections.pattern")
        named |= settings.lines_named()
        for line, key in named.items():
            if line not in self.names:
                raise SettingsError(
                    phrase(
                        "`{key}` names the line {line!r}, which is not in the data. ",
                        key=key,
                        line=line,
                    )
                    + nearest(line, self.names)
                )
