"""Random search, the baseline that learns nothing from the values it has seen."""

import numpy as np

from mirab.jit.kernels import routine
from mirab.optimizers.search import Search, draw, evaluate, spent
from mirab.optimizers.settings import Compiled


@routine
def run_blind(search: Search, _: Compiled) -> float:
    point = np.empty(search.state[0]["dimensions"])
    while not spent(search):
        draw(search, point)
        evaluate(search, point)
    return 0.0
