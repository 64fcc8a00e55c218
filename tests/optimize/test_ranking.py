import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pinchlab import InputError, plots, widgets
from pinchlab.optimize import Preference, promethee
from tests.support import texts

DESIGNS = pd.DataFrame({"cost": [100, 120, 140], "finish": [5, 7, 9], "noise": [6, 8, 4]}, index=list("ABC"))
PROBLEM = {
    "alternatives": DESIGNS,
    "weights": {"cost": 5, "finish": 3, "noise": 2},
    "directions": {"cost": "min", "finish": "max", "noise": "min"},
    "preferences": {
        "cost": Preference("linear", q=10, p=30),
        "finish": Preference("level", q=1, p=3),
        "noise": Preference("v-shape", p=4),
    },
}
SHAPES = {
    Preference(): [0, 0, 1, 1, 1, 1],
    Preference("u-shape", q=1): [0, 0, 0, 1, 1, 1],
    Preference("v-shape", p=4): [0, 0, 0.25, 0.5, 0.75, 1],
    Preference("level", q=1, p=3): [0, 0, 0, 0.5, 0.5, 1],
    Preference("linear", q=1, p=3): [0, 0, 0, 0.5, 1, 1],
    Preference("gaussian", s=1): [0, 0, *(1 - math.exp(-x) for x in (0.5, 2, 4.5, 12.5))],
}


def test_an_example_worked_without_the_library():
    # A over B: .5 * 10/20 + .2 * 2/4   A over C: .5   B over C: .5 * 10/20
    # B over A: .3 / 2   C over A: .3 + .2 * 2/4   C over B: .3 / 2 + .2
    result = promethee(**PROBLEM)
    assert np.allclose(result.preference, [[0, 0.35, 0.5], [0.15, 0, 0.25], [0.4, 0.35, 0]])
    assert list(result.table.index) == ["A", "C", "B"]
    assert np.allclose(result.table, [[0.425, 0.275, 0.15, 1], [0.375, 0.375, 0, 2], [0.2, 0.35, -0.15, 3]])
    assert list(result.relations.loc["B"]) == ["worse", "indifferent", "incomparable"]
    assert (result.best, result.incomparable) == (("A",), (("B", "C"),))


@pytest.mark.parametrize("shape", SHAPES, ids=lambda shape: shape.shape)
def test_the_six_functions(shape):
    assert shape([-1, 0, 1, 2, 3, 5]) == pytest.approx(SHAPES[shape])


def test_rounding_error_breaks_no_tie_and_passes_no_threshold():
    result = promethee(pd.DataFrame({"x": [0.1 + 0.2, 0.3, 1]}, index=list("ABC")), {"x": 1}, "min")
    assert list(result.table["rank"]) == [1, 1, 3]
    assert result.relations.loc["A", "B"] == "indifferent"
    assert len(promethee(pd.DataFrame({"x": [0.8, 0.7]}), {"x": 1}, "min", Preference("u-shape", q=0.1)).best) == 2


@settings(max_examples=40, deadline=None)
@given(
    st.lists(st.tuples(*[st.integers(0, 6)] * 3), min_size=2, max_size=6),
    st.tuples(*[st.integers(1, 9)] * 3),
    st.sampled_from(list(SHAPES)),
)
def test_properties(rows, weights, shape):
    table, weights = pd.DataFrame(rows), dict(enumerate(weights))
    result = promethee(table, weights, "min", shape)
    phi, relations = result.table["phi"].sort_index(), result.relations.to_numpy()
    assert phi.sum() == pytest.approx(0, abs=1e-9)
    assert np.allclose(result.contributions.sum(axis=1), phi)
    mirrored = promethee(7 - table[::-1], {j: 3 * w for j, w in weights.items()}, "max", shape)
    assert np.allclose(mirrored.table.sort_index(), result.table.sort_index())
    for a, b in np.ndindex(relations.shape):
        if all(np.less_equal(rows[a], rows[b])):
            assert relations[a, b] in ("better", "indifferent")
        if relations[a, b] == "better":
            assert phi.iloc[a] > phi.iloc[b]
            assert relations[b, a] == "worse"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"alternatives": [[1, 2]]}, "Give a DataFrame"),
        ({"alternatives": DESIGNS[:1]}, "at least 2 rows"),
        ({"alternatives": DESIGNS.replace(7, np.nan)}, "B: finish is nan"),
        ({"alternatives": DESIGNS.rename({"B": "A"})}, "used twice"),
        ({"weights": [1, 2, 3]}, "Give a dict"),
        ({"weights": {"cost": 1}}, "nothing for 'finish'"),
        ({"weights": dict.fromkeys(DESIGNS, 0)}, "Every weight is zero"),
        ({"weights": dict.fromkeys(DESIGNS, -1)}, "cost: weight is -1"),
        ({"directions": "low"}, "direction is 'low'"),
        ({"preferences": {"price": Preference()}}, "not a column"),
        ({"preferences": {"cost": "linear"}}, "Make it a Preference"),
    ],
)
def test_bad_input(change, words):
    with pytest.raises(InputError, match=words):
        promethee(**PROBLEM | change)


@pytest.mark.parametrize(
    ("shape", "thresholds", "words"),
    [
        ("round", {}, "Choose from"),
        ("linear", {"q": 1}, "needs p"),
        ("usual", {"q": 1}, "does not use q"),
        ("level", {"q": 2, "p": 2}, "larger than q"),
        ("gaussian", {"s": 0}, "above zero"),
    ],
)
def test_bad_preference(shape, thresholds, words):
    with pytest.raises(InputError, match=words):
        Preference(shape, **thresholds)


def test_figure():
    assert texts(plots.ranking(promethee(**PROBLEM))) == ["rank 1", "rank 3", "rank 2"]


def test_explorer_follows_its_weights_and_survives_all_zero():
    explorer = widgets.RankingExplorer(**PROBLEM)
    before = explorer.png
    for control in explorer.weights.values():
        control.value = 0
    assert "Every weight is zero" in repr(explorer)
    explorer.weights["finish"].value = 10
    assert explorer.ranking.best == ("C",)
    assert explorer.png != before
