"""What all explorers share: controls, one picture that is redrawn quickly, and a line of numbers."""

import io
import math
from collections.abc import Sequence
from html import escape
from typing import Any

import ipywidgets
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from pinchlab._errors import InfeasibleError, InputError


class Explorer(ipywidgets.VBox):
    """A subclass draws the fixed frame in `_frame`, and all that moves in `_draw`.

    The frame is rendered once and kept as pixels. When a control changes, only the moving parts are
    drawn over it ("blitting"), which is why the axes keep their limits. The figure is not pyplot's,
    so explorers never disturb each other or the notebook's other figures.

    Where there is no kernel, as on a static viewer, an explorer shows as its picture and numbers.
    """

    def _frame(self, figure: Figure) -> Sequence[Axes]:
        """Add the axes, with their limits, titles and legends."""
        raise NotImplementedError

    def _draw(self, axes: Sequence[Axes]) -> list[str]:
        """Draw the state of the controls, and return its numbers as short phrases."""
        raise NotImplementedError

    def _outgrown(self) -> bool:
        """Called before each drawing. Return True if the controls have gone beyond what the frame can show."""
        return False

    def _start(self, controls: Sequence[ipywidgets.Widget], size: tuple[float, float] = (10, 4.3)) -> None:
        """Lay out the `controls` above the picture, and draw it for the first time."""
        self._size = size
        self._summary: list[str] = []
        self._picture = ipywidgets.Image(format="png", layout={"max_width": "100%", "width": f"{size[0] * 100:.0f}px"})
        self._numbers = ipywidgets.HTML()
        self._picture.add_class("pinchlab-picture")
        self._numbers.add_class("pinchlab-numbers")
        self.children = [*controls, self._numbers, self._picture]
        self._reframe()

    def _follow(self, *controls: ipywidgets.Widget) -> None:
        """Redraw whenever one of `controls` changes."""
        for control in controls:
            control.observe(self._refresh, "value")

    def _reframe(self) -> None:
        self._figure = Figure(figsize=self._size, dpi=100, layout="constrained", facecolor="white")
        self._canvas = FigureCanvasAgg(self._figure)
        self._axes = self._frame(self._figure)
        self._canvas.draw()
        self._figure.set_layout_engine("none")
        self._background = self._canvas.copy_from_bbox(self._figure.bbox)
        self._refresh()

    def _refresh(self, _change: object = None) -> None:
        if self._outgrown():
            return self._reframe()
        fixed = {artist for ax in self._axes for artist in ax.get_children()}
        self._canvas.restore_region(self._background)
        try:
            self._summary = self._draw(self._axes)
        except (InputError, InfeasibleError) as error:
            self._summary = [str(error)]
        finally:
            moving = [artist for ax in self._axes for artist in ax.get_children() if artist not in fixed]
            for artist in sorted(moving, key=lambda artist: artist.get_zorder()):
                self._figure.draw_artist(artist)
            for artist in moving:
                artist.remove()
        png = io.BytesIO()
        pixels = Image.frombuffer("RGBA", self._canvas.get_width_height(), self._canvas.buffer_rgba())
        pixels.convert("RGB").save(png, "png", compress_level=1)
        self._picture.value = png.getvalue()
        spans = (f'<span style="display:inline-block;margin-right:1.6em">{escape(s)}</span>' for s in self._summary)
        self._numbers.value = f'<div style="font-size:1.1em;line-height:1.5;min-height:3em">{" ".join(spans)}</div>'

    @property
    def png(self) -> bytes:
        """The picture as it is now."""
        return bytes(self._picture.value)

    def __repr__(self) -> str:
        return "\n  ".join([type(self).__name__, *getattr(self, "_summary", [])])

    def _repr_mimebundle_(self, **kwargs: Any) -> dict[str, Any]:
        return super()._repr_mimebundle_(**kwargs) | {"image/png": self.png, "text/plain": repr(self)}


def untypeset(text: str) -> str:
    """A control's description is typeset, so swap the characters that start mathematics for look-alikes."""
    return text.replace("$", "\uff04").replace("\\", "\uff3c")


def slider(description: str, value: float, low: float, high: float, step: float) -> ipywidgets.FloatSlider:
    """A slider that reports all through a drag, and whose range holds `value`."""
    return ipywidgets.FloatSlider(
        value=value,
        min=min(low, value),
        max=max(high, value),
        step=step,
        description=untypeset(description),
        readout_format=f",.{max(0, -math.floor(math.log10(step)))}f",
        style={"description_width": "11em"},
        layout={"width": "470px", "max_width": "98%"},
    )


def flow(*controls: ipywidgets.Widget) -> ipywidgets.Box:
    """Controls side by side, wrapping to fit, and scrolling if they are very many."""
    return ipywidgets.Box(controls, layout={"flex_flow": "row wrap", "max_height": "16em", "align_items": "center"})
