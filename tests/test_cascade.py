from pytest import approx

from pinchlab.cascade import cascade


def test_a_lump_gets_an_interval_of_no_width():
    result = cascade([0, 2], [4, 2], [8, -6])
    assert result.points.tolist() == [0, 2, 2, 4]
    assert result.flow.tolist() == [2, 6, 0, 4]
    assert result.pinches == (2,)


def test_points_that_differ_by_rounding_are_one():
    assert cascade([0.1 + 0.2, 0.3], [0.1 + 0.2, 0.3], [5, -5]).flow.tolist() == [0, 0]


def test_a_very_narrow_item_does_not_disturb_the_rest():
    result = cascade([0, 1, 2], [1000, 1 + 1e-8, 1000], [-1 / 3, 7, -1 / 7])
    assert result.raw[-1] == approx(7 - 1 / 3 - 1 / 7, rel=1e-13)


def test_lumps_that_cancel_at_an_end_make_no_pinch():
    assert cascade([0, 0, 0], [0, 0, 5], [3, -3, 1]).pinches == ()
