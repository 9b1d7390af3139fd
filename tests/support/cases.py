"""Cases small enough to solve by hand."""


def lake(name="lake", **fields):
    return {"id": name, "min_storage": 0, "max_storage": 100, "initial_storage": 0} | fields


def case(*, inflow=None, demand=None, lakes=None, **fields):
    """`inflow` and `demand` are series by node; each demand gets its node's id. A bare list is the node "lake"'s."""
    inflow, demand = ({"lake": given} if isinstance(given, list) else given or {} for given in (inflow, demand))
    return {
        "start": "2001-01",
        "months": fields.get("steps") or len(next(iter((inflow or demand).values()))),
        "reservoirs": [lake()] if lakes is None else lakes,
        "inflows": [{"id": node, "to": node} for node in inflow],
        "demands": [{"id": node, "from": node} for node in demand],
        "tables": {"inflow": inflow, "demand": demand} | fields.pop("tables", {}),
    } | fields


def daily(steps, *, inflow=None, demand=None, **fields):
    """The same by the day, with flows in MCM a day."""
    document = case(inflow=inflow, demand=demand, steps=steps, **{"step": "day", "units": {"flow": "MCM/d"}} | fields)
    return {key: value for key, value in document.items() if key != "months"}
