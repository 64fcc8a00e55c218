"""Slider to picture in real JupyterLab, against `interact`: python tests/benchmarks/slider.py"""

import sys
import tempfile
from pathlib import Path
from statistics import median

import nbformat

sys.path.insert(0, str(Path(__file__).parent.parent))
from jupyterlab_driver import jupyterlab  # noqa: E402

EXPLORER = """
from pinchlab import cases, widgets
streams = cases.load("crude_unit")
widgets.DtMinExplorer(streams, 20)
"""
INTERACT = """
import ipywidgets, matplotlib.pyplot as plt, pinchlab
@ipywidgets.interact(dt_min=ipywidgets.FloatSlider(20, max=50, step=0.5))
def draw(dt_min):
    left, right = plt.subplots(1, 2, figsize=(10, 4.3), dpi=100, layout="constrained")[1]
    pinchlab.plots.composite_curves(streams, dt_min, ax=left)
    pinchlab.plots.grand_composite(pinchlab.grand_composite(streams, dt_min), ax=right)
    plt.show()
"""
# From an arrow key on the slider until the cell's new picture has loaded.
STEP = """cell => new Promise(done => {
    const start = performance.now();
    cell.addEventListener("load", () => done(performance.now() - start), {capture: true, once: true});
    cell.querySelector(".noUi-handle").dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowRight", bubbles: true}));
})"""

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "notebooks").mkdir()
        kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
        notebook = nbformat.v4.new_notebook(
            cells=list(map(nbformat.v4.new_code_cell, (EXPLORER, INTERACT))), metadata=kernel
        )
        nbformat.write(notebook, folder / "notebooks" / "00_start_here.ipynb")
        with jupyterlab(folder, folder / "jupyter") as lab:
            lab.run("notebooks/00_start_here.ipynb")
            times = [[], []]
            for _ in range(25):
                for i in (0, 1):
                    cell = lab.page.locator(".jp-CodeCell").nth(i)
                    cell.locator("img").scroll_into_view_if_needed()
                    lab.page.wait_for_timeout(400)
                    times[i].append(cell.evaluate(STEP))
    ours, theirs = (median(runs[3:]) for runs in times)
    print(f"Explorer {ours:.0f} ms, interact {theirs:.0f} ms: {theirs / ours:.1f} times as fast")
