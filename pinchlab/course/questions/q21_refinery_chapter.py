"""Exercises 11.1 to 11.3 of Al-Mayyahi, Hoadley and Rangaiah, "CO2 Emissions Targeting for Petroleum
Refinery Optimization". The curves are its Tables 11.5 and 11.7, and the emission factors Table 11.6.
"""

import pinchlab
from pinchlab import Furnace, GrandComposite, Placement, Utility, place_utilities
from pinchlab.course import _mistakes as typical
from pinchlab.course._mistakes import Mistake
from pinchlab.course._questions import Open, Question, Value

CDU = GrandComposite(
    [395, 295, 279, 234, 215, 172, 121, 41, 30], [108, 22, 10, 10, 8, 0, 24, 78, 73], 30, power_unit="MW"
)
FCC = GrandComposite([409, 356, 293, 286, 227, 161, 145, 95, 35], [12, 0, 10, 9, 14, 9, 9, 5, 10], 30, power_unit="MW")
HALF = CDU.dt_min / 2
DEW_POINT = 160
FURNACE = Furnace("Furnace", t_dew=DEW_POINT, co2=193)
MPS, HPS = Utility("MPS", 200, kind="hot", co2=160), Utility("HPS", 260, kind="hot", co2=185)
WATER = Utility("Water", 20, 40, kind="cold", dt_min=10)
LEVELS = {"HPS": 260, "MPS": 200, "LPS": 150}
STRIPPING = {"HPS": 5, "MPS": 4, "LPS": 8}


def _fired(placed: Placement, t_stack: float | None = None, efficiency: float | None = None) -> dict[str, float]:
    """The stack, fuel and CO2 (t/h) of a placement; or what they would be with another stack or efficiency."""
    t_stack = t_stack or placed.t_stack or 0
    fuel = placed.loads["Furnace"] / (efficiency or FURNACE.efficiency(t_stack))
    return {"t_stack": t_stack, "fuel": fuel, "co2": (placed.co2 + (fuel - placed.fuel) * FURNACE.co2) / 1000}


def _furnace_question(title: str, steam: list[Utility], parts: list[str], hints: list[str]) -> Value:
    placed = place_utilities(CDU, [FURNACE, *steam])
    right = _fired(placed)
    slips = {
        typical.EFFICIENCY_FORGOTTEN: _fired(placed, efficiency=1),
        typical.EFFICIENCY_MULTIPLIED: _fired(placed, efficiency=1 / FURNACE.efficiency(right["t_stack"])),
        typical.SHIFTED_AS_REAL: _fired(placed, right["t_stack"] - HALF),
        typical.STACK_AT_DEW_POINT: _fired(placed, DEW_POINT),
    }
    if steam:
        slips[typical.STACK_AT_STEAM] = _fired(placed, max(utility.t_supply for utility in steam))
        slips[
            Mistake("steam's CO2 left out", "That is the furnace's CO2 alone. The steam has an emission factor too.")
        ] = right | {"co2": placed.fuel * FURNACE.co2 / 1000}
    mistakes = {mistake: {part: result[part] for part in parts} for mistake, result in slips.items()}
    return Value(title, {part: right[part] for part in parts}, hints, mistakes, {"t_stack": 1})


def _exercise_11_1() -> list[Question]:
    bare, (pinch,) = CDU.without_pockets(), CDU.pinches
    alone = place_utilities(CDU, [FURNACE])
    return [
        Value(
            "11.1 (a) Draw and read the curve",
            {"hot_utility": CDU.hot_utility, "cold_utility": CDU.cold_utility, "hot_pinch": pinch + HALF},
            [
                "Put heat flow along the bottom and shifted temperature up the side.",
                "The targets are the curve's two ends. Its zero is a shifted temperature.",
            ],
            {
                typical.SHIFTED_AS_REAL: {"hot_pinch": pinch},
                typical.WRONG_DIRECTION: {"hot_pinch": pinch - HALF},
                typical.WHOLE_SHIFT: {"hot_pinch": pinch + 2 * HALF},
                typical.POCKET_LEFT_IN: {"cold_utility": CDU.heat.tolist()[-2]},
                typical.SWAPPED: {"hot_utility": CDU.cold_utility, "cold_utility": CDU.hot_utility},
            },
            within=0.5,
        ),
        _furnace_question(
            "11.1 (b i) Fuel for a furnace alone",
            [],
            ["t_stack", "fuel"],
            [
                "Swing the flue-gas line down until the curve stops it. No heat may be given below the pinch.",
                "Turn that shifted temperature into a real one before you work out the efficiency.",
            ],
        ),
        _furnace_question(
            "11.1 (b ii) Its CO2", [], ["co2"], ["The emission factor applies to the fuel.", "MW × kg/MWh gives kg/h."]
        ),
        Value(
            "11.1 (b iii) A stack at the dew point",
            {"fuel": _fired(alone, DEW_POINT)["fuel"]},
            ["The duty is as before, and only the efficiency changes.", "The dew point is a real temperature already."],
            {
                typical.EFFICIENCY_FORGOTTEN: {"fuel": CDU.hot_utility},
                typical.EFFICIENCY_MULTIPLIED: {"fuel": CDU.hot_utility * FURNACE.efficiency(DEW_POINT)},
            },
        ),
        Value(
            "11.1 (c) Each steam level by itself",
            {u.name.lower(): place_utilities(CDU, [u]).loads[u.name] for u in (MPS, HPS)},
            [
                "Steam that heats is a hot stream, so shift it down.",
                "Interpolate between the two corners on either side of its shifted temperature.",
            ],
            {
                mistake: {u.name.lower(): bare.at(u.t_supply + offset) for u in (MPS, HPS)}
                for mistake, offset in (
                    (typical.UTILITY_NOT_SHIFTED, 0),
                    (typical.WHOLE_SHIFT, -2 * HALF),
                    (typical.WRONG_DIRECTION, HALF),
                )
            },
        ),
        _furnace_question(
            "11.1 (d) Both steam levels and the furnace",
            [MPS, HPS],
            ["t_stack", "fuel", "co2"],
            [
                "Fill MPS first. HPS takes only what MPS has left, and the furnace takes the rest.",
                "Above the HPS level the curve is upright for a while. Can the flue gas give any heat there?",
            ],
        ),
        _furnace_question(
            "11.1 (d) MPS and the furnace",
            [MPS],
            ["t_stack", "fuel", "co2"],
            [
                "The flue-gas line now starts from the utility pinch that MPS makes.",
                "Check it against the corner at the top of the upright stretch, and add the steam's CO2.",
            ],
        ),
        Open(
            "11.1 (e) Furnace fuel against total CO2",
            [
                "Put the fuel and the total CO2 of your three cases side by side.",
                "How much fuel does each MW of steam really save, and why so little?",
            ],
        ),
    ]


