"""The samples of one stored path."""

from dataclasses import dataclass

import numpy as np

from .files import Array, FileName


@dataclass(frozen=True)
class FiberPath:
    """One simulated fiber.

    Attributes:
        t: The arc length along the fiber at each sample.
        xi1, xi2: The position of the lay-down point relative to the nozzle, along and across the belt.
        alpha: The angle of the fiber's tangent to the direction of the belt.
        v: The belt speed divided by the production speed.
    """

    t: Array
    xi1: Array
    xi2: Array
    alpha: Array
    v: float

    @property
    def eta1(self) -> Array:
        """The fiber's position on the belt, along the belt's direction."""
        return self.xi1 - self.v * self.t

    @property
    def eta2(self) -> Array:
        """The fiber's position on the belt, across the belt's direction."""
        return self.xi2

    def to_csv(self, name: FileName) -> None:
        """Writes the fiber's points on the belt, at full precision, to a CSV file that `monorun calibrate` can read."""
        np.savetxt(name, np.column_stack([self.eta1, self.eta2]), fmt="%.17g", delimiter=",", header="x,y", comments="")


@dataclass(frozen=True)
class CustomPath:
    """One simulated path of your own equations.

    `path.t` holds the model's time at each sample. A variable x is available as `path.x` or `path["x"]`.
    """

    t: Array
    variables: dict[str, Array]

    def __getitem__(self, name: str) -> Array:
        return self.variables[name.removeprefix("path.")]

    def __getattr__(self, name: str) -> Array:
        if name not in self.__dict__.get("variables", ()):
            raise AttributeError(f"The path has no variable {name}.")
        return self[name]

    def to_csv(self, name: FileName) -> None:
        """Writes t and the variables, at full precision, to a CSV file that `monorun estimate` can read."""
        columns = np.column_stack([self.t, *self.variables.values()])
        np.savetxt(name, columns, fmt="%.17g", delimiter=",", header=",".join(["t", *self.variables]), comments="")
