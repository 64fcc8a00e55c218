"""Choosing a design."""

from collections.abc import Mapping, Sequence

import pandas as pd

from pinchlab.course._mistakes import Mistake
from pinchlab.course._questions import Function, Judged, Open, Question, Value
from pinchlab.optimize import Preference, promethee

DESIGNS = pd.DataFrame(
    [[400, 30, 10], [500, 10, 12], [460, 20, 6]], index=["A", "B", "C"], columns=["Heat", "Solvent", "Water"]
)
WEIGHTS = {"Heat": 0.45, "Solvent": 0.35, "Water": 0.2}
LEADS = [-30, 15, 60, 150]

NOT_AVERAGED = Mistake("flows not averaged", "That is the sum over the rivals. Divide by how many rivals there are.")
OVER_ALL = Mistake("divided by n", "That divides by the number of designs. A design is not its own rival.")
MORE_IS_BETTER = Mistake("more taken as better", "That favours the larger value. Here less is better.")


def _flows(designs: pd.DataFrame, weights: Mapping[str, float], direction: str = "min") -> pd.DataFrame:
    return promethee(designs, weights, direction).table.loc[designs.index.astype(str)]


def _both(table: pd.DataFrame) -> dict[str, list[float]]:
    return {"plus": list(table["phi_plus"]), "minus": list(table["phi_minus"])}


def net_flows(rows: Sequence[Sequence[float]], weights: Sequence[float]) -> list[float]:
    return list(_flows(pd.DataFrame(rows), {str(j): weight for j, weight in enumerate(weights)})["phi"])


def _net_mistakes(rows: Sequence[Sequence[float]], weights: Sequence[float]) -> dict[Mistake, list[float]]:
    n, right = len(rows), net_flows(rows, weights)
    factors = {NOT_AVERAGED: n - 1, OVER_ALL: (n - 1) / n, MORE_IS_BETTER: -1}
    return {mistake: [factor * flow for flow in right] for mistake, factor in factors.items()}


def _weight_faults(weights: Mapping[str, float]) -> list[str]:
    result = promethee(DESIGNS, weights, "min")
    if min(result.weights.values()) < 0.1 - 1e-9:
        return ["Every criterion must keep at least a tenth of the total weight."]
    return [] if result.best == ("B",) else [f"Those weights put {' and '.join(result.best)} first."]


def _newcomer_faults(newcomer: Sequence[float]) -> list[str]:
    if len(newcomer) != len(WEIGHTS):
        return ["Give three numbers: heat, solvent and water."]
    designs = pd.DataFrame([*DESIGNS.to_numpy().tolist(), list(newcomer)], index=[*DESIGNS.index, "D"])
    best = promethee(designs.set_axis(DESIGNS.columns, axis=1), WEIGHTS, "min").best
    if not (designs.loc["D"] > designs.loc["A"]).all():
        return ["D must be worse than A on all three criteria."]
    return [] if best == ("A",) else [f"With that D, first place goes to {' and '.join(best)}."]


def questions() -> list[Question]:
    flows, n = _flows(DESIGNS, WEIGHTS), len(DESIGNS)
    linear = Preference("linear", q=20, p=120)
    return [
        Value(
            "From a lead to a preference",
            {"degrees": linear(LEADS).tolist()},
            ["A preference is never below 0 or above 1.", "Between q and p it rises along a straight line."],
            {
                Mistake("q left out", "That line starts from a lead of zero. It should start from q."): {
                    "degrees": Preference("v-shape", p=120)(LEADS).tolist()
                },
                Mistake("not clipped", "Keep each preference between 0 and 1."): {
                    "degrees": [(lead - 20) / (120 - 20) for lead in LEADS]
                },
            },
        ),
        Value(
            "The two flows",
            _both(flows),
            [
                "With the usual function, π(a, b) is the total weight of the criteria on which a beats b.",
                "Put π in a table. Average a design's row over its rivals for one flow, and its column for the other.",
            ],
            {
                NOT_AVERAGED: _both(flows * (n - 1)),
                OVER_ALL: _both(flows * (n - 1) / n),
                MORE_IS_BETTER: _both(_flows(DESIGNS, WEIGHTS, "max")),
            },
        ),
        Judged(
            "Make the last design win",
            _weight_faults,
            {"weights": {"Heat": 0.1, "Solvent": 0.8, "Water": 0.1}},
            {"weights": WEIGHTS},
            ["On which criterion is B the best?", "Write each net flow in terms of the three weights."],
        ),
        Judged(
            "A loser changes the winner",
            _newcomer_faults,
            {"newcomer": [430, 35, 13]},
            {"newcomer": [600, 40, 20]},
            ["A design that loses to all on everything helps all alike.", "Where can D beat C and still lose to A?"],
        ),
        Function(
            "Net flows, as a function",
            net_flows,
            [
                ([[1], [2]], [1]),
                ([[3], [1], [2]], [1]),
                ([[1, 5], [1, 4], [2, 4]], [0.75, 0.25]),
                (DESIGNS.to_numpy().tolist(), list(WEIGHTS.values())),
            ],
            [
                "Write π(a, b) first, for two rows. An equal value counts for neither.",
                "A row compared with itself gives zero, so you may sum over all the rows.",
            ],
            _net_mistakes,
        ),
        Open(
            "Is the winner the best design?",
            ["Which inputs came from physics, and which from people?", "What did questions 3 and 4 change?"],
        ),
    ]
