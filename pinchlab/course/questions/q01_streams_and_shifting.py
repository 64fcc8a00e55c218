"""Streams and shifted temperatures."""

from collections.abc import Sequence

import pinchlab
from pinchlab import Stream
from pinchlab.course import _mistakes as typical
from pinchlab.course._mistakes import Mistake, shift_mistakes
from pinchlab.course._questions import Function, Open, Question, Value

JUICE_FLOW, JUICE_SPECIFIC_HEAT = 1.5, 4
JUICE = Stream("Juice", 15, 85, cp=JUICE_FLOW * JUICE_SPECIFIC_HEAT)
OIL = Stream("Oil", 190, 70, duty=360)
VAPOUR = Stream("Vapour", 120, 120, duty=250, kind="hot")
AIR = Stream("Air", 20, 130, cp=2, dt_cont=25)
TO_SORT = (
    Stream("Glycol", -5, -25, cp=1),
    Stream("Gas", 250, 400, cp=1),
    Stream("Ammonia", 35, 35, duty=1, kind="hot"),
    Stream("Bottoms", 180, 180, duty=1, kind="cold"),
    Stream("Nitrogen", -150, 10, cp=1),
    Stream("Wax", 140, 90, cp=1),
)
DT_MIN = 20

OWN_SHARE_IGNORED = Mistake(
    "dt_cont ignored", "That gives every stream half of ΔTmin. Use its own share if it has one."
)


def _shifted(stream: Stream, dt_min: float) -> tuple[float, float]:
    row = pinchlab.shift([stream], dt_min).iloc[0]
    return float(row["shifted_supply"]), float(row["shifted_target"])


def _shifting_mistakes(stream: Stream, dt_min: float) -> dict[Mistake, tuple[float, float]]:
    supply, target = _shifted(stream, dt_min)
    return {
        typical.NO_SHIFT: (stream.t_supply, stream.t_target),
        typical.WRONG_DIRECTION: (2 * stream.t_supply - supply, 2 * stream.t_target - target),
        typical.WHOLE_SHIFT: _shifted(stream, 2 * dt_min),
        OWN_SHARE_IGNORED: _shifted(stream.replace(dt_cont=None), dt_min),
    }


def _air_heater(vapour_share: float, air_share: float) -> dict[str, float]:
    reached = VAPOUR.t_supply - vapour_share - air_share
    return {
        "vapour_shifted": VAPOUR.t_supply - vapour_share,
        "air_reaches": reached,
        "heat": min(VAPOUR.duty, AIR.cp * (reached - AIR.t_supply)),
    }


def _shortfall(streams: Sequence[Stream], dt_min: float, line: float) -> float:
    total = 0.0
    for stream in streams:
        low, high = sorted(_shifted(stream, dt_min))
        share = float(low > line) if stream.is_latent else max(high - max(low, line), 0) / (high - low)
        total += share * (-stream.duty if stream.is_hot else stream.duty)
    return total


def _shortfall_mistakes(streams: Sequence[Stream], dt_min: float, line: float) -> dict[Mistake, float]:
    slips = shift_mistakes(lambda table, dt: _shortfall(table, dt, line), streams, dt_min)
    del slips[typical.SWAPPED]
    return slips | {
        typical.BALANCE_ONLY: _shortfall(streams, dt_min, float("-inf")),
        OWN_SHARE_IGNORED: _shortfall([stream.replace(dt_cont=None) for stream in streams], dt_min, line),
    }


