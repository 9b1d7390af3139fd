"""The test problems by name. This loads no compiler."""

import math
from dataclasses import dataclass, replace
from importlib.util import find_spec

from mirab.errors import InputError, suggest

Values = float | tuple[float, ...]

USUAL_DIMENSIONS = 30
MOST_DIMENSIONS = 1000
# Those for which CEC 2005 has rotations.
CEC_DIMENSIONS = (2, 10, 30, 50)
SUITES = {
    "cec05": "CEC 2005",
    "caco": "The CACO paper's",
    "acde": "The ACDE paper's",
    "life-cycle": "The life-cycle paper's",
    "shifted": "Shifted off the origin",
}


@dataclass(frozen=True)
class Problem:
    """Its value is `bias` plus what its function gives, or for a maximum, minus that."""

    title: str
    function: str
    lower: Values
    upper: Values
    at: Values = 0.0
    """Where the optimum is."""
    least: float = 0.0
    """What the function gives there."""
    dimensions: int | None = None
    """None if they can be chosen."""
    bias: float = 0.0
    sign: int = 1
    shifted: bool = False
    bounded: bool = True
    """If not, `lower` and `upper` are only where a search starts."""

    @property
    def optimum(self) -> float:
        return self.value(self.least)

    def value(self, given: float) -> float:
        return self.bias + self.sign * given


def _around(title: str, function: str, reach: float, at: Values = 0.0, least: float = 0.0) -> Problem:
    return Problem(title, function, -reach, reach, at, least, len(at) if isinstance(at, tuple) else None)


_SPHERE = _around("Sphere", "sphere", 100)
_SCHWEFEL = _around("Schwefel", "schwefel", 500, 420.968746359982)
_ROSENBROCK = _around("Rosenbrock", "rosenbrock", 30, 1.0)
_RASTRIGIN = _around("Rastrigin", "rastrigin", 5.12)
_ACKLEY = _around("Ackley", "ackley", 32)
_GRIEWANK = _around("Griewank", "griewank", 600)
_SCHAFFER = _around("Schaffer", "schaffer", 100, (0, 0))
_GOLDSTEIN_PRICE = _around("Goldstein-Price", "goldstein_price", 2, (0, -1), 3)

_PAPERS = {
    "caco": [
        *(_SPHERE, _SCHWEFEL, _ROSENBROCK, _RASTRIGIN, _ACKLEY, _GRIEWANK, _SCHAFFER),
        _around("Freudenstein-Roth", "freudenstein_roth", 10, (5, 4)),
    ],
    "acde": [
        _GOLDSTEIN_PRICE,
        Problem("Hartman", "hartman", 0, 1, (0.114614, 0.555649, 0.852547), -3.86278214782076, 3),
        _around("Colville", "colville", 10, (1, 1, 1, 1)),
        *(_ACKLEY, _SCHWEFEL, _GRIEWANK),
        Problem("Zakharov", "zakharov", -5, 10),
        Problem("Pumping", "pumping", 0, (9.422, 5.903), (6.29343, 3.8218391), 201.159334, 2),
        # The paper gives no ranges, so these are assumed.
        Problem("Water quality", "water_quality", (0.1, 1, 0), (1, 100, 0.5), (0.53, 22, 0.065), 0, 3),
    ],
    "life-cycle": [
        _around("Six-hump camel", "six_hump_camel", 5, (0.0898420137, -0.7126564033), -1.0316284534898774),
        Problem("Branin", "branin", (-5, 0), (10, 15), (math.pi, 2.275), 5 / (4 * math.pi), 2),
        _GOLDSTEIN_PRICE,
        _around("Beale", "beale", 4.5, (3, 0.5)),
        _around("Easom", "easom", 10, (math.pi, math.pi), -1),
        _around("Dekkers-Aarts", "dekkers_aarts", 20, (0, 14.94511215), -24776.51834231769),
        _around("Shubert", "shubert", 10, (-7.08350641, 4.85805688), -186.7309088310239),
        replace(_around("De Jong", "rosenbrock", 2.048, (1, 1)), bias=3905.93, sign=-1),
        Problem("Martin-Gaddy", "martin_gaddy", 0, 10, (5, 5), 0, 2),
        _SCHAFFER,
        Problem("Easton-Fenton", "easton_fenton", 0, 10, (1.74345209, 2.02969471), 1.744152005587739, 2),
        _around("Wood", "colville", 5, (1, 1, 1, 1)),
        _around("Powell quartic", "powell_quartic", 5, (0, 0, 0, 0)),
        _ROSENBROCK,
        _around("Schwefel 2.21", "schwefel_2_21", 100),
        _around("Step", "step", 100),
        _around("Different powers", "different_powers", 1),
        _SPHERE,
        _around("Schwefel 2.22", "schwefel_2_22", 100),
        _around("Salomon", "salomon", 100),
        *(_RASTRIGIN, _GRIEWANK, _ACKLEY),
    ],
}
_PAPERS["shifted"] = [
    replace(problem, shifted=True)
    for problem in dict.fromkeys(each for suite in _PAPERS.values() for each in suite)
    if problem.at in (0, (0, 0), (0, 0, 0, 0))
]

# The kind, the range and the bias of F1 to F25.
_CEC = [
    ("sphere", -100, 100, -450),
    ("Schwefel 1.2", -100, 100, -450),
    ("rotated elliptic", -100, 100, -450),
    ("Schwefel 1.2 with noise", -100, 100, -450),
    ("Schwefel 2.6", -100, 100, -310),
    ("Rosenbrock", -100, 100, 390),
    ("rotated Griewank, unbounded", 0, 600, -180),
    ("rotated Ackley", -32, 32, -140),
    ("Rastrigin", -5, 5, -330),
    ("rotated Rastrigin", -5, 5, -330),
    ("rotated Weierstrass", -0.5, 0.5, 90),
    ("Schwefel 2.13", -math.pi, math.pi, -460),
    ("Griewank of Rosenbrock", -3, 1, -130),
    ("rotated expanded Schaffer", -100, 100, -300),
    *(("composition", -5, 5, bias) for bias in (120, 120, 120, 10, 10, 10, 360, 360, 360, 260)),
    ("composition, unbounded", 2, 5, 260),
]

PROBLEMS = {
    f"cec05/f{number}": Problem(f"F{number}: {kind}", "cec", lower, upper, bias=bias, bounded="unbounded" not in kind)
    for number, (kind, lower, upper, bias) in enumerate(_CEC, start=1)
} | {f"{suite}/{each.title.lower().replace(' ', '-')}": each for suite, found in _PAPERS.items() for each in found}


def problems_in(name: str) -> list[str]:
    """A suite's, or the one problem of that name."""
    if not (found := [each for each in PROBLEMS if name in (each, each.partition("/")[0])]):
        raise InputError(f"There is no test problem or suite '{name}'. {suggest(name, [*SUITES, *PROBLEMS])}")
    return found


def is_available(name: str) -> bool:
    return PROBLEMS[name].function != "cec" or find_spec("optproblems") is not None


def dimensions_of(name: str, wanted: int) -> int:
    if not is_available(name):
        raise InputError("CEC 2005 needs its data, which is optional. Install it: pip install optproblems")
    if PROBLEMS[name].function == "cec" and wanted not in CEC_DIMENSIONS:
        raise InputError(f"CEC 2005 is defined in 2, 10, 30 or 50 dimensions, not {wanted}.", ("dimensions",))
    return PROBLEMS[name].dimensions or wanted
