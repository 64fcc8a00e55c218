"""The four kinds of question: a value, a function, an answer that is judged, and an open one."""

import copy
import inspect
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from pinchlab._errors import InputError
from pinchlab.course import _mistakes as typical
from pinchlab.course._compare import WrongShape, agree, is_blank, matches, scaled, shaped
from pinchlab.course._feedback import Feedback, Markdown
from pinchlab.course._mistakes import Mistake
from pinchlab.heat.streams import Streams


class Question:
    """`check` an answer, ask for a `hint`, or read the `solution`."""

    def __init__(self, title: str, hints: Sequence[str], parts: Sequence[str]) -> None:
        self.title, self.status = title, "blank"
        self._hints, self._parts, self._hints_seen = tuple(hints), tuple(parts), 0
        self._solution = ""

    def check(self, *answers: Any) -> Feedback:
        """Say whether the answer is right and, if it is not, what seems to have gone wrong."""
        if all(map(is_blank, answers)):
            feedback = Feedback("blank", "Put your answer in place of the three dots, and run the cell again.")
        elif len(answers) != len(self._parts):
            feedback = Feedback(
                "wrong", f"check takes {len(self._parts)} value(s), in this order: {', '.join(self._parts)}."
            )
        else:
            feedback = self._judge(*answers)
        self.status = feedback.status
        return feedback

    def hint(self, number: int | None = None) -> Markdown:
        """The next hint, each giving away more than the last; or the one with this `number`."""
        count = len(self._hints)
        if number is not None and number not in range(1, count + 1):
            raise InputError(f"There is no hint {number!r}. Choose from 1 to {count}.")
        self._hints_seen = int(number or min(self._hints_seen + 1, count))
        more = "Ask again for the next." if self._hints_seen < count else "After this there is only `.solution()`."
        return Markdown(f"**Hint {self._hints_seen} of {count}.** {self._hints[self._hints_seen - 1]}\n\n*{more}*")

    def solution(self) -> Markdown:
        """The worked solution."""
        return Markdown(self._solution)

    def __repr__(self) -> str:
        return f"{self.title}: use .check({', '.join(self._parts)}), .hint() or .solution()"

    def _judge(self, *answers: Any) -> Feedback:
        raise NotImplementedError

    def _examples(self) -> tuple[Sequence[Any], Sequence[Any]]:
        """A right answer and a wrong one, for testing the checker."""
        raise NotImplementedError


def _diagnose(answer: Any, right: Any, mistakes: Mapping[Mistake, Any], within: float | None) -> Mistake | None:
    """The first mistake that would turn `right` into `answer`."""
    return next((mistake for mistake, result in _outcomes(right, mistakes) if matches(answer, result, within)), None)


def _outcomes(right: Any, mistakes: Mapping[Mistake, Any]) -> Iterator[tuple[Mistake, Any]]:
    yield from ((mistake, result) for mistake, result in mistakes.items() if result is not None)
    plain = shaped(right, right)
    for mistake, factors in ((typical.THOUSAND, (1e3, 1e-3)), (typical.HUNDRED, (100, 0.01)), (typical.SIGN, (-1,))):
        yield from ((mistake, scaled(plain, factor)) for factor in factors)
    if isinstance(plain, list):
        yield typical.REVERSED, plain[::-1]


def _spoilt(value: Any) -> Any:
    if isinstance(value, list):
        return [_spoilt(item) for item in value] or [1.0]
    return (
        (not value) if isinstance(value, bool) else value * 1.37 + 11 if isinstance(value, float) else "none of these"
    )


