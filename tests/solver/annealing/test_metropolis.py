import math

import numpy as np
import pytest

from hgsa_solver.annealing.metropolis import accepts, first_temperature


@pytest.mark.parametrize(
    ("rise", "temperature", "share"),
    [(-1, 0, 1), (0, 0, 1), (1, 0, 0), (10, 10, 1 / math.e), (20, 10, 1 / math.e**2)],
)
def test_a_rise_survives_with_the_metropolis_probability(rise, temperature, share):
    rng = np.random.default_rng(1)
    survived = [accepts(100 + rise, 100, temperature, rng) for _ in range(5000)]
    assert np.mean(survived) == pytest.approx(share, abs=0.02)


def test_the_first_temperature_is_three_spreads_shared_among_the_genes():
    assert first_temperature([100, 150, 120], genes=15) == 10


def test_a_complete_warm_start_begins_at_a_fifth_of_that():
    assert first_temperature([100, 150], genes=15, settled=1) == pytest.approx(2)
