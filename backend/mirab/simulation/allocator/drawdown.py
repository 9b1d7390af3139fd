"""Which of the storages that stand side by side gives the water, where the order of the aims leaves that open.

From upstream down, each node calls for what it lacks. The lowest storages above it answer first, in proportion to
their shares. What each would then keep becomes its aim, and `sharing` finds the nearest flows that are as good.
"""

from mirab.jit.kernels import inner
from mirab.simulation.allocator.arrays import ASKED, BYPASS, DRAWN, NATURAL, NEEDED, Window


@inner
def aim_storages(window: Window) -> bool:
    """Sets the aims of the storages' columns. True if one of them is not there yet."""
    places, columns, nodes = window.places, window.program.columns, window.program.nodes
    for at in range(len(places)):
        places[at]["water"], places[at]["need"], places[at]["asked"] = nodes[at]["water"], 0.0, 0.0
    for index in range(window.present):
        column = columns[index]
        if column["kind"] == NEEDED:
            places[column["tail"]]["need"] += column["high"]
        elif column["kind"] == ASKED:
            places[column["tail"]]["asked"] += column["high"]
        elif column["kind"] != NATURAL and column["kind"] != BYPASS:
            # What a link draws from a storage is shared like a last call.
            if column["tail"] < len(places) and column["kind"] != DRAWN:
                places[column["tail"]]["water"] -= column["x"]
            if column["head"] < len(places):
                places[column["head"]]["water"] += column["gain"] * column["x"]
    for at in range(len(places)):
        _pass_on(window, at)
    differs = False
    for at in range(len(places)):
        place = places[at]
        if place["site"] >= 0:
            reserve, main = (
                columns[window.sites[place["site"]]["reserve"]],
                columns[window.sites[place["site"]]["main"]],
            )
            reserve["aim"], main["aim"] = min(place["kept"], reserve["high"]), max(place["kept"] - reserve["high"], 0.0)
            reserve["curvature"] = main["curvature"] = 1.0 / place["share"]
            differs |= max(abs(reserve["aim"] - reserve["x"]), abs(main["aim"] - main["x"])) > nodes[at]["tolerance"]
    return differs


@inner
def _pass_on(window: Window, at: int) -> None:
    place, columns, reserve, room = window.places[at], window.program.columns, 0.0, 0.0
    if place["site"] >= 0:
        reserve = columns[window.sites[place["site"]]["reserve"]]["high"]
        room = reserve + columns[window.sites[place["site"]]["main"]]["high"]
    if place["water"] < place["need"] + reserve:
        _call(window, at, place["need"] + reserve, False)
        _call(window, at, place["need"], True)
    water = max(place["water"], 0.0)
    flow = max(min(place["need"], water), min(place["need"] + place["asked"], water - reserve), water - room)
    place["kept"] = water - flow
    if place["below"] >= 0:
        window.places[place["below"]]["water"] += columns[place["way_out"]]["gain"] * flow


@inner
def _call(window: Window, at: int, wanted: float, into_reserve: bool) -> None:
    places, feeders, tolerance = window.places, window.feeders, window.program.nodes[at]["tolerance"]
    place = places[at]
    first = place["first_feeder"]
    while first < place["end_feeder"] and wanted - place["water"] > tolerance:
        end, shares = first, 0.0
        while end < place["end_feeder"] and window.heights[feeders[end]] == window.heights[feeders[first]]:
            shares += places[feeders[end]]["share"] * (_spare(window, feeders[end], into_reserve) > tolerance)
            end += 1
        short = wanted - place["water"]
        for turn in range(first, end):
            spare = _spare(window, feeders[turn], into_reserve)
            if spare > tolerance:
                given = min(short * places[feeders[turn]]["share"] / shares, spare)
                places[feeders[turn]]["kept"] -= given
                place["water"] += given
        if shares == 0.0:
            first = end


@inner
def _spare(window: Window, at: int, into_reserve: bool) -> float:
    place = window.places[at]
    reserve = window.program.columns[window.sites[place["site"]]["reserve"]]["high"]
    return float(place["kept"] - (0.0 if into_reserve else reserve))
