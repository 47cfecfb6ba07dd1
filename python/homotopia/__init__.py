"""Series and solutions of nonlinear differential equations, by the homotopy analysis method.

>>> from homotopia import Model
>>> model = Model("y' = 1 - a*y^2; y(0) = 0")
>>> model.method("hpm").series(order=3).coefficient("y", "t^3")
'-a/3'
>>> round(model.set(a=1).solve(over=(0, 2))["y"](0.5), 9)
0.462117157
"""

from ._errors import (
    ConvergenceError,
    HomotopiaError,
    HomotopiaWarning,
    LimitError,
    MemoryLimitError,
    ModelError,
    RequestError,
    UndefinedError,
    UnsupportedError,
)
from ._formulas import Derivation, Formulas, Series
from ._model import Model, examples
from ._pictures import Figure, Report
from ._results import Note, Result
from ._root import Iterates, root, root_formula
from ._settings import Settings, settings
from ._solutions import Quantity, Solution, Solutions
from ._symbolic import caputo
from ._tables import Check, HbarCurves, Table

__all__ = [
    "Check",
    "ConvergenceError",
    "Derivation",
    "Figure",
    "Formulas",
    "HbarCurves",
    "HomotopiaError",
    "HomotopiaWarning",
    "Iterates",
    "LimitError",
    "MemoryLimitError",
    "Model",
    "ModelError",
    "Note",
    "Quantity",
    "Report",
    "RequestError",
    "Result",
    "Series",
    "Settings",
    "Solution",
    "Solutions",
    "Table",
    "UndefinedError",
    "UnsupportedError",
    "caputo",
    "examples",
    "root",
    "root_formula",
    "settings",
]
