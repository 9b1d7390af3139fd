"""The whole horizon, step after step."""

from mirab.jit.kernels import inlined, inner, kernel
from mirab.jit.reference import by_reference
from mirab.simulation.allocator.arrays import Operation, Record
from mirab.simulation.allocator.basis import reset
from mirab.simulation.allocator.step import allocate, carried, kept_above_floor, last_storage
from mirab.simulation.evaporation import water_to_end_at
from mirab.simulation.policy import CUT, TRIGGER

# Each at least halves the error.
_MOST_CORRECTIONS = 30


@kernel
def simulate(whole_operation: Operation, whole_record: Record) -> None:
    operation, record = by_reference(whole_operation), by_reference(whole_record)
    _begin(operation)
    for step in range(len(operation.row)):
        _set_cuts(operation, record, step)
        if operation.ahead.offsets > 1:
            _look_ahead(operation, record, step)
        allocate(operation, operation.present, record, step)
        _write(operation, record, step)


@inner
def _begin(operation: Operation) -> None:
    """So that a run owes nothing to the one before it."""
    for step in range(len(operation.arriving) if len(operation.lags) else 0):
        for at in range(operation.arriving.shape[1]):
            operation.arriving[step, at] = operation.under_way[0, step, at]
            operation.foreseen[step, at] = operation.under_way[1, step, at]
    for lag in operation.lags:
        lag["expected"] = lag["initial"]
    reset(operation.present.program)
    reset(operation.ahead.program)
    operation.present.program.state[0]["repriced"] = operation.ahead.program.state[0]["repriced"] = True
    for site in operation.ahead.sites:
        site["released"] = True


@inlined
def _set_cuts(operation: Operation, record: Record, step: int) -> None:
    window = operation.present
    for group in range(len(operation.cuts)):
        storage, lowest = 0.0, 0.0
        for site in window.sites:
            storage += operation.watches[group, site["place"]] * record.storage[step, site["place"]]
            lowest += operation.watches[group, site["place"]] * window.site_data[step, site["source"]]["floor"]
        trigger, cut = operation.hedging[operation.row[step], group, TRIGGER], 0.0
        if storage < trigger:
            cut = operation.hedging[operation.row[step], group, CUT]
            if operation.gradual[group] and storage > lowest:
                cut *= (trigger - storage) / (trigger - lowest)
        operation.cuts[group] = cut


@inlined
def _look_ahead(operation: Operation, record: Record, step: int) -> None:
    """Steering by the little that arrives at once would swing. So it is taken as given, and corrected if it matters."""
    for index in range(len(operation.lags)):
        lag = operation.lags[index]
        is_split = lag["delay"] > 0 and operation.lag_first[step, index] == 0
        lag["at_once"] = operation.lag_shares[step, index, 0] * is_split
    for _ in range(_MOST_CORRECTIONS):
        allocate(operation, operation.ahead, record, step)
        _take_orders(operation)
        again = False
        for lag in operation.lags:
            error = lag["at_once"] * abs(operation.orders[lag["arc"]] - lag["expected"])
            again |= lag["feeds_orders"] != 0 and error > 1e3 * operation.ahead.program.nodes[lag["head"]]["tolerance"]
            lag["expected"] = operation.orders[lag["arc"]]
        if not again:
            break


@inlined
def _take_orders(operation: Operation) -> None:
    for arc in range(len(operation.orders)):
        operation.orders[arc] = 0.0
    for index in range(operation.ahead.present):
        column = operation.ahead.program.columns[index]
        operation.orders[column["arc"]] += column["x"]


@inlined
def _write(operation: Operation, record: Record, step: int) -> None:
    window = operation.present
    columns = window.program.columns
    for arc in range(record.flow.shape[1]):
        record.flow[step, arc] = 0.0
    for index in range(window.present):
        record.flow[step, columns[index]["arc"]] += max(columns[index]["x"], 0.0)
    for index in range(len(window.sites)):
        site = window.sites[index]
        at, depth = site["place"], window.site_data[step, site["source"]]["depth"]
        to_end_empty = water_to_end_at(window.pieces, site["piece"], depth, site["start"], 0.0)
        record.unmet_loss[step, at] = max(to_end_empty - site["at_floor"] - kept_above_floor(window, index), 0.0)
        record.storage[step + 1, at] = last_storage(window, step, index) * site["stores"]
        record.overflow[step, at] = columns[site["overflow"]]["x"]
        if operation.ahead.offsets > 1:
            operation.ahead.sites[index]["released"] = carried(window, at, True) > 0.0
    for index in range(len(operation.lags)):
        lag = operation.lags[index]
        for part in range(operation.lag_shares.shape[2]):
            later = step + operation.lag_first[step, index] + part
            arriving = record.flow[step, lag["arc"]] * operation.lag_shares[step, index, part]
            if later < len(operation.arriving):
                operation.arriving[later, lag["head"]] += arriving
            counted = max(later, step + lag["delay"])
            if counted < len(operation.arriving):
                operation.foreseen[counted, lag["head"]] += arriving
