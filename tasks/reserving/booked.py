"""The booked reserve of a line, as the later steps receive it."""

from dataclasses import dataclass

from runoff.arrays import frozen
from runoff.reserving.chain_ladder import ChainLadder, chain_ladder
from runoff.reserving.projection import Projection
from runoff.triangle import Triangle
from tasks.case import Case
from tasks.reserving.inputs import inputs_of
from tasks.reserving.registry import Inputs
from tasks.reserving.selections.methods import Model, model_of
from tasks.reserving.selections.overrides import overridden, overrides_of
from tasks.reserving.selections.register import Entry, Register


@dataclass(frozen=True, eq=False)
class Booked:
    projection: Projection
    selected: ChainLadder
    """The paid chain ladder under the user's factor selections and tail."""
    inputs: Inputs
    model: Model
    overrides: dict[int, Entry]
    """By row of the triangle."""
    register: Register

    def reproject(self, triangle: Triangle) -> ChainLadder:
        """The same factor selections on another triangle of the same grid."""
        return chain_ladder(triangle, **self.inputs.factor_options)


def book(case: Case) -> Booked:
    paid, register = case.line.paid, Register(case)
    inputs = inputs_of(case, register)
    overrides = overrides_of(case.line, register)
    selected = chain_ladder(paid, development=inputs.development)
    model = model_of(inputs, selected, register)
    reserves = {row: reserve for row, (_, reserve) in overrides.items()}
    projection = Projection(
        method="booked",
        triangle=paid,
        future=frozen(overridden(model.future, reserves, paid, selected.development)),
        warnings=(*model.warnings, *register.warnings),
    )
    entries = {row: entry for row, (entry, _) in overrides.items()}
    return Booked(projection, selected, inputs, model, entries, register)
