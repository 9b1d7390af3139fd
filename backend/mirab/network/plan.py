"""What a solver decides, and what follows from it."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from mirab.arrays import Flags, Floats
from mirab.network.table import ROUNDING, Network


@dataclass(frozen=True)
class Plan:
    storage: Floats
    """By node: the initial storage, and then that at the end of each step."""
    flow: Floats
    """By step and arc."""
    unmet_loss: Floats
    """By step and node: evaporation or negative inflow that found no water to take."""

    @property
    def mean_storage(self) -> Floats:
        return (self.storage[:-1] + self.storage[1:]) / 2


@dataclass(frozen=True)
class Limits:
    """The limits that a plan is held to: the case's own, less what losses and drought make impossible."""

    floor: Floats
    """This and the next two are by step and node."""
    unmet_loss: Floats
    closed: Flags
    """Where losses have taken a node below its floor, so that nothing leaves it."""
    final: Floats
    min_flow: Floats
    """This and the next are by step and arc."""
    max_flow: Floats

    @classmethod
    def declared(cls, network: Network) -> Self:
        floor, final = network.stored(lambda each: each.floor), network.stored(lambda each: each.final)[-1]
        soft = network.across(lambda arc: arc.min_flow), network.across(lambda arc: arc.max_flow)
        return cls(floor, np.zeros_like(floor), np.zeros(floor.shape, bool), final, *soft)

    def after_losses(self, network: Network, plan: Plan) -> Self:
        """With the floors that a plan keeps, and the losses that it covers."""
        noise, end = ROUNDING / 1000 * network.scales, plan.storage[1:]
        unmet = np.where(plan.unmet_loss > noise, plan.unmet_loss, 0.0)
        closed = (self.floor - end > noise) | (unmet > 0)
        floor = np.where(unmet > 0, 0.0, np.where(closed, np.maximum(end, 0.0), self.floor))
        return replace(self, floor=floor, unmet_loss=unmet, closed=closed, final=np.minimum(self.final, end[-1]))

    def with_flows_of(self, network: Network, plan: Plan) -> Self:
        """With the minimum flows and flood limits that a plan keeps."""
        noise, flow = ROUNDING / 1000 * network.arc_scales, np.maximum(plan.flow, 0.0)
        min_flow = np.where(self.min_flow - flow > noise, flow, self.min_flow)
        return replace(self, min_flow=min_flow, max_flow=np.where(flow - self.max_flow > noise, flow, self.max_flow))

    def ceiling(self, network: Network) -> Floats:
        """A closed node stays where its losses have left it."""
        return np.where(self.closed, self.floor, network.stored(lambda each: each.ceiling))

    def least(self, network: Network, arc: int) -> Floats:
        given = network.arcs[arc]
        return np.where(self.closed[:, given.tail], 0.0, given.least) if given.least.any() else given.least


def shortfalls(network: Network, plan: Plan) -> Floats:
    """By step and arc, what is missing of the minimum flow."""
    missed = network.across(lambda arc: arc.min_flow) - plan.flow
    return np.where(missed > ROUNDING * np.minimum(network.arc_scales, missed + plan.flow), missed, 0.0)


def flood_excess(network: Network, plan: Plan) -> Floats:
    above = plan.flow - network.across(lambda arc: arc.max_flow)
    return np.where(above > ROUNDING * network.arc_scales, above, 0.0)


def outflows(network: Network, plan: Plan) -> Floats:
    """By step and node, all that its arcs take."""
    return np.column_stack([plan.flow[:, arcs].sum(axis=1) for arcs in network.leaving[:-1]])


def is_full(network: Network, plan: Plan) -> Flags:
    """By step and node, at the step's end."""
    return (
        plan.storage[1:]
        >= network.stored(lambda each: each.ceiling if each.has_top else np.inf) - ROUNDING * network.scales
    )


def capacity_of(network: Network, plan: Plan, index: int) -> Floats:
    """By step, the most that an arc can pass at the plan's storages."""
    arc = network.arcs[index]
    if arc.rating is None:
        return arc.most
    curve = network.storages[arc.tail].curve(arc.rating.points)
    return np.minimum(arc.most, arc.rating.factor * curve.at(plan.mean_storage[:, arc.tail]))


def open_water_loss(network: Network, plan: Plan) -> Floats:
    """By step and node: evaporation by the model's formula, whether or not the reservoir holds that much."""
    loss, mean = np.zeros_like(plan.unmet_loss), plan.mean_storage
    for node, storage in network.storages.items():
        loss[:, node] = storage.depth * storage.surface().at(mean[:, node])
    return loss


def without_noise(network: Network, plan: Plan) -> Plan:
    """With each volume that lies within a solver's last digits of a limit set to that limit."""
    flow, noise = plan.flow.copy(), ROUNDING / 10
    for index, (arc, scale) in enumerate(zip(network.arcs, network.arc_scales, strict=True)):
        found = np.clip(plan.flow[:, index], 0.0, arc.most)
        cleaned = np.where(found <= noise * scale, 0.0, found)
        aims = [network.objective.squares[index].aim] if index in network.objective.squares and not arc.need else []
        for limit in (*aims, arc.max_flow, arc.min_flow, arc.most):
            if limit.any() and np.isfinite(limit).any():
                cleaned = np.where(np.abs(found - limit) <= np.minimum(noise * scale, found), limit, cleaned)
        flow[:, index] = cleaned
    storage, unmet = (np.where(each > noise * network.scales, each, 0.0) for each in (plan.storage, plan.unmet_loss))
    for node, each in network.storages.items():
        storage[0, node] = storage[-1, node] if each.cyclic else each.initial
    return Plan(storage, flow, unmet)
