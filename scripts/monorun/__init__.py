"""Reads monorun's result files. It needs h5py and NumPy, and estimates nothing itself.

with monorun.open_study("results/demo") as study:
    table = study.estimates(A=5)
    path = study.path(A=5, v=0.1, replicate=0)
"""

from .curves import Curves
from .files import ResultFileError
from .path import CustomPath, FiberPath
from .study import Study, open_study
from .web import Piece, Web

__all__ = ["Curves", "CustomPath", "FiberPath", "Piece", "ResultFileError", "Study", "Web", "open_study"]
