"""The order in which water passes the nodes."""

from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from mirab.errors import InputError
from mirab.model.case import Case, Node


def flow_stages(case: Case) -> list[list[Node]]:
    """Nodes in stages, each fed only by earlier stages.

    Ties go by id, so the order in which a file lists its nodes never changes a result.
    """
    nodes = {node.id: node for node in case.nodes}
    graph: TopologicalSorter[str] = TopologicalSorter({name: [] for name in sorted(nodes)})
    for node in case.nodes:
        if node.to is not None:
            graph.add(node.to, node.id)
    for demand in case.demands:
        if demand.return_to is not None:
            graph.add(demand.return_to, demand.source)
    try:
        graph.prepare()
    except CycleError as error:
        raise _loop_error(case, error.args[1]) from None
    stages = []
    while ready := sorted(graph.get_ready()):
        stages.append([nodes[name] for name in ready])
        graph.done(*ready)
    return stages


def _loop_error(case: Case, loop: list[str]) -> InputError:
    found = f"Water flows in a loop: {' -> '.join(loop)}."
    links = set(pairwise(loop))
    for index, demand in enumerate(case.demands):
        if (demand.source, demand.return_to) in links:
            mend = f"Set 'return_to' of demand '{demand.id}' to a node below '{demand.source}'."
            return InputError(f"{found} {mend}", ("demands", index, "return_to"))
    index = [node.id for node in case.nodes].index(loop[0])
    lakes = len(case.reservoirs)
    field = ("reservoirs", index, "to") if index < lakes else ("junctions", index - lakes, "to")
    return InputError(f"{found} Change or remove 'to' on one of these nodes.", field)