class Value(Question):
    """An answer of one or more named parts: numbers, lists, dicts, tables, words or sets of names.

    `right` maps each part's name to its value. `mistakes` maps a `Mistake` to the parts as they would
    then come out; it may leave parts out. `within` is an absolute tolerance, for all parts or by part,
    and suits temperatures, years and counts.
    """

    def __init__(
        self,
        title: str,
        right: Mapping[str, Any],
        hints: Sequence[str],
        mistakes: Mapping[Mistake, Mapping[str, Any]] | None = None,
        within: float | Mapping[str, float] | None = None,
    ) -> None:
        super().__init__(title, hints, list(right))
        self._right, self._mistakes = dict(right), dict(mistakes or {})
        self._within = {part: within.get(part) if isinstance(within, Mapping) else within for part in right}

    def _judge(self, *answers: Any) -> Feedback:
        # A generator can be read only once, and each answer is read several times.
        given = {
            part: list(islice(a, 100_000)) if isinstance(a, Iterator) else a
            for part, a in zip(self._parts, answers, strict=True)
        }
        wrong = [part for part in given if not matches(given[part], self._right[part], self._within[part])]
        if not wrong:
            return Feedback("right")
        lines = [f"Right so far: {', '.join(part for part in given if part not in wrong)}."] * (len(wrong) < len(given))
        tried = [part for part in wrong if not is_blank(given[part])]
        if len(tried) < len(wrong):
            lines.append(f"Still blank: {', '.join(part for part in wrong if part not in tried)}.")

        # A mistake that explains every part is a surer guess than one that explains a single part.
        for mistake, result in self._mistakes.items():
            if tried and all(
                matches(given[p], result.get(p, self._right[p]), self._within[p])
                for p in given
                if p in tried or p not in wrong
            ):
                return Feedback("wrong", "\n".join([*lines, f"{', '.join(tried)}: {mistake.advice}"]), mistake.name)
        found = None
        for part in tried:
            outcomes = {mistake: result.get(part) for mistake, result in self._mistakes.items()}
            cause = _diagnose(given[part], self._right[part], outcomes, self._within[part])
            found = found or cause
            lines.append(
                f"{part}: {cause.advice if cause else _describe(given[part], self._right[part], self._within[part])}"
            )
        return Feedback("wrong", "\n".join(lines), found.name if found else None)

    def _examples(self) -> tuple[Sequence[Any], Sequence[Any]]:
        return list(self._right.values()), [_spoilt(shaped(value, value)) for value in self._right.values()]


def _describe(answer: Any, right: Any, within: float | None) -> str:
    """What can be said of a wrong answer that no typical mistake explains."""
    try:
        ours, theirs = shaped(right, right), shaped(answer, right)
    except WrongShape as shape:
        return f"This should be {shape}."
    if isinstance(ours, list):
        off = [str(i) for i, pair in enumerate(zip(theirs, ours, strict=True), start=1) if not agree(*pair, within)]
        if len(off) < len(ours):
            return f"Some of it is right. Look again at entry {', '.join(off)} (counting from 1)."
    if isinstance(ours, float) and within is None and abs(theirs - ours) < 0.03 * abs(ours):
        return "That is close. Keep more digits as you go, and check for a small term left out."
    return "That is not it, and it is none of the usual slips. Check your working, or ask for a .hint()."


class Function(Question):
    """The student writes a function, which is tried on `problems`: tuples of arguments, smallest first.

    `mistakes`, given the same arguments, returns what each typical mistake would give.
    """

    def __init__(
        self,
        title: str,
        reference: Callable[..., Any],
        problems: Sequence[tuple[Any, ...]],
        hints: Sequence[str],
        mistakes: Callable[..., Mapping[Mistake, Any]] | None = None,
        within: float | None = None,
    ) -> None:
        super().__init__(title, hints, ["your function"])
        self._reference, self._mistakes, self._within = reference, mistakes, within
        self._problems = sorted(problems, key=_size)

    def _judge(self, *answers: Any) -> Feedback:
        (function,) = answers
        if not callable(function):
            return Feedback("wrong", "Pass the function itself: its name, with no brackets after it.")
        for passed, problem in enumerate(self._problems):
            shown = ", ".join(
                f"{name}={_literal(value)}"
                for name, value in zip(inspect.signature(self._reference).parameters, problem, strict=False)
            )
            opening = (
                f"It passes {passed} smaller problem(s). " * bool(passed)
                + f"The smallest that it fails is\n    {shown}\n"
            )
            try:
                result = function(*copy.deepcopy(problem))
                result = list(islice(result, 100_000)) if isinstance(result, Iterator) else result
            except Exception as error:
                return Feedback("wrong", f"{opening}It raised {_explain(error)}")
            if result is ...:
                return Feedback(
                    "blank", "Write the function's body in place of the three dots, and run the cell again."
                )
            if result is None:
                return Feedback("wrong", f"{opening}It gave None. Does it end with a return statement?")
            right = self._reference(*problem)
            if not matches(result, right, self._within):
                cause = _diagnose(result, right, self._mistakes(*problem) if self._mistakes else {}, self._within)
                advice = cause.advice if cause else _describe(result, right, self._within)
                return Feedback(
                    "wrong", f"{opening}It gave {_literal(result)[:300]}. {advice}", cause.name if cause else None
                )
        return Feedback("right", f"It passes all {len(self._problems)} problems.")

    def _examples(self) -> tuple[Sequence[Any], Sequence[Any]]:
        return [self._reference], [lambda *problem: _spoilt(shaped(*[self._reference(*problem)] * 2))]


