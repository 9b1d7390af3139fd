"""The optimisers by name. This loads no compiler."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from mirab.errors import InputError, suggest
from mirab.optimizers import settings as kinds
from mirab.optimizers.settings import Colony, Settings


@dataclass(frozen=True)
class Method:
    title: str
    description: str
    routine: str
    """As module.function, within this package."""
    defaults: Settings
    in_windows: Mapping[str, Any]
    """What differs for the window search, where it gets a few evaluations of a few variables at a time."""

    def settings(self, changes: Mapping[str, Any], *, in_windows: bool = False) -> Settings:
        kind = type(self.defaults)
        for name, value in changes.items():
            if not kind.model_fields:
                raise InputError(f"{self.title} has no settings. Leave them out.", ("settings", name))
            if name not in kind.model_fields:
                message = f"{self.title} has no setting '{name}'. {suggest(str(name), kind.model_fields)}"
                raise InputError(message, ("settings", name))
            if isinstance(value, bool) and kind.model_fields[name].annotation is not bool:
                raise InputError(f"The setting '{name}' cannot be {str(value).lower()}.", ("settings", name))
        try:
            return kind(**{**self.defaults.model_dump(), **(self.in_windows if in_windows else {}), **changes})
        except ValidationError as error:
            fault = error.errors()[0]
            if not fault["loc"]:
                raise InputError(f"{self.title}: {fault['ctx']['error']}.", ("settings",)) from None
            message = f"The setting '{fault['loc'][0]}' is {fault['input']!r}. {fault['msg']}."
            raise InputError(message, ("settings", *fault["loc"])) from None


_SMALL = {"archive_size": 4, "local_iterations": 1}
_UNIFIED = {"best_chance": 0.3, "locality": 0.2, "spread": 0.7, "growth_interval": 5, "restart": "uniform"}
_UACOR_S = _UNIFIED | {"ants": 12, "weighted_guide": False, "update": "meet_guide"}
# The best of 90 random settings on twelve classic functions in 20 dimensions, none of them from CEC 2005.
_TUNED = {
    "archive_size": 80,
    "best_chance": 0.6,
    "spread": 0.85,
    "growth_interval": 50,
    "restart": "near_best",
    "stagnation": 200,
}


def _colony(title: str, description: str, in_windows: Mapping[str, Any], **switches: Any) -> Method:
    return Method(title, description, "colony.run_colony", Colony(**switches), {**_SMALL, **in_windows})


METHODS = {
    "uacor": _colony(
        "Ant colony (UACOR)",
        "The proposed colony: UACOR-s with a chaotic start, and a local search that moves members towards each other.",
        {"ants": 2, "best_chance": 0.7, "spread": 0.9, "growth_interval": 5, "restart": "uniform", "stagnation": 13},
        **_UACOR_S | _TUNED | {"chaotic_map": "logistic", "local_search": "neighbour"},
    ),
    "uacor-s": _colony(
        "UACOR-s",
        "The unified colony in which ants meet their guides, with CMA-ES as its local search.",
        {"ants": 2},
        **_UACOR_S | {"local_search": "cma-es"},
    ),
    "uacor-c": _colony(
        "UACOR-c",
        "The unified colony with an ant for each member, guides picked by rank, and Mtsls1 as its local search.",
        {},
        **_UNIFIED | {"ants": 0, "local_search": "mtsls1"},
    ),
    "acor": _colony(
        "ACOR", "Ants sample around guides picked by rank, and the archive keeps the best.", {"locality": 0.3}
    ),
    "dacor": _colony(
        "DACOR",
        "Each member has an ant, which follows it or the best, and can replace only that member.",
        {},
        ants=0,
        best_chance=0.3,
        weighted_guide=False,
        update="meet_own",
    ),
    "iacor-ls": _colony(
        "IACOR-LS",
        "An archive that grows, elite iterations, the Mtsls1 local search, and restarts.",
        {},
        archive_size=14,
        elite_chance=0.65,
        ants=0,
        weighted_guide=False,
        spread=0.73,
        update="meet_guide",
        local_search="mtsls1",
        growth_interval=1,
        restart="uniform",
    ),
    "caco": Method(
        "Continuous ant colony (CACO)",
        "One normal distribution around the best ant, as wide as the good ants lie apart.",
        "caco.run_caco",
        kinds.Caco(),
        {"ants": 4},
    ),
    "daco": Method(
        "Discrete ant colony (DACO)",
        "Each variable takes one of a few levels, with pheromone on the levels.",
        "daco.run_daco",
        kinds.Daco(),
        {"ants": 4, "evaporation": 0.5},
    ),
    "de": Method(
        "Differential evolution (DE)",
        "The classic rand/1/bin.",
        "evolution.run_de",
        kinds.Evolution(),
        {"population": 4},
    ),
    "acde": Method(
        "Ant colony differential evolution (ACDE)",
        "DE with opposite starting points, the best of three as its base, and an ant that refines the best member.",
        "evolution.run_acde",
        kinds.AntEvolution(),
        {"population": 4},
    ),
    "life-cycle": Method(
        "Ant colony life cycle",
        "Queens mate and found nests, while workers forage towards landmarks.",
        "life_cycle.run_life_cycle",
        kinds.LifeCycle(),
        {"candidates": 1, "nests": 1, "most_nests": 1, "ants": 4, "males": 1, "offspring": 1, "groups": 1},
    ),
    "ga": Method(
        "Genetic algorithm (GA)",
        "The UACOR paper's baseline: one-point crossover, and only the best survive.",
        "genetic.run_genetic",
        kinds.Genetic(),
        {"population": 4},
    ),
    "pso": Method(
        "Particle swarm (PSO)",
        "Each particle is pulled towards its own best place and the swarm's.",
        "swarm.run_swarm",
        kinds.Swarm(),
        {"particles": 4},
    ),
    "cma-es": Method(
        "CMA-ES with restarts",
        "Learns the shape of the landscape, and starts again with a larger population when it stalls.",
        "cma.run_cma",
        kinds.Strategy(),
        {"population": 4},
    ),
    "nlp": Method(
        "Nonlinear programming (NLP)",
        "A local gradient method on finite differences, started again whenever it ends.",
        "libraries.run_gradient",
        kinds.Gradient(),
        {"difference": 1e-4},
    ),
    "random": Method(
        "Random search",
        "A baseline that draws every point blindly and uniformly. It shows what the other methods add.",
        "blind.run_blind",
        kinds.Blind(),
        {},
    ),
}
