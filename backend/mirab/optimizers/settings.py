"""Each optimiser's settings. The API publishes them, with these words."""

from typing import Annotated, Any, Literal, get_args

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, model_validator

from mirab.arrays import Records

Chance = Annotated[float, Field(ge=0, le=1)]
Factor = Annotated[float, Field(gt=0, le=100)]
Count = Annotated[int, Field(ge=1, le=10_000)]
CountOrZero = Annotated[int, Field(ge=0, le=10_000)]
Several = Annotated[int, Field(ge=2, le=10_000)]

ChaoticMap = Literal["none", "logistic", "tent", "circle", "sinai", "gauss"]
Update = Literal["keep_best", "meet_guide", "meet_own"]
LocalSearch = Literal["none", "neighbour", "mtsls1", "powell", "bobyqa", "cma-es"]
Restart = Literal["none", "uniform", "near_best"]


class Settings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, use_attribute_docstrings=True, allow_inf_nan=False)

    @property
    def size(self) -> int:
        """The points that it evaluates before it can take a step."""
        return 1

    @property
    def points(self) -> int:
        """About the most that it holds at once."""
        return 3 * self.size

    def as_record(self) -> Records:
        """For compiled code, where a choice is its place among the choices."""
        fields = type(self).model_fields
        kinds = [(name, float if field.annotation is float else np.int64) for name, field in fields.items()]
        values = [get_args(fields[name].annotation).index(v) if isinstance(v, str) else v for name, v in self]
        return np.array([(*values, 0)], [*kinds, ("_", np.int64)])


class Colony(Settings):
    archive_size: Several = 50
    """The solutions that the colony remembers at first."""
    chaotic_map: ChaoticMap = "none"
    """The sequence that spreads the first archive. With none, it is uniform."""
    elite_chance: Chance = 0.0
    """The chance that an iteration is one ant around the best solution. Above 0, this is the elite mode."""
    ants: CountOrZero = 2
    """The ants of an iteration. 0 sends one for each member of the archive."""
    best_chance: Chance = 0.0
    """The chance that an ant follows the best solution."""
    weighted_guide: bool = True
    """Whether the other ants pick a guide by rank. If not, each follows its own member."""
    locality: Annotated[float, Field(ge=1e-6, le=100)] = 0.1
    """q: the smaller, the more a pick by rank favours the best."""
    spread: Factor = 0.85
    """ξ: an ant's deviation, over the mean distance from its guide to the other members."""
    update: Update = "keep_best"
    """Keep the best of old and new, or let each new solution meet only its guide or its ant's own member."""
    local_search: LocalSearch = "none"
    """Neighbour is the UACOR paper's: each member moves one coordinate towards another member."""
    local_iterations: Count = 85
    """A call of any other local search gets this many times two evaluations for each coordinate."""
    local_failures: Count = 4
    """The calls without gain after which that local search leaves a member alone."""
    growth_interval: CountOrZero = 0
    """The iterations between new members of the archive; 0 for none."""
    largest_archive: Several = 1000
    """The archive grows no further."""
    restart: Restart = "none"
    """How a stagnant archive is refilled. The best solution stays."""
    stagnation: Count = 13
    """The iterations without gain before a restart."""

    @property
    def size(self) -> int:
        return self.archive_size

    @property
    def points(self) -> int:
        return 2 * max(self.archive_size, self.ants, self.largest_archive if self.growth_interval else 0)


class Caco(Settings):
    ants: Several = 50
    """The ants of an iteration."""
    elitist: bool = True
    """Whether the best ant is copied into the next iteration."""

    @property
    def size(self) -> int:
        return self.ants


class Daco(Settings):
    ants: Count = 50
    """The ants of an iteration."""
    levels: Annotated[int, Field(ge=2, le=1000)] = 18
    """The evenly spaced values that a variable can take."""
    evaporation: Annotated[float, Field(gt=0, le=1)] = 0.1
    """The share of the pheromone that each iteration moves to the best ant's levels."""

    @property
    def size(self) -> int:
        return self.ants


