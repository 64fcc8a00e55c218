"""Adding up processes: the site's source and sink profiles, and direct integration."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from pinchlab._display import unique_names
from pinchlab._errors import InputError
from pinchlab.cascade import Cascade
from pinchlab.heat.curve import Curve
from pinchlab.heat.grand import GrandComposite, as_grand_composite
from pinchlab.heat.problem_table import cascade_down, temperatures
from pinchlab.heat.streams import with_units


def as_processes(processes: Mapping[str, GrandComposite]) -> dict[str, GrandComposite]:
    """Check a mapping of names to grand composites."""
    if not isinstance(processes, Mapping) or not processes:
        raise InputError("processes must map one or more names to grand composites, as in {'Crude': gcc}.")
    result = {str(name): as_grand_composite(gcc, f"Process {name!r}") for name, gcc in processes.items()}
    first = next(iter(result))
    for name, gcc in result.items():
        if gcc._units != result[first]._units:
            ours, theirs = (" and ".join(curve._units.values()) for curve in (gcc, result[first]))
            raise InputError(f"Process {name!r} is in {ours}, but {first!r} is in {theirs}. Convert one.")
    return result


def parts(gcc: GrandComposite) -> tuple[Curve, Curve]:
    """A process's net sink and net source, with no pockets, on the utilities' own temperature scale.

    sink     T = T* + ΔTmin / 2   how hot a utility must be to heat it
    source   T = T* - ΔTmin / 2   how cold a utility must be to cool it
    """
    bare = gcc.without_pockets()
    zeros = np.flatnonzero(bare.heat == 0)
    sink, source = (
        Curve(bare.temperature[part] + sign * gcc.dt_min / 2, bare.heat[part], **gcc._units)
        for part, sign in (
            (slice(zeros[0] + 1 if zeros[0] else 0), 1),
            (slice(zeros[-1], None if bare.heat[-1] else 0), -1),
        )
    )
    return sink, source


def _added(curves: Iterable[Curve]) -> Cascade:
    """The cascade of every segment of every curve."""
    segments = [(curve.temperature[:-1], curve.temperature[1:], np.diff(curve.heat)) for curve in curves]
    return cascade_down(*(np.concatenate(column) for column in zip(*segments, strict=True)))


def profile(curves: Mapping[str, Curve], *, is_sink: bool) -> Curve:
    """The sum of the processes' sinks, or of their sources, at each temperature."""
    first = next(iter(curves.values()))
    if not any(len(curve.heat) for curve in curves.values()):
        return first
    total = _added(curves.values())
    return Curve(temperatures(total), total.flow if is_sink else total.raw, **first._units)


def profile_table(curves: Mapping[str, Curve], total: Curve) -> pd.DataFrame:
    """The figures behind a profile: a row for each of its corners, and a column for each process."""
    t = total.temperature
    ends_step = np.diff(t, prepend=np.inf) == 0
    columns = [np.where(ends_step, curve.at(t, side="below"), curve.at(t)) for curve in curves.values()]
    last, *names = unique_names(["Total", *curves])
    table = pd.DataFrame(
        dict(zip([*names, last], [*columns, total.heat], strict=True)), index=pd.Index(t, name="temperature")
    )
    return with_units(table, **total._units)


def direct_integration(processes: Mapping[str, GrandComposite]) -> GrandComposite:
    """The grand composite of the processes run as one, when any stream may meet any other.

    It is the sum of their curves, pockets and all, moved left until it touches zero. Each keeps its
    own shift. If their ΔTmin differ the result has the largest, which is safe for placing utilities.

    >>> giver, taker = GrandComposite([300, 200], [0, 50], 10), GrandComposite([120, 80], [80, 0], 10)
    >>> direct_integration({"A": giver, "B": taker}).hot_utility
    30.0
    """
    curves = list(as_processes(processes).values())
    total = _added(curves)
    return GrandComposite(temperatures(total), total.flow, max(gcc.dt_min for gcc in curves), **curves[0]._units)
