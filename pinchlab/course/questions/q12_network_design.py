"""Designing the network."""

from collections.abc import Callable
from typing import Any

from pinchlab import Network, Stream, Streams, design_network
from pinchlab.course._compare import WrongShape
from pinchlab.course._mistakes import Mistake
from pinchlab.course._questions import Function, Judged, Open, Question, Value

PLANT = Streams(
    [
        Stream("H1", 200, 60, cp=2),
        Stream("H2", 160, 50, cp=4),
        Stream("C1", 40, 180, cp=3),
        Stream("C2", 100, 150, cp=6),
    ]
)
SPLIT = Streams([Stream("H1", 170, 70, cp=1), Stream("H2", 150, 60, cp=2), Stream("C1", 90, 160, cp=4)])
DT_MIN = 10
BACKWARDS = Mistake("CP rule backwards", "That is the CP rule for the other side of the pinch.")


def _faults(streams: Streams, most_units: int) -> Callable[[Any], list[str]]:
    def faults(network: Any) -> list[str]:
        if not isinstance(network, Network):
            raise WrongShape("a Network, such as Network(streams, 10).match(...).finish()")
        if set(network.streams) != set(streams) or network.targets.dt_min != DT_MIN:
            return ["That network is for other streams, or for another ΔTmin."]
        too_many = [f"It works, but it has more than {most_units} units. Tick off more."] * (
            len(network.exchangers) > most_units
        )
        return network.diagnosis or too_many

    return faults


def _least_approach(duty: float, hot_in: float, hot_cp: float, cold_in: float, cold_cp: float) -> float:
    return min(hot_in - (cold_in + duty / cold_cp), hot_in - duty / hot_cp - cold_in)


def _approach_mistakes(
    duty: float, hot_in: float, hot_cp: float, cold_in: float, cold_cp: float
) -> dict[Mistake, float]:
    return {
        Mistake(
            "parallel flow", "That pairs the two outlets. In counter-current flow, each inlet meets the other outlet."
        ): hot_in - duty / hot_cp - cold_in - duty / cold_cp,
        Mistake("one end only", "That is the difference at the wider end. Look at both."): hot_in
        - cold_in
        - duty / max(hot_cp, cold_cp),
    }


def questions() -> list[Question]:
    empty, hots, colds = Network(PLANT, DT_MIN), PLANT[:2], PLANT[2:]
    built = empty.match("H1", "C1", 240).match("H2", "C2", 120).finish()
    return [
        Value(
            "The CP rule",
            {"partners": {c.name for c in colds if c.cp >= hots["H2"].cp}},
            [
                "The two streams are exactly ΔTmin apart at the pinch.",
                "Moving away from it, the hot stream's temperature must change at least as fast as the cold stream's.",
            ],
            {BACKWARDS: {"partners": {c.name for c in colds if c.cp <= hots["H2"].cp}}},
        ),
        Value(
            "Tick-off",
            {"duty": empty.tick_off("H2", "C2", side="above")},
            [
                "Count only the heat that each stream has above the pinch.",
                "The match takes the smaller of the two amounts.",
            ],
            {
                Mistake("pinch ignored", "That uses the streams' whole duties. Part of H2 lies below the pinch."): {
                    "duty": empty.tick_off("H2", "C2")
                }
            },
        ),
        Judged(
            "A network on target",
            _faults(PLANT, 8),
            {"network": design_network(PLANT, DT_MIN)},
            {"network": built},
            [
                "Above the pinch, H2 has only one possible partner, and that decides H1's.",
                "Below it, C1 needs a partner with a CP at least as large as its own. Then call `.finish()`.",
            ],
        ),
        Judged(
            "A network that needs a split",
            _faults(SPLIT, 6),
            {"network": design_network(SPLIT, DT_MIN)},
            {"network": Network(SPLIT, DT_MIN).match("H1", "C1", side="above").finish()},
            [
                "Count the hot and the cold streams at the pinch, on the side above it.",
                'Split C1 with `.split([(hot, cold, duty), ...], side="above")`, ticking off both hot streams.',
            ],
        ),
        Value(
            "Audit a plant",
            {"across_pinch": built.exchangers["across_pinch"].to_numpy()[:2]},
            [
                "For each exchanger, find the heat that its hot side gives above the pinch.",
                "Take away the heat that its cold side receives above the pinch.",
            ],
            {
                Mistake("whole duty counted", "Only part of a unit's duty need cross the pinch."): {
                    "across_pinch": [built.exchangers["duty"].iloc[0], 0]
                }
            },
        ),
        Function(
            "The approach, as a function",
            _least_approach,
            [(100, 150, 5, 60, 5), (100, 150, 2, 60, 5), (100, 150, 5, 60, 2), (240, 150, 2, 60, 3)],
            [
                "Find both outlet temperatures from the duty.",
                "The hot inlet faces the cold outlet, and the hot outlet the cold inlet.",
            ],
            _approach_mistakes,
            within=0.05,
        ),
        Open(
            "Energy against units",
            [
                "What does each extra unit cost, and what does it save?",
                "Think of a very small exchanger that sits on a loop.",
            ],
        ),
    ]
