"""Cases with short steps and other units."""

from tests.support.cases import case

US_UNITS = {"volume": "taf", "flow": "cfs", "area": "acre", "level": "ft", "depth": "in"}


def stepped(step="day", steps=3, start="2001-01-01", **fields):
    """As `case`, in m³/s unless `units` is given. Its inflow is 1 unless one is given."""
    document = case(**{"inflow": [0], "units": {"flow": "m3/s"}} | fields, step=step, steps=steps, start=start)
    del document["months"]
    if "inflow" not in fields and "inflow" not in fields.get("tables", {}):
        document["tables"]["inflow"] = {"lake": 1}
    return document


def canal_case(**changes):
    """A day of 605 cfs is 1.2 TAF, so the 3.6 TAF in store serve the town for three days of four."""
    return {
        "name": "Canal",
        "start": "2001-01-30",
        "step": "day",
        "steps": 4,
        "units": US_UNITS,
        "reservoirs": [{"id": "lake", "min_storage": 0, "max_storage": 5, "initial_storage": 3.6}],
        "junctions": [{"id": "intake"}],
        "links": [{"id": "canal", "name": "=Canal <b>", "from": "lake", "to": "intake", "capacity": 700}],
        "demands": [{"id": "town", "from": "intake", "priority": 1}],
        "tables": {"demand": {"town": 605}},
    } | changes
