import { own } from "../dom.js";
import { number, words } from "../format.js";
import { extremes, unitLabels } from "../units.js";
import { table } from "./table.js";

/** @typedef {Parameters<typeof extremes>[0] | string | null | undefined} Value */

/** @param {Api<"Case">} layout */
export function nodeTable(layout) {
  const { reservoirs, junctions, demands } = layout;
  const [nodes, name, { storage, flow }] = [[...reservoirs, ...junctions], namer(layout), unitLabels(layout.units)];
  const lakes = nodes.map((node) => reservoirs.find((reservoir) => reservoir === node));
  const rows = nodes.map((node) => {
    const served = demands
      .filter((demand) => demand.from === node.id)
      .map(({ id, name, priority }) => (priority ? `${name || id} (priority ${priority})` : name || id));
    return [name(node.id), node.to ? name(node.to) : "Out of the system", own(served.join(", "))];
  });
  return withFigures("Reservoirs and junctions", ["Node", "Flows to", "Supplies"], rows, {
    [`Minimum storage (${storage})`]: lakes.map((lake) => lake?.min_storage),
    [`Maximum storage (${storage})`]: lakes.map((lake) => lake?.max_storage),
    [`Initial storage (${storage})`]: lakes.map((lake) => lake?.initial_storage),
    [`Flood limit (${flow})`]: nodes.map((node) => node.max_flow),
    ...channelFigures(nodes, flow),
  });
}

/** @param {Api<"Case">} layout */
export function linkTable(layout) {
  const [{ links }, name, { flow, value }] = [layout, namer(layout), unitLabels(layout.units)];
  const rows = links.map((link) => [
    own(link.name || link.id),
    link.from ? name(link.from) : "An outside source",
    link.to ? name(link.to) : "Out of the system",
  ]);
  return withFigures("Links", ["Link", "Draws from", "Flows to"], rows, {
    [`Capacity (${flow})`]: links.map((link) => link.capacity),
    ...channelFigures(links, flow),
    [`Cost (${value})`]: links.map((link) => link.cost),
  });
}

/** @param {Api<"Case">} layout */
function namer({ reservoirs, junctions }) {
  const names = new Map([...reservoirs, ...junctions].map((node) => [node.id, node.name || node.id]));
  return (/** @type {string} */ id) => own(names.get(id) ?? id);
}

/**
 * @param {Pick<Api<"Junction">, "min_flow" | "loss" | "lag_days">[]} channels
 * @param {string} flow its unit
 */
function channelFigures(channels, flow) {
  return {
    [`Minimum flow (${flow})`]: channels.map((channel) => channel.min_flow || null),
    "Loss (share)": channels.map((channel) => channel.loss),
    "Travel time (days)": channels.map((channel) => channel.lag_days),
  };
}

/**
 * A column of figures that no row has is left out.
 * @param {string} title
 * @param {string[]} headings
 * @param {import("../dom.js").Child[][]} rows
 * @param {Record<string, Value[]>} figures by heading, one for each row
 */
function withFigures(title, headings, rows, figures) {
  const used = Object.entries(figures).filter(([, values]) => values.some((value) => value != null));
  return table(
    title,
    [...headings, ...used.map(([heading]) => heading)],
    rows.map((row, index) => [...row, ...used.map(([, values]) => range(values[index]))]),
    (column) => column >= headings.length,
  );
}

/** @param {Value} value */
function range(value) {
  if (value == null || typeof value === "string") return words(value ?? "");
  return [...new Set(extremes(value))].map((end) => number(end, 6)).join(" to ");
}
