"""The samples of one stored path."""

from dataclasses import dataclass

import numpy as np

from .files import Array, FileName


@dataclass(frozen=True)
class FiberPath:
    """xi is seen from the nozzle, and eta lies on the belt. t is the arc length."""

    t: Array
    xi1: Array
    xi2: Array
    alpha: Array
    v: float

    @property
    def eta1(self) -> Array:
        return self.xi1 - self.v * self.t

    @property
    def eta2(self) -> Array:
        return self.xi2

    def to_csv(self, name: FileName) -> None:
        """Writes the points on the belt at full precision, as `monorun calibrate` reads them."""
        np.savetxt(name, np.column_stack([self.eta1, self.eta2]), fmt="%.17g", delimiter=",", header="x,y", comments="")


@dataclass(frozen=True)
class CustomPath:
    """A path of the user's own equations. `path.x` and `path["x"]` are the variable x, and t is the model's time."""

    t: Array
    variables: dict[str, Array]

    def __getitem__(self, name: str) -> Array:
        return self.variables[name.removeprefix("path.")]

    def __getattr__(self, name: str) -> Array:
        if name not in self.__dict__.get("variables", ()):
            raise AttributeError(f"The path has no variable {name}.")
        return self[name]

    def to_csv(self, name: FileName) -> None:
        """Writes t and the variables at full precision, as `monorun estimate` reads them."""
        columns = np.column_stack([self.t, *self.variables.values()])
        np.savetxt(name, columns, fmt="%.17g", delimiter=",", header=",".join(["t", *self.variables]), comments="")
