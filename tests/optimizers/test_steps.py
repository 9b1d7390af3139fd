"""Each algorithm's defining step: by hand, and as it shows in the points that the algorithm tries."""

from itertools import permutations

import numpy as np
import pytest
from scipy.stats import kstest

import mirab
from mirab.optimizers import caco, cma, colony, daco, life_cycle, swarm


def bowl(x):
    return float(x @ x)


def tried(algorithm, evaluations, dimensions=3, function=bowl, seed=1, x0=None, **settings):
    points = []
    bounds = [(-10, 10)] * dimensions
    mirab.minimize(
        lambda x: points.append(x) or function(x), bounds, algorithm, seed, evaluations, settings=settings, x0=x0
    )
    return np.array(points)


def ranked(points):
    return np.array(sorted(points, key=bowl))


def nearest(points, archive):
    return np.abs(points[:, None] - archive).sum(axis=2).argmin(axis=1)


def only_first(count):
    """A function on which no later point gains, so that the first ones stay."""
    calls = iter(range(10**9))
    return lambda x: bowl(x) if next(calls) < count else 1e9


def is_between(point, one, other):
    shares = (point - one) / (other - one)
    return np.ptp(shares) < 1e-9 and 0 <= shares[0] <= 1


class TestColonies:
    def test_the_deviation_is_the_mean_distance_to_the_others(self):
        points, distance = np.array([[1.0, 0], [9, 9], [2, 4], [6, -2]]), np.empty(2)
        colony.mean_distance.py_func(points, np.array([0, 2, 3]), 3, points[0], distance)
        assert distance.tolist() == [3, 3]

    def test_acor_samples_with_that_deviation(self):
        points = tried("acor", 4003, function=only_first(3), archive_size=3, locality=1e-6, spread=0.01)
        best, *others = ranked(points[:3])
        assert points[3:].std(axis=0) == pytest.approx(0.01 * np.abs(others - best).sum(axis=0) / 2, rel=0.05)

    def test_acor_picks_guides_by_the_weights_of_their_ranks(self):
        points = tried("acor", 6003, function=only_first(3), archive_size=3, locality=1 / 3, spread=1e-6)
        # 1, exp(−1/2) and exp(−2), over their sum.
        assert np.bincount(nearest(points[3:], ranked(points[:3]))) / 6000 == pytest.approx(
            [0.574, 0.348, 0.078], abs=0.02
        )

    def test_dacor_s_ants_follow_their_own_member_or_the_best(self):
        points = tried("dacor", 3003, function=only_first(3), archive_size=3, spread=1e-6)
        guides = nearest(points[3:], ranked(points[:3])).reshape(-1, 3)
        assert [set(column) for column in guides.T] == [{0}, {0, 1}, {0, 2}]
        assert (guides[:, 1:] == 0).mean() == pytest.approx(0.3, abs=0.03)

    @pytest.mark.parametrize(
        ("update", "kept"), [("keep_best", [3, 0, 4]), ("meet_guide", [3, 1, 2]), ("meet_own", [3, 4, 2])]
    )
    def test_who_a_new_solution_replaces(self, update, kept):
        # The members are worth 2, 4 and 6. Their ants all follow the best, and are worth 1, 3 and 9.
        values = iter([2, 4, 6, 1, 3, 9, *[99] * 3])
        settings = {"archive_size": 3, "ants": 3, "best_chance": 1, "update": update, "local_search": "neighbour"}
        points = tried("dacor", 9, 6, lambda _: next(values), **settings | {"spread": 0.1})
        # The local search then starts from each member, and changes one coordinate.
        assert [int((points[:6] == point).sum(axis=1).argmax()) for point in points[6:]] == kept

    def test_iacor_s_elite_ant_follows_the_best_and_its_archive_grows_towards_it(self):
        points = tried(
            "iacor-ls", 9, function=only_first(3), archive_size=3, elite_chance=1, spread=1e-9, local_search="none"
        )
        best = ranked(points[:3])[0]
        assert [np.allclose(point, best) for point in points[3:]] == [True, False] * 3

    def test_a_restart_refills_all_but_the_best(self):
        settings = {
            "archive_size": 3,
            "ants": 1,
            "spread": 1e-9,
            "restart": "near_best",
            "stagnation": 4,
            "best_chance": 1,
        }
        points = tried("acor", 9, function=only_first(3), **settings)
        apart = np.abs(points[3:] - ranked(points[:3])[0]).max(axis=1)
        assert (apart[:4] < 1e-6).all()
        assert ((apart[4:] > 1e-6) & (apart[4:] < 0.2)).all()

    def test_uacor_starts_on_the_logistic_map_and_moves_members_towards_each_other(self):
        points = tried("uacor", 9, function=only_first(4), archive_size=4, ants=1)
        shares = (points[:4].ravel() + 10) / 20
        assert shares[1:] == pytest.approx(4 * shares[:-1] * (1 - shares[:-1]))
        archive = ranked(points[:4])
        for member, point in zip(archive, points[5:], strict=True):
            [j] = np.flatnonzero(point != member)
            assert archive[:, j].min() <= point[j] <= archive[:, j].max()

    def test_uacor_c_refines_by_a_step_down_and_half_a_step_up(self):
        points = tried("uacor-c", 12, 2, only_first(2), x0=[0, 0], archive_size=2, seed=8)
        step = np.abs(points[1]).max()
        sweep = np.array([[-1, 0], [0.5, 0], [0, -1], [0, 0.5]]) * step
        assert points[4:] == pytest.approx(np.vstack([sweep, sweep / 2]))

    def test_uacor_s_refines_by_sampling_every_coordinate_around_the_best(self):
        # CMA-ES has 4 + ⌊3 ln 100⌋ = 17 children, at half the distance to the other member.
        points = tried("uacor-s", 20, 100, only_first(2), x0=[0] * 100, archive_size=2, ants=1, chaotic_map="none")
        assert points[3:].std() == pytest.approx(np.abs(points[1]).max() / 2, rel=0.15)

    @pytest.mark.parametrize("local_search", ["powell", "bobyqa", "cma-es", "mtsls1"])
    def test_a_local_search_alone_reaches_the_bottom(self, local_search):
        points = tried("iacor-ls", 1500, archive_size=2, spread=1e-9, growth_interval=0, local_search=local_search)
        assert min(map(bowl, points)) < 1e-10


