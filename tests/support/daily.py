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
