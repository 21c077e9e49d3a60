"""The straight line that a U is compared with."""

from fractions import Fraction

from ualb.core.instance import Instance
from ualb.core.restrictions import FloorLength, Positions, Sides, Walking


def straightened(u_line: Instance) -> Instance:
    """A straight line takes the sum of its lengths in every balance, so a floor length could only rule it out.

    A cell is unfolded at its farthest position: the back goes on from the front, after a gap as wide as the aisle.
    """
    kept = [each for each in u_line.restrictions if not isinstance(each, FloorLength)]
    if (positions := u_line.restriction(Positions)) and (sides := u_line.restriction(Sides)):
        end = 2 * max(positions.values.values(), default=Fraction(0)) + (u_line.restriction(Walking) or Walking()).aisle
        values = {
            task: end - own if sides.values.get(task) == "back" else own for task, own in positions.values.items()
        }
        kept = [each for each in kept if not isinstance(each, Positions | Sides)]
        kept.append(Positions(values, column=positions.column, unit=positions.unit))
    return u_line.replace(line="straight", restrictions=kept)