class Evolution(Settings):
    population: CountOrZero = 0
    """At least 4. With 0, ten for each variable, up to 300."""
    scale: Annotated[float, Field(gt=0, le=2)] = 0.5
    """F: the weight of the difference of two members."""
    crossover: Chance = 0.5
    """Cr: the chance that a coordinate comes from the mutant."""

    @property
    def size(self) -> int:
        return self.population or 30

    @model_validator(mode="after")
    def _enough(self) -> "Evolution":
        if 0 < self.population < 4:
            raise ValueError("'population' must be at least 4, or 0")
        return self


class AntEvolution(Evolution):
    deviation: Factor = 1.0
    """σ: the first deviation of the ant that refines the best member, in the variables' own units."""
    shrink: Chance = 0.3
    """Each generation multiplies that deviation by this."""
    least_deviation: Annotated[float, Field(ge=0, le=100)] = 0.001
    """The deviation falls no lower."""


class LifeCycle(Settings):
    candidates: Count = 100
    """G: the random places from which the first nests are chosen."""
    nests: Annotated[int, Field(ge=1, le=100)] = 5
    """N: the nests at first."""
    most_nests: Annotated[int, Field(ge=1, le=100)] = 10
    """No nest is founded beyond this number. The paper has no such limit."""
    ants: Annotated[int, Field(ge=3, le=1000)] = 41
    """NP: the ants of a new nest, with its queen."""
    males: Count = 20
    """NM: how many of those are males. The rest are workers."""
    offspring: Annotated[int, Field(ge=1, le=100)] = 10
    """NO: the young of a nest in each iteration."""
    threshold: Chance = 0.1
    """The workers' mean fitness, over the queen's, from which the young are fertile."""
    groups: Count = 5
    """R: the foraging groups of a nest."""
    lifespan: Annotated[int, Field(ge=1, le=100)] = 10
    """L: the iterations that a worker lives."""
    patience: Count = 2
    """The iterations without gain after which a group takes a new landmark."""

    @property
    def size(self) -> int:
        return self.nests * self.ants

    @property
    def points(self) -> int:
        return self.candidates + self.most_nests * (self.ants + self.offspring * self.lifespan + self.groups)

    @model_validator(mode="after")
    def _fits(self) -> "LifeCycle":
        if self.males > self.ants - 2:
            raise ValueError("'males' must leave room for a queen and a worker among the 'ants'")
        if self.nests > min(self.candidates, self.most_nests):
            raise ValueError("'nests' must be at most 'candidates' and 'most_nests'")
        return self


class Genetic(Settings):
    population: Several = 20
    """The members that survive each generation: the best of parents and children."""
    mutation: Chance = 0.3
    """The chance that one gene of a child is drawn anew."""

    @property
    def size(self) -> int:
        return self.population


class Swarm(Settings):
    particles: Several = 40
    """The size of the swarm."""
    inertia: Chance = 0.7298
    """The share of its velocity that a particle keeps."""
    own_pull: Annotated[float, Field(ge=0, le=4)] = 1.49618
    """Towards the particle's own best place."""
    swarm_pull: Annotated[float, Field(ge=0, le=4)] = 1.49618
    """Towards the swarm's best place."""

    @property
    def size(self) -> int:
        return self.particles


class Strategy(Settings):
    population: CountOrZero = 0
    """λ at first. With 0, it is 4 + 3 ln n for n variables."""
    step: Annotated[float, Field(gt=0, le=1)] = 0.3
    """σ at first, as a share of each variable's range."""
    growth: Annotated[float, Field(ge=1, le=10)] = 2.0
    """Each restart multiplies the population by this."""

    @property
    def size(self) -> int:
        return self.population or 8


class Gradient(Settings):
    difference: Annotated[float, Field(gt=0, le=0.1)] = 1e-8
    """The step of the finite differences, as a share of each variable's range."""


class Blind(Settings):
    """A uniform draw has nothing to set."""


# What compiled code gets: a record with the fields of one of the above.
Compiled = Any
