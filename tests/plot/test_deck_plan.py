import numpy as np
import pytest
from matplotlib.figure import Figure

from lhdist import RangeWarning, airgap, plot
from lhdist.waves import SeaState


def test_the_colours_are_the_margins_and_turn_at_zero():
    points = [(40, 30), (0, 0), (-40, 10)]
    check = airgap.check_deck(
        SeaState(14, 13.5), None, points, [17, 19, 25], names=["$a$", "b", "c"]
    )
    ax = plot.deck_plan(check, Figure().subplots())
    (dots,) = ax.collections
    np.testing.assert_array_equal(dots.get_offsets(), points)
    np.testing.assert_array_equal(dots.get_array(), check.margin)
    assert dots.norm(0) == 0.5
    assert ax.get_legend().get_texts()[0].get_text() == r"worst point: \$a\$, -1.00 m"
    with pytest.raises(ValueError, match="no 100-year value"):
        plot.deck_plan(check, ax, years=100)


def test_the_margin_of_a_table_that_is_too_short_is_at_most_so_large():
    with pytest.warns(RangeWarning, match="lower bound"):
        check = airgap.check_deck(SeaState(9, 12), None, [(0, 0)], 25, shares=[0.01], years=100)
    ax = plot.deck_plan(check, Figure().subplots(), years=100)
    assert f"at most {check.margin_at(100)[0]:.2f} m" in ax.get_legend().get_texts()[0].get_text()
