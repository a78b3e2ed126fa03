import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from scipy import stats

from lhdist import plot
from lhdist.climate import Climate


@pytest.fixture(scope="module")
def storms():
    hs = stats.expon(4, 1).ppf((np.arange(200) + 0.5) / 200)
    site = Climate(hs, 12, time=1e6 * np.arange(200), durations=10800, years=10)
    return site.long_term(lambda sea: stats.rayleigh(scale=sea.sigma * np.array([1, 2])))


def test_the_plot_shows_the_chosen_points_levels_interval_and_storms(storms):
    ax = plot.return_levels(storms, Figure().subplots(), point=1, air_gap=20, longest=100)
    (periods, levels), (when, dots), (_, fitted), (_, deck) = (line.get_data() for line in ax.lines)
    assert (periods[-1], levels[-1]) == pytest.approx((100, storms.return_level(100)[1]))
    band = ax.collections[0].get_paths()[0].vertices
    assert band[:, 1].max() == pytest.approx(storms.interval(100).high[1])
    # The highest sea has an Hs of 10 m and 1152 waves.
    assert (when[0], dots[0]) == pytest.approx((20, 5 * np.sqrt(2 * np.log(1152))), rel=0.002)
    assert np.interp(np.log(when[3:]), np.log(periods), fitted) == pytest.approx(dots[3:], rel=0.02)
    assert deck == [20, 20]


def test_the_plot_returns_the_axes_it_was_given_and_leaves_pyplot_alone(storms):
    ax = Figure().subplots()
    assert plot.return_levels(storms, ax, point=0) is ax
    assert not pyplot.get_fignums()


def test_the_plot_asks_for_a_point_and_for_a_hindcast(storms):
    with pytest.raises(ValueError, match="choose one with point="):
        plot.return_levels(storms)
    with pytest.raises(TypeError, match="only a hindcast"):
        plot.return_levels(None)
