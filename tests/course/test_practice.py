import hashlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import exact_targets

from pinchlab import InputError
from pinchlab.cli import main
from pinchlab.course import practice, write_class_set

seeds = st.integers(0, 10**9)


@pytest.mark.parametrize(
    ("kind", "digest"),
    [("heat", "0b5d81062d17278c"), ("utilities", "76cdfd7ed3634310"), ("credits", "11a236373bedff07")],
)
def test_a_seed_gives_the_same_problem_for_ever(kind, digest):
    """Students hold these problems. If this fails, undo the change; never update the digest."""
    data = [practice(kind, seed).data for seed in [*range(40), "ab123"]]
    figures = {
        "heat": lambda d: [d["dt_min"], *(x for s in d["streams"] for x in (s.t_supply, s.t_target, s.cp))],
        "utilities": lambda d: [
            d["gcc"].dt_min,
            *d["gcc"].temperature,
            *d["gcc"].heat,
            *(u.t_supply for u in d["utilities"]),
        ],
        "credits": lambda d: [x for f in d["sources"] + d["demands"] for x in (f.start, f.end, f.rate)],
    }[kind]
    text = " ".join(f"{x:g}" for d in data for x in figures(d))
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == digest


@given(seeds)
def test_heat_problem(seed):
    problem = practice("heat", seed)
    hot, cold = exact_targets(**problem.data)
    assert hot == round(hot) > 0 < cold
    assert "Right so far: hot_utility, cold_utility" in problem.check(hot, cold, ...).message
    assert f"**{hot:,.0f} kW**" in problem.solution().text


@given(seeds)
def test_utility_problem(seed):
    problem = practice("utilities", seed)
    gcc, (low, _, raised, _) = problem.data.values()
    t, heat, half = gcc.temperature[::-1], gcc.heat[::-1], gcc.dt_min / 2
    used = np.interp(np.arange(low.t_supply - half, 400), t, heat).min()
    made = np.interp(np.arange(raised.t_supply + half, 0, -1), t, heat).min()
    assert problem.check(used, heat[-1] - used, made, heat[0] - made)


@given(seeds)
def test_credit_problem(seed):
    problem = practice("credits", seed)
    made, needed = (
        np.array([sum(f.rate for f in side if f.start <= y < f.end) for y in range(12)])
        for side in problem.data.values()
    )
    stock = np.cumsum(made - needed)
    assert problem.check(-stock.min(), stock[-1] - stock.min(), stock.argmin() + 1)
    assert problem.check(max(-stock[-1], 0), max(stock[-1], 0), ...).mistake == "credits sold before they exist"


def test_class_set(tmp_path):
    key = write_class_set(tmp_path, [1001, "<b>*x*"])
    assert practice("credits", "01001").check(*key.loc["1001", "credits"])
    problems = (tmp_path / "problems.md").read_text(encoding="utf-8")
    assert practice("heat", 1001).statement in problems and "<b>" not in problems and "**" not in problems
    with pytest.raises(InputError, match="there already"):
        write_class_set(tmp_path, [7])
    assert (tmp_path / "problems.md").read_text(encoding="utf-8") == problems


def test_class_set_from_the_command_line(tmp_path):
    assert main(["practice", str(tmp_path / "week1"), "11", "12", "--kind", "heat"]) == 0
    assert (tmp_path / "week1" / "answer_key.md").read_text(encoding="utf-8").count("## ") == 2


@pytest.mark.parametrize(("kind", "seed"), [("steam", 1), ("heat", 1.5), ("heat", " "), ("heat", None)])
def test_bad_request(kind, seed):
    with pytest.raises(InputError):
        practice(kind, seed)
