"""Make nbval run each cell as JupyterLab does.

nbval keeps no input history, and IPython looks there for the final semicolon that hides a cell's
result. Without the history, every cell that ends a plot with `;` would print its axes and fail.
"""

from nbval.kernel import RunningKernel


def _execute_with_history(self: RunningKernel, cell_input: str, allow_stdin: bool | None = None) -> str:
    return self.kc.execute(cell_input, store_history=True, allow_stdin=allow_stdin, stop_on_error=False)


RunningKernel.execute_cell_input = _execute_with_history
