"""The booked reserve of a line, as the later steps receive it."""

from dataclasses import dataclass

from runoff.reserving.chain_ladder import ChainLadder, chain_ladder
from runoff.reserving.factors import FactorOptions
from runoff.reserving.projection import Projection
from runoff.triangle import Triangle
from tasks.case import Case


@dataclass(frozen=True, eq=False)
class Booked:
    projection: Projection
    selected: ChainLadder
    """The paid chain ladder under the user's factor selections and tail."""
    options: FactorOptions

    def reproject(self, triangle: Triangle) -> ChainLadder:
        """The same factor selections on another triangle of the same grid."""
        return chain_ladder(triangle, **self.options)


def book(case: Case) -> Booked:
    selected = chain_ladder(case.line.paid)
    return Booked(selected, selected, {})