def _size(value: Any) -> int:
    return sum(map(_size, value)) if isinstance(value, (list, tuple, Streams)) else 1


def _literal(value: Any) -> str:
    """A value as a student could type it."""
    if isinstance(value, (list, tuple, Streams)):
        return ("({})" if isinstance(value, tuple) else "[{}]").format(", ".join(map(_literal, value)))
    return (
        _literal(value.tolist())
        if hasattr(value, "tolist")
        else f"{value:.6g}"
        if isinstance(value, float)
        else repr(value)
    )


def _explain(error: Exception) -> str:
    """The error, and the line of the student's own function at which it happened."""
    frames = traceback.extract_tb(error.__traceback__)[1:]
    own = [frame for frame in frames if frame.filename == frames[0].filename and frame.line]
    return f"{type(error).__name__}: {error}" + (f"\nat the line:  {own[-1].line}" if own else "")


class Judged(Question):
    """Many answers are right. `faults(*answers)` lists what is wrong with one, as sentences or `Mistake`s.

    `right` maps each part's name to an example of a right answer, and `wrong` is an example of a wrong one.
    """

    def __init__(
        self,
        title: str,
        faults: Callable[..., Sequence[str | Mistake]],
        right: Mapping[str, Any],
        wrong: Mapping[str, Any],
        hints: Sequence[str],
    ) -> None:
        super().__init__(title, hints, list(right))
        self._faults, self._right, self._wrong = faults, right, wrong

    def _judge(self, *answers: Any) -> Feedback:
        try:
            faults = self._faults(*answers)
        except WrongShape as shape:
            faults = [f"This should be {shape}."]
        except InputError as error:
            faults = [str(error)]
        except (TypeError, ValueError, LookupError, AttributeError):
            faults = ["The answer is not in the form that the question asks for. Compare it with the example there."]
        words = "\n".join(fault.advice if isinstance(fault, Mistake) else fault for fault in faults)
        named = next((fault.name for fault in faults if isinstance(fault, Mistake)), None)
        return Feedback("wrong", words, named) if faults else Feedback("right", "Other answers are right too.")

    def _examples(self) -> tuple[Sequence[Any], Sequence[Any]]:
        return list(self._right.values()), list(self._wrong.values())


class Open(Question):
    """An answer in words. No program can mark it, so the student compares it with the model answer."""

    def __init__(self, title: str, hints: Sequence[str]) -> None:
        super().__init__(title, hints, ["your answer, in words"])

    def _judge(self, *answers: Any) -> Feedback:
        if not isinstance(answers[0], str) or len(answers[0].split()) < 8:
            return Feedback("wrong", 'Write a sentence or two, between """triple quotes""".')
        return Feedback("written", "Words are not marked. Compare yours with the model answer in .solution().")

    def _examples(self) -> tuple[Sequence[Any], Sequence[Any]]:
        return ["Any answer that runs to a whole sentence is taken."], [42]
