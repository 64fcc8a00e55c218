"""Random problems, and answers worked out without the package's cascade."""

from fractions import Fraction
from itertools import combinations
from pathlib import Path

from hypothesis import strategies as st
from matplotlib.text import Text

from pinchlab import Stream

ROOT = Path(__file__).parent.parent
dt_mins = st.sampled_from([0, 5, 10, 20, 33])


@st.composite
def stream_lists(draw, most=7, latent=True, contributions=True):
    """Streams on a coarse grid, so that ends coincide and pinches tie often."""
    streams = []
    for i in range(draw(st.integers(1, most))):
        supply, target = (5 * draw(st.integers(-6, 40)) for _ in range(2))
        own = draw(st.sampled_from([None, None, None, 0, 7.5])) if contributions else None
        if latent and draw(st.integers(0, 5)) == 0:
            kind, duty = draw(st.sampled_from(["hot", "cold"])), draw(st.integers(1, 300))
            streams.append(Stream(f"S{i}", supply, supply, duty=duty, kind=kind, dt_cont=own))
        else:
            target += 5 * (target == supply)
            streams.append(Stream(f"S{i}", supply, target, cp=draw(st.integers(1, 8)) / 2, dt_cont=own))
    return streams


def exact_targets(streams, dt_min):
    """Hot and cold utility in exact arithmetic: the greatest deficit above any temperature."""
    spans = []
    for s in streams:
        sign, share = (1 if s.is_hot else -1), Fraction(dt_min) / 2 if s.dt_cont is None else Fraction(s.dt_cont)
        low, high = sorted(Fraction(t) - sign * share for t in (s.t_supply, s.t_target))
        spans.append((low, high, sign * Fraction(s.duty)))

    def surplus_above(t, inclusive):
        return sum(
            q * (min(max((high - t) / (high - low), 0), 1) if high > low else high > t or (inclusive and high == t))
            for low, high, q in spans
        )

    hot = max(0, *(-surplus_above(t, inclusive) for span in spans for t in span[:2] for inclusive in (False, True)))
    return float(hot), float(hot + sum(q for *_, q in spans))


def texts(ax):
    """Draw the figure, check that no label overlaps another or leaves it, and return the labels."""
    figure = ax.get_figure(root=True)
    figure.canvas.draw()
    boxes = [(text.get_text(), Text.get_window_extent(text)) for text in ax.texts if text.get_text()]
    for name, box in boxes:
        assert all(figure.bbox.padded(1).contains(*corner) for corner in box.corners()), f"{name!r} leaves the figure"
    for (one, a), (other, b) in combinations(boxes, 2):
        assert not a.padded(-0.5).overlaps(b.padded(-0.5)), f"{one!r} overlaps {other!r}"
    return [name for name, _ in boxes]
