"""Every question's checker, and every generated notebook."""

import json
import re

import nbformat
import pytest
from support import ROOT

from pinchlab.course import exercises
from pinchlab.course._compare import matches, shaped
from pinchlab.course._generating import generated
from pinchlab.course._questions import Open, Value
from pinchlab.course._running import run
from pinchlab.course._sheet import sheet_names, worked_file

each_sheet = pytest.mark.parametrize("name", sheet_names())


def printed(notebook):
    return "\n".join(
        o.get("data", {}).get("text/plain", "") for cell in notebook.cells for o in cell.get("outputs", [])
    )


@each_sheet
def test_checkers_on_blank_wrong_and_right_answers(name):
    for question in exercises(name).questions:
        right, wrong = question._examples()
        assert question.check(*[...] * len(right)).status == "blank", question
        assert question.check(*wrong).status == "wrong", question
        assert question.check(*right).status == ("written" if isinstance(question, Open) else "right"), question
        for junk in ("two", [[1], [2, 3]], {"a": None}, object(), float("nan"), lambda: 1 / 0):
            assert question.check(*[junk] * len(right)).status == "wrong", (question, junk)
        assert len(question._hints) >= 2 and len(question.solution().text) > 100, question


@each_sheet
def test_every_listed_mistake_that_changes_the_answer_is_named(name):
    for question in exercises(name).questions:
        for mistake, result in question._mistakes.items() if isinstance(question, Value) else ():
            assert set(result) <= set(question._right), (question, mistake)
            feedback = question.check(*(question._right | dict(result)).values())
            assert feedback or feedback.mistake, (question, mistake)


@each_sheet
def test_no_hint_or_advice_gives_a_number_away(name):
    for question in exercises(name).questions:
        if isinstance(question, Value):
            words = " ".join([*question._hints, *(mistake.advice for mistake in question._mistakes)])
            numbers = [float(n.replace(",", "")) for n in re.findall(r"(?<![\w.])\d[\d,]*\.?\d*", words)]
            for part, value in question._right.items():
                if isinstance(shaped(value, value), float) and abs(value) > 3:
                    assert not any(matches(n, value, question._within[part]) for n in numbers), (question, part)


@each_sheet
def test_exercises_have_not_drifted_from_the_solutions(name):
    notebook, worked = generated(ROOT / "solutions" / f"{name}.ipynb")
    mend = "run: python -m pinchlab.course generate"
    assert nbformat.read(ROOT / "exercises" / f"{name}.ipynb", as_version=4) == notebook, mend
    assert worked_file(name).read_text(encoding="utf-8") == worked, mend


@each_sheet
def test_master_is_all_right_and_the_blank_copy_runs_and_leaks_nothing(name):
    count, path = len(exercises(name).questions), ROOT / "exercises" / f"{name}.ipynb"
    assert f"{count} of {count} questions done" in printed(nbformat.read(ROOT / "solutions" / path.name, as_version=4))
    blank = run(path)
    assert printed(blank).count("Not attempted yet.") == count and f"0 of {count} questions done" in printed(blank)
    handed_out = "\n".join(cell.source for cell in blank.cells)
    for solution in json.loads(worked_file(name).read_text(encoding="utf-8")).values():
        lines = [line for line in solution.splitlines() if len(line) > 45 and not re.match(r'\s*(def |""")', line)]
        assert [line for line in lines if line in handed_out] == []
