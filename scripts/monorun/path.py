"""The samples of one fiber."""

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