def test_caco_s_deviation_weighs_ants_by_their_nearness_in_value():
    # The weights are 1 and 1/3: (1 × 1 + 9 / 3) / (4 / 3) = 3.
    deviation = np.empty(1)
    caco.weighted_deviation.py_func(np.array([[3.0], [2.0], [5.0]]), np.array([6.0, 5.0, 8.0]), 1, deviation)
    assert deviation**2 == pytest.approx([3])


@pytest.mark.parametrize("elitist", [True, False])
def test_caco_stays_on_its_best_ant_only_if_elitist(elitist):
    calls = iter(range(10**6))
    points = tried("caco", 2000, 1, lambda x: -1 if next(calls) == 0 else abs(x[0] - 5), x0=[0], elitist=elitist)
    assert (np.abs(points[-100:] - 5).max() < 0.01) != elitist


def test_daco_lays_its_trail_on_the_best_path_and_walks_on_its_levels():
    # Half evaporates. Of that, half goes to the path and half to all four levels.
    pheromone = np.full((1, 4), 0.25)
    daco.lay_trail.py_func(pheromone, np.array([2]), 0.5)
    assert pheromone[0].tolist() == [0.1875, 0.1875, 0.4375, 0.1875]
    assert np.unique(tried("daco", 500)) == pytest.approx(np.linspace(-10, 10, 18))


def donors(trial, population, member):
    """The members that give base + F (plus − minus), for an F too small to leave the bounds."""
    others = permutations(set(range(len(population))) - {member}, 3)
    return [
        (a, b, c)
        for a, b, c in others
        if np.allclose(trial, population[a] + 1e-3 * (population[b] - population[c]), rtol=0, atol=1e-12)
    ]


def test_de_builds_a_whole_generation_from_the_one_before():
    points = tried("de", 12, population=6, scale=1e-3, crossover=1)
    assert [len(donors(trial, points[:6], member)) for member, trial in enumerate(points[6:])] == [1] * 6
    points = tried("de", 12, population=6, crossover=0)
    assert (points[6:] != points[:6]).sum(axis=1).tolist() == [1] * 6


