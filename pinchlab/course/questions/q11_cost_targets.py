"""Cost targets."""

import pinchlab
from pinchlab import CostLaw, Stream, Streams, Utility
from pinchlab.course._mistakes import Mistake
from pinchlab.course._questions import Function, Open, Question, Value
from pinchlab.heat.area import log_mean

PLANT = Streams([Stream("H", 150, 60, cp=20, htc=0.5), Stream("C", 80, 160, cp=30, htc=0.25)])
UTILITIES = (
    Utility("Steam", 200, kind="hot", price=100, htc=5),
    Utility("Water", 20, 30, kind="cold", price=10, htc=1),
)
LAW = CostLaw(10_000, 800, 0.8, interest=0.08, years=10)
DT_MIN = 10

_PLAIN_MEAN = Mistake("arithmetic mean", "That uses the plain average of the end differences. Use their log mean.")


def questions() -> list[Question]:
    table = pinchlab.area_table(PLANT, DT_MIN, UTILITIES)
    films = table["hot_q_over_h"] + table["cold_q_over_h"]
    plain_mean = (table["hot_in"] - table["cold_out"] + table["hot_out"] - table["cold_in"]) / 2
    area, units = table["area"].sum(), pinchlab.unit_target(PLANT, DT_MIN)
    costs = pinchlab.cost_targets(PLANT, [DT_MIN], UTILITIES, LAW).iloc[0]
    energy, capital = costs["energy_cost"], costs["capital"]
    four = pinchlab.cases.load("four_stream")
    return [
        Function(
            "The log mean, as a function",
            log_mean,
            [(40, 10), (10, 40), (25, 24), (15, 15)],
            [
                "`math.log` is the natural logarithm.",
                "What does the formula do when the ends are equal? Treat that case first.",
            ],
            lambda a, b: {_PLAIN_MEAN: (a + b) / 2},
        ),
        Value(
            "The area target",
            {"area": area},
            [
                "There are three intervals: steam with C, H with C, and H with water. Find their temperatures.",
                "In each, area = duty × (1 / h_hot + 1 / h_cold) / the log mean. Use real temperatures.",
            ],
            {
                _PLAIN_MEAN: {"area": (films / plain_mean).sum()},
                Mistake("utilities left out", "That is the recovery alone. The heater and cooler need area too."): {
                    "area": table["area"].iloc[1]
                },
                Mistake("one film only", "That counts only the cold side's film. The heat passes through both."): {
                    "area": (table["cold_q_over_h"] / table["dt_lm"]).sum()
                },
            },
        ),
        Value(
            "The unit target",
            {"units": pinchlab.unit_target(four, DT_MIN)},
            [
                "List the streams that have some duty above the pinch, and those that have some below it.",
                "Add the utility on each side, and take one off each count.",
            ],
            {
                Mistake(
                    "pinch ignored", "That counts the plant as a whole. Count each side of the pinch separately."
                ): {"units": len(four) + 2 - 1}
            },
            within=0.1,
        ),
        Value(
            "The total yearly cost",
            {"total": costs["total_cost"]},
            [
                "Count this plant's units, share the area equally, and price one unit.",
                "Multiply the capital by i / (1 - (1 + i)^-n), and add the cost of both utilities.",
            ],
            {
                Mistake("capital not annualised", "That adds a sum paid once to a sum paid yearly. Use the annuity."): {
                    "total": energy + capital
                },
                Mistake("no interest", "That spreads the capital over the years with no interest."): {
                    "total": energy + capital / LAW.years
                },
                Mistake("one large exchanger", f"That prices all the area as one exchanger, and not as {units}."): {
                    "total": energy + LAW.annuity * LAW.capital(area)
                },
            },
        ),
        Value(
            "The best ΔTmin",
            {"best": pinchlab.cost_optimum(pinchlab.cost_targets(PLANT, range(1, 31), UTILITIES, LAW)).dt_min},
            [
                "Write the duties and the end differences of the three intervals in terms of ΔTmin.",
                "Put your last answers into a function of ΔTmin, and use `min(range(1, 31), key=...)`.",
            ],
            within=0.5,
        ),
        Open(
            "One ΔTmin for every plant?",
            ["What is traded against what?", "Think of the price of refrigeration, and of the film of a gas."],
        ),
    ]
