"""Mtsls1, the first local search of Tseng and Chen's multiple trajectory search."""

import numpy as np

from mirab.jit.kernels import routine
from mirab.optimizers.search import Search, copy, evaluate, spent


@routine
def refine_by_coordinates(search: Search, _: int) -> float:
    """Each coordinate tries a step down, and if that is worse, half a step up."""
    state = search.state[0]
    point, step = np.empty(state["dimensions"]), state["local_step"]
    copy(search, search.local, point)
    while not spent(search):
        if step < 1e-15:
            step = 0.3 + 0.3 * search.rng.random()
        at_first = state["local_value"]
        for j in range(len(point)):
            before, reach = state["local_value"], step * (search.box[1, j] - search.box[0, j])
            point[j] -= reach
            if evaluate(search, point) > before:
                point[j] = search.local[j] + 0.5 * reach
                evaluate(search, point)
            point[j] = search.local[j]
        if not state["local_value"] < at_first:
            step *= 0.5
    return 0.0
