from decimal import Decimal
from fractions import Fraction

import nbformat
import numpy as np
import pandas as pd
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from pytest import approx

from pinchlab import InputError
from pinchlab.course import _generating, exercises
from pinchlab.course._questions import Value


def asks(value):
    return Value("Q", {"x": value}, ["a", "b"])


@pytest.mark.parametrize(
    "answer",
    [
        2.4186,
        2.42,
        2.4,
        "2.42",
        Decimal("2.42"),
        Fraction(104, 43),
        np.float32(2.42),
        np.array(2.42),
        [2.42],
        pd.Series([2.42]),
    ],
)
def test_honest_rounding_in_any_type(answer):
    assert asks(104 / 43).check(answer)


@pytest.mark.parametrize("answer", [2, 2.5, 2.45, True, (2, 42), "2.42 MW"])
def test_what_is_not_rounding(answer):
    assert asks(104 / 43).check(answer).status == "wrong"


def test_collections():
    for answer in [(1, 2), np.array([1, 2]), range(1, 3), iter([1, 2]), pd.Series([1, 2]), pd.DataFrame({"a": [1, 2]})]:
        assert asks([1, 2]).check(answer)
    for answer in [{"B": 2, "a": 1}, pd.Series({"b": 2, "a": 1}), [1, 2]]:
        assert asks({"a": 1, "b": 2}).check(answer)
    assert not asks({"a": 1, "b": 2}).check(pd.Series({"b": 1, "a": 2}))
    table = pd.DataFrame([[1, 2], [3, 4]], index=["p", "q"], columns=["r", "s"])
    assert asks(table).check(table.iloc[::-1]) and asks(table).check([[1, 2], [3, 4]])
    assert "more than your 1" in asks([1, 2]).check([1]).message
    assert "entry 2" in asks([1, 2]).check([1, 5]).message


@pytest.mark.parametrize(
    ("sheet", "number", "answer", "mistake"),
    [
        ("02_problem_table", 2, (40, 60), "no shift"),
        ("02_problem_table", 2, (240, 260), "whole ΔTmin shift"),
        ("02_problem_table", 2, (160, 140), "hot and cold swapped"),
        ("02_problem_table", 2, (0, 20), "overall balance only"),
        ("02_problem_table", 2, (0.14, 0.16), "factor of 1,000"),
        ("02_problem_table", 2, (-140, 160), "wrong sign"),
        ("02_problem_table", 3, (90, 90), "shifted given as real"),
        ("02_problem_table", 3, (80, 100), "wrong direction"),
        ("02_problem_table", 1, ([40, 0, 120, -80, -80, 20],), "reversed order"),
        ("21_refinery_chapter", 1, (108, 78, 187), "pocket left in"),
        ("21_refinery_chapter", 2, (187, 108), "furnace efficiency forgotten"),
        ("21_refinery_chapter", 2, (187, 98.1), "efficiency multiplied"),
        ("21_refinery_chapter", 2, (160, 116.9), "stack at the dew point"),
        ("21_refinery_chapter", 5, (5.21, 10), "utility not shifted"),
        ("21_refinery_chapter", 6, (260, 112.95, 23.59), "stack at the steam temperature"),
        ("21_refinery_chapter", 9, (9.93,), "nose ignored"),
        ("21_refinery_chapter", 12, (110, [10, 2.42], [5, 5]), "level counted twice"),
    ],
)
def test_mistakes_worked_by_hand_are_named(sheet, number, answer, mistake):
    assert exercises(sheet).questions[number - 1].check(*answer).mistake == mistake


def test_chapter_answers_agree_with_the_independently_derived_ones():
    derived = {
        2: (187, 118.85),
        3: (22.94,),
        4: (116.89,),
        5: (2.42, 10),
        6: (294, 115.50, 24.08),
        7: (200, 117.13, 22.99),
        9: (5,),
        10: (5, 62.5),
    }
    sheet = exercises("21_refinery_chapter")
    for number, values in derived.items():
        assert tuple(sheet.questions[number - 1]._right.values()) == approx(values, abs=0.006)
    assert sheet.q13.check({"HPS": 7.58, "MPS": 6.42, "LPS": 4.71})


def test_a_function_is_shown_its_smallest_failure():
    question = exercises("02_problem_table").q5
    feedback = question.check(lambda surpluses: np.cumsum([0, *surpluses]))
    assert "surpluses=[-5]" in feedback.message and feedback.mistake == "cascade not lifted"

    def broken(surpluses):
        return surpluses[99]

    message = question.check(broken).message
    assert "IndexError" in message and "return surpluses[99]" in message and "_questions" not in message
    assert "return statement" in question.check(lambda surpluses: None).message
    assert "<b>" not in question.check(lambda surpluses: "<b>")._repr_html_().split("</b>", 1)[1]


def test_hints_and_summary():
    sheet = exercises("02_problem_table")
    assert [sheet.q2.hint().text[:13] for _ in range(3)] == ["**Hint 1 of 2", "**Hint 2 of 2", "**Hint 2 of 2"]
    assert "Still blank: cold_utility" in sheet.q2.check(140, ...).message
    sheet.q3.check(100, 80)
    assert "1 of 7" in repr(sheet.summary()) and "0 of 7" in repr(exercises("02_problem_table"))


def test_generating_spares_an_edited_copy_and_refuses_a_leak(tmp_path, monkeypatch):
    monkeypatch.setattr(_generating, "worked_file", lambda name: tmp_path / "worked.json")
    master, copy = tmp_path / "solutions" / "a.ipynb", tmp_path / "exercises" / "a.ipynb"
    master.parent.mkdir()
    nbformat.write(new_notebook(cells=[new_code_cell("x = 123\nex.q1.check(x)")]), master)
    _generating.generate([master])
    assert "123" not in nbformat.read(copy, 4).cells[0].source
    copy.write_text(copy.read_text().replace("x = ...", "x = 'my work'"))
    with pytest.raises(InputError, match="edited"):
        _generating.generate([master])
    assert "my work" in copy.read_text()
    with pytest.raises(InputError, match="handed out"):
        _generating.student_copy(new_notebook(cells=[new_code_cell("ex.q1.check(123.5)")]))
