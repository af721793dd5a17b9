import numpy as np
import pytest

from moortwin.sea.dispersion import group_velocity, wave_number


@pytest.mark.parametrize("depth", [0.5, 20.0, 4000.0, np.inf])
def test_wave_number_inverts_the_dispersion_relation(depth):
    number = np.geomspace(1e-5, 30, 400)
    frequency = np.sqrt(9.81 * number * np.tanh(number * depth))
    assert wave_number(frequency, depth, 9.81) == pytest.approx(number, rel=1e-13)
    assert wave_number(0.0, depth, 9.81) == 0


def test_group_velocity_has_its_closed_form_limits():
    assert group_velocity(1.0, np.inf, 9.81) == pytest.approx(9.81 / 2)
    assert group_velocity(1e-3, 10.0, 9.81) == pytest.approx(np.sqrt(98.1), rel=1e-5)