def test_acde_starts_with_opposites_builds_on_the_best_of_three_and_sends_an_ant():
    calls = iter(range(10**6))
    points = tried("acde", 26, 400, lambda x: x[0] if next(calls) < 12 else 1e9, population=6, scale=1e-3, crossover=1)
    assert points[6:12] == pytest.approx(-points[:6])
    population = np.array(sorted(points[:12], key=lambda x: x[0])[:6])
    for member, trial in enumerate(points[12:18]):
        # A coordinate that left the bounds was drawn anew.
        inside = np.abs(population).max(axis=0) < 9.9
        [(base, plus, minus)] = donors(trial[inside], population[:, inside], member)
        assert base < min(plus, minus)
    assert [(points[ant] - population[0]).std() for ant in (18, 25)] == pytest.approx([1, 0.3], rel=0.1)


def test_a_forager_s_step_by_equation_5():
    worker = np.array([0.0, 4.0])
    life_cycle.step.py_func(worker, np.array([8.0, 4.0]), np.array([4.0, 0.0]), 0.25)
    assert worker.tolist() == [5, 1]
    fitness = life_cycle.relative_fitness.py_func
    assert [fitness(8, 2, 2), fitness(0, -1, -1), fitness(3, 0, 0), fitness(0, 0, 0)] == [0.25, 0.5, 0, 1]


def test_the_life_cycle_s_young_lie_between_the_queen_and_a_male():
    points = tried("life-cycle", 7, candidates=1, nests=1, ants=4, males=1, offspring=3, threshold=1)
    queen, *others = ranked(points[:4])
    assert any(all(is_between(young, queen, male) for young in points[4:]) for male in others)


def test_ga_joins_the_head_of_one_parent_to_the_tail_of_another():
    points = tried("ga", 8, 5, population=4, mutation=0)
    for child in points[4:]:
        parents = (points[:4] == child).argmax(axis=0)
        assert (points[parents, range(5)] == child).all()
        assert np.count_nonzero(np.diff(parents)) == 1


def test_a_particle_keeps_some_speed_and_is_pulled_two_ways():
    assert swarm.new_velocity.py_func({"inertia": 0.5, "own_pull": 2, "swarm_pull": 3}, 4, 1, -2) == -2
    points = tried("pso", 4, function=only_first(2), x0=[0, 0, 0], particles=2, swarm_pull=1)
    assert points[2].tolist() == [0, 0, 0]
    assert ((points[3] / points[1] > 0) & (points[3] / points[1] < 1)).all()


def test_cma_es_weighs_the_better_half_and_stretches_along_its_moves():
    # ln 2.5 and ln 1.25, over their sum.
    weights = np.empty(2)
    rates = cma.weigh.py_func(weights, 4, 2)
    assert (*weights, rates.effective) == pytest.approx((0.80416, 0.19584, 1.45979), abs=1e-5)
    covariance, rates = np.eye(2), rates._replace(rank_one=0.1, rank_many=0.2)
    cma.learn.py_func(covariance, np.array([1.0, 2.0]), np.array([[3.0, -1.0]]), [0], np.ones(1), rates, True)
    assert np.tril(covariance) == pytest.approx(np.array([[2.6, 0], [-0.4, 1.3]]))


def test_cma_es_restarts_with_twice_the_population():
    # On a flat function it stalls after 2 + 10 + 30 n / λ generations, and starts again from a random mean.
    points = tried("cma-es", 400, 2, lambda _: 1, x0=[0, 0], population=4, step=1e-9)
    jumps = np.flatnonzero(np.abs(np.diff(points, axis=0)).max(axis=1) > 0.05) + 1
    assert jumps[:2].tolist() == [1 + 4 * 27, 2 + 4 * 27 + 8 * 19]


def test_nlp_starts_with_a_finite_difference_in_each_variable():
    points = tried("nlp", 3, 2, x0=[1, 10], difference=0.01)
    assert points == pytest.approx(np.array([[1, 10], [1.2, 10], [1, 9.8]]))


def test_random_search_tries_the_start_and_then_draws_uniformly_whatever_the_values():
    points = tried("random", 2000, x0=[1, 2, 3])
    assert points[0].tolist() == [1, 2, 3]
    assert np.array_equal(points, tried("random", 2000, function=lambda x: -bowl(x), x0=[1, 2, 3]))
    assert all(kstest(column, "uniform", (-10, 20)).pvalue > 0.01 for column in points[1:].T)
    assert np.abs(np.corrcoef(points.T) - np.eye(3)).max() < 0.1
