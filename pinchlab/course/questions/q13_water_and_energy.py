"""Water, energy planning and solvents."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pinchlab.course import _mistakes as typical
from pinchlab.course._compare import shaped
from pinchlab.course._mistakes import Mistake
from pinchlab.course._questions import Function, Judged, Open, Question, Value
from pinchlab.resources import LeanStream, Node, RichStream, mass_targets, targets

SOURCES = [Node("Rinse", 40, 50), Node("Scrubber", 80, 200)]
DEMANDS = [Node("Boiler", 20, 0), Node("Washer", 80, 75)]
FUELS = [Node("Gas", 300, 55), Node("Coal", 500, 100)]
CITIES = [Node("City", 400, 30), Node("Industry", 400, 70)]
AIR, OIL = RichStream("Air", 2000, 0.012, 0.002), LeanStream("Oil", 1000, 0.006, 0.030, slope=0.5)
PURE_FRESH = Mistake("fresh taken as pure", "That treats the fresh resource as perfectly clean.")


def _shortfall(sources: Sequence[Node], demands: Sequence[Node]) -> float:
    return max(0.0, sum(node.flow for node in demands) - sum(node.flow for node in sources))


def _allocation_faults(answer: Any) -> list[str]:
    flows = np.array(shaped(answer, targets(SOURCES, DEMANDS).allocation))
    if (flows < 0).any():
        return ["No flow may be negative."]
    faults = [
        f"The row for {s.name} does not add up to its flow."
        for s, row in zip(SOURCES, flows[1:], strict=True)
        if abs(row.sum() - s.flow) > 0.1
    ]
    for demand, column in zip(DEMANDS, flows.T, strict=False):
        if abs(column.sum() - demand.flow) > 0.1:
            faults.append(f"The column for {demand.name} does not add up to its flow.")
        elif column[1:] @ [source.quality for source in SOURCES] > demand.flow * (demand.quality + 0.3):
            faults.append(f"The blend that goes to {demand.name} is too dirty.")
    wasteful = flows[0].sum() > targets(SOURCES, DEMANDS).fresh + 0.2
    return faults or ["That works, but it uses more fresh water than it needs."] * bool(wasteful)


def _fresh(sources: Sequence[Node], demands: Sequence[Node]) -> float:
    return targets(sources, demands).fresh


def questions() -> list[Question]:
    water, energy = targets(SOURCES, DEMANDS), targets(FUELS, CITIES, fresh_quality=10)
    unblended = sum(d.flow for d in DEMANDS) - SOURCES[0].flow
    return [
        Value(
            "The water targets",
            {"fresh": water.fresh, "waste": water.waste, "pinch": water.pinches[0]},
            [
                "Work out the spare load at each quality in the table.",
                "Divide each shortfall by its quality. The largest result is the target, and its level is the pinch.",
            ],
            {
                typical.BALANCE_ONLY: {"fresh": _shortfall(SOURCES, DEMANDS), "waste": water.waste - water.fresh},
                Mistake(
                    "no blending",
                    "That reuses only water that is clean enough by itself. Dirtier water can be diluted.",
                ): {"fresh": unblended, "waste": SOURCES[1].flow},
            },
        ),
        Judged(
            "A water network",
            _allocation_faults,
            {"flows": water.allocation},
            {"flows": [[20, 0, 0], [0, 40, 0], [0, 40, 40]]},
            [
                "Start with the cleanest demand. What can it accept?",
                "Give the washer all the rinse water, and then as much scrubber water as its load allows.",
            ],
        ),
        Value(
            "Clean energy that is not quite clean",
            {"low_carbon": energy.fresh},
            [
                "The spare load at each level is found as before.",
                "A unit of this resource lifts it only by the level's quality less its own.",
            ],
            {
                PURE_FRESH: {"low_carbon": _fresh(FUELS, CITIES)},
                typical.BALANCE_ONLY: {"low_carbon": _shortfall(FUELS, CITIES)},
            },
        ),
        Value(
            "The load on the external agent",
            {"external": mass_targets([AIR], [OIL], 0.002).external},
            [
                "Put the oil's supply on the rich scale. No air can be cleaned below that.",
                "Then check whether the oil can take all that lies above it.",
            ],
            {
                Mistake("no least difference", "That lets the two streams reach equilibrium. Allow for ε."): {
                    "external": mass_targets([AIR], [OIL], 0).external
                },
                Mistake(
                    "equilibrium ignored", "That compares the two compositions directly. Use the equilibrium line."
                ): {
                    "external": mass_targets(
                        [AIR], [LeanStream("Oil", OIL.flow, OIL.supply, OIL.target)], 0.002
                    ).external
                },
            },
        ),
        Function(
            "The fresh target, as a function",
            _fresh,
            [
                ([Node("S", 10, 100)], [Node("D", 10, 50)]),
                ([Node("S", 10, 20)], [Node("D", 30, 50)]),
                ([Node("S", 50, 20)], [Node("D", 30, 50)]),
                (SOURCES, DEMANDS),
                (FUELS, CITIES),
            ],
            [
                "Loop over every quality above zero, and find the spare load there.",
                "The answer is also at least the shortfall in total flow, and at least zero.",
            ],
            lambda sources, demands: {typical.BALANCE_ONLY: _shortfall(sources, demands)},
        ),
        Open(
            "Where to put a filter",
            [
                "Which side of the pinch is short of clean water?",
                "Compare a heat pump, which helps only if it works across the pinch.",
            ],
        ),
    ]