def questions() -> list[Question]:
    half, air_share = DT_MIN / 2, AIR.dt_cont or 0
    oil_slips, juice_slips = _shifting_mistakes(OIL, DT_MIN), _shifting_mistakes(JUICE, DT_MIN)
    return [
        Value(
            "Duty and CP",
            {"juice_cp": JUICE.cp, "juice_duty": JUICE.duty, "oil_cp": OIL.cp},
            [
                "CP is mass flow × specific heat.",
                "Duty is CP × the change in temperature. For the oil, work backwards.",
            ],
            {
                Mistake("mass flow left out", "That uses the specific heat alone. CP includes the mass flow."): {
                    "juice_cp": JUICE_SPECIFIC_HEAT,
                    "juice_duty": JUICE.duty / JUICE_FLOW,
                },
                Mistake("temperature for its change", "That uses one temperature. Use the change between the two."): {
                    "juice_duty": JUICE.cp * JUICE.t_target,
                    "oil_cp": OIL.duty / OIL.t_supply,
                },
            },
        ),
        Value(
            "Hot or cold?",
            {"hot_streams": {s.name for s in TO_SORT if s.is_hot}},
            [
                "Ask of each whether heat must be taken out or put in. How warm it is does not matter.",
                "Condensing gives heat up, and boiling takes it in.",
            ],
            {
                typical.SWAPPED: {"hot_streams": {s.name for s in TO_SORT if not s.is_hot}},
                Mistake(
                    "hot to the touch", "Those are the ones that feel hot. A hot stream is one that needs cooling."
                ): {"hot_streams": {s.name for s in TO_SORT if s.t_supply > 50}},
                Mistake("latent heat missed", "A stream can give up heat with no change in its temperature."): {
                    "hot_streams": {s.name for s in TO_SORT if s.t_supply > s.t_target}
                },
            },
        ),
        Value(
            "Shift two streams",
            {"oil": _shifted(OIL, DT_MIN), "juice": _shifted(JUICE, DT_MIN)},
            ["Each stream takes half of ΔTmin, at both its ends.", "Hot streams go down, and cold streams go up."],
            {
                slip: {"oil": oil_slips[slip], "juice": juice_slips[slip]}
                for slip in (typical.NO_SHIFT, typical.WHOLE_SHIFT, typical.WRONG_DIRECTION)
            },
            within=0.5,
        ),
        Value(
            "A vapour heats air",
            _air_heater(half, air_share),
            [
                "The vapour takes the usual half of ΔTmin. The air takes its own share instead.",
                "The air can rise until its shifted temperature equals the vapour's. Then undo the air's shift.",
            ],
            {
                OWN_SHARE_IGNORED: _air_heater(half, half),
                Mistake("dt_cont added", "A stream's own share replaces its half of ΔTmin, and is not added to it."): (
                    _air_heater(half, half + air_share)
                ),
                typical.SHIFTED_AS_REAL: {key: _air_heater(half, 0)[key] for key in ("air_reaches", "heat")},
                typical.NO_SHIFT: _air_heater(0, 0),
                typical.WHOLE_SHIFT: _air_heater(DT_MIN, air_share),
                typical.REAL_AS_SHIFTED: {"vapour_shifted": VAPOUR.t_supply},
            },
            within={"vapour_shifted": 0.5, "air_reaches": 0.5},
        ),
        Function(
            "Shifting, as a function",
            _shifted,
            [(OIL, 20), (JUICE, 15), (VAPOUR, 10), (AIR, 20), (OIL.replace(dt_cont=0), 20)],
            [
                "First find the size of the move, and then its direction from `.is_hot`.",
                "Test `stream.dt_cont is None`. A share of zero is still a share.",
            ],
            _shifting_mistakes,
            within=0.01,
        ),
        Function(
            "The shortfall above a line, as a function",
            _shortfall,
            [
                ([JUICE], 20, 60),
                ([OIL], 20, 100),
                ([OIL, JUICE], 20, 120),
                ([OIL, JUICE], 10, 0),
                ([OIL, JUICE, AIR], 20, 60),
                ([OIL, JUICE, AIR, VAPOUR], 20, 100),
                ([OIL, JUICE, AIR, VAPOUR], 20, 115),
            ],
            [
                "Shift each stream with your last function, and sort its ends into `low` and `high`.",
                "The part above the line runs from `max(low, line)` to `high`. Its length cannot be negative.",
                "A latent stream has no usable CP. Count its whole duty, or none of it.",
            ],
            _shortfall_mistakes,
        ),
        Open(
            "Heat to spare, and still buying steam",
            ["How hot can the waste water make anything?", "Is there a part of the heating that it could do?"],
        ),
    ]