def _exercise_11_2() -> list[Question]:
    loads = place_utilities(FCC, [Utility("HPS", 260, kind="cold"), WATER]).loads

    def water(duty: float) -> dict[str, float]:
        return {"water_duty": duty, "water_flow": pinchlab.water_flow(duty, 20, 40, cp=4, power_unit="MW")}

    return [
        Value(
            "11.2 The HPS that the FCC can raise",
            {"hps_raised": loads["HPS"]},
            [
                "Water that boils is a cold stream, so shift it up.",
                "Heat taken out at that level is missing from every flow below it. Where is the smallest?",
            ],
            {
                typical.NOSE_IGNORED: {"hps_raised": FCC.at(260 + HALF)},
                typical.POCKET_LEFT_IN: {"hps_raised": FCC.cold_utility},
                Mistake("nearest nose only", "That clears the nearest nose. There is a tighter one further down."): {
                    "hps_raised": FCC.at(161)
                },
            },
        ),
        Value(
            "11.2 Its cooling water",
            water(loads["Water"]),
            [
                "The water takes whatever the steam leaves of the cold utility target.",
                "Flow = duty / (cp × temperature rise), with the duty in kW.",
            ],
            {typical.LEVEL_COUNTED_TWICE: water(FCC.cold_utility)},
        ),
    ]


def _exercise_11_3() -> list[Question]:
    processes = {"CDU": CDU, "FCC": FCC}
    mains = [Utility(name, t, kind="both") for name, t in LEVELS.items()]
    site = pinchlab.total_site(processes, [FURNACE, *mains, WATER], extra_demand=STRIPPING)
    levels = list(LEVELS.values())
    with_pockets = [sum(gcc.at(t + HALF) for gcc in processes.values() if t + HALF < gcc.pinches[0]) for t in levels]
    used, raised = ([loads[name] for name in ("HPS", "MPS")] for loads in (site.used, site.raised))
    return [
        Value(
            "11.3 (a) The site profiles",
            {"sink": site.sink.at(levels), "source": site.source.at(levels)},
            [
                "Cut the pockets off each curve. Most of the FCC's lower half is one big pocket.",
                "For a sink, read each curve half of ΔTmin below the steam's temperature. For a source, read above it.",
            ],
            {
                typical.POCKET_LEFT_IN: {"source": with_pockets},
                typical.UTILITY_NOT_SHIFTED: {
                    "sink": site.sink.at([t + HALF for t in levels]),
                    "source": site.source.at([t - HALF for t in levels]),
                },
            },
        ),
        Value(
            "11.3 (b) Targets for flue gas and steam",
            {"flue_gas": site.used["Furnace"], "used": used, "raised": raised},
            [
                "Use the coldest steam first, and raise the hottest first. Each takes what the one before has left.",
                "Furnaces supply all of the sink profile that lies above HPS, in both units.",
            ],
            {
                typical.LEVEL_COUNTED_TWICE: {"used": site.sink.at(levels[:2]), "raised": site.source.at(levels[:2])},
                Mistake("a process left out", "That is the crude unit's furnace alone."): {
                    "flue_gas": site.placements["CDU"].loads["Furnace"]
                },
            },
        ),
        Value(
            "11.3 (c) The steam system",
            {"boiler": dict(site.boiler)},
            [
                "For each main: boiler = used + stripping steam - raised - anything let down.",
                "Do not forget that the site can raise some LPS.",
            ],
            {
                Mistake("stripping steam left out", "That leaves out the stripping steam."): {
                    "boiler": dict(pinchlab.total_site(processes, [FURNACE, *mains, WATER]).boiler)
                },
                Mistake("raised steam left out", "That takes no credit for the steam that the processes raise."): {
                    "boiler": {name: site.used[name] + STRIPPING[name] for name in LEVELS}
                },
            },
        ),
    ]


def questions() -> list[Question]:
    return [*_exercise_11_1(), *_exercise_11_2(), *_exercise_11_3()]
