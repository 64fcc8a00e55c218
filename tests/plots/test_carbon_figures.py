import pytest
from support import texts

from pinchlab import cases, plots
from pinchlab.carbon import Flow, trade

TRADES = [
    trade(*cases.carbon_case(3)),
    trade([Flow(r"$\lot$", 2030, 2030, load=5)], []),
    trade([], [Flow("D", 2030, 2032.5, rate=[1, 0, 2])]),
]


@pytest.mark.parametrize("result", TRADES, ids=["case 3", "no demands", "no sources"])
def test_every_figure_draws_clear_labels(result):
    figures = [plots.credit_curve(result, side) for side in ("source", "demand")]
    figures += [plots.credit_composites(result, shifted=shifted) for shifted in (False, True)]
    figures += [plots.credit_stock(result), plots.credit_timeline(result), plots.allocation(result.allocation)]
    labels = [label for ax in figures for label in texts(ax)]
    assert f"External {result.external:g} kt" in labels
    assert ("Pinch, year 2" in labels) == bool(result.pinches)
