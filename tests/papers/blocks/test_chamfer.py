import numpy as np
import pytest

from ocrd_hwsep.papers.ricquebourg.chamfer import nearest_seeds


def test_steps_have_their_lengths():
    seeds = np.zeros((5, 7), int)
    seeds[2, 3] = 9
    owner, distance = nearest_seeds(seeds)
    assert (owner == 9).all()
    assert distance[2:, 3:].ravel() == pytest.approx([0, 1, 2, 3, 1, 1.4, 2.2, 3.2, 2, 2.2, 2.8, 3.6], abs=0.01)
    assert np.array_equal(distance, distance[::-1, ::-1])


@pytest.mark.parametrize("shape", [(1, 1), (1, 90), (90, 1), (40, 70)])
def test_the_seed_found_is_the_nearest_within_a_few_per_cent(shape):
    random = np.random.default_rng(0)
    points = np.unique(random.integers(0, shape, (12, 2)), axis=0)
    seeds = np.zeros(shape, int)
    seeds[tuple(points.T)] = np.arange(1, len(points) + 1)
    true = np.linalg.norm(np.indices(shape) - points[..., None, None], axis=1)
    owner, distance = nearest_seeds(seeds)
    assert distance == pytest.approx(true.min(axis=0), rel=0.02)
    assert np.take_along_axis(true, owner[None] - 1, axis=0)[0] == pytest.approx(true.min(axis=0), rel=0.04)


def test_without_seeds_nothing_is_owned():
    assert not nearest_seeds(np.zeros((3, 3), int))[0].any()
