// Positions for the nodes that have no coordinates. A schematic is 1,000 wide, and its positions are [y, x].
import { sum } from "../core/format.js";
import { FACILITIES, hopsFrom } from "./graph.js";

const WIDTH = 1000;
const ROW_HEIGHTS = { hubs: 400, bases: 230, sites: 0 };
const PER_LINE = 22; // a longer row is staggered over several lines
const MOST_LINES = 4;
const LINE_HEIGHT = 22;
const RELAXING_WORK = 500_000; // moves of a node

const mean = (values) => sum(values) / values.length;

function centreOfNeighbours(node) {
  const around = [...node.neighbours].map((next) => next.at).filter(Boolean);
  return around.length ? [0, 1].map((axis) => mean(around.map((at) => at[axis]))) : node.at;
}

/** Each free node moves to the middle of its neighbours, again and again (Tutte, "How to draw a graph", 1963). */
function relax(nodes) {
  const free = [...hopsFrom(nodes.filter((node) => node.at)).keys()].filter((node) => !node.at);
  const rounds = Math.max(1, Math.min(200, RELAXING_WORK / (free.length || 1)));
  for (let round = 0; round < rounds; round += 1) {
    for (const node of free) node.at = centreOfNeighbours(node);
  }
}

/** The nodes that nothing links to a placed one go in a row below the rest. */
function placeStrays(nodes) {
  const [placed, strays] = [nodes.filter((node) => node.at), nodes.filter((node) => !node.at)];
  const least = (value) => placed.reduce((low, node) => Math.min(low, value(node.at)), Infinity);
  const [south, west, east] = [least(([y]) => y), least(([, x]) => x), -least(([, x]) => -x)];
  const width = east - west || 1;
  strays.forEach((node, index) => (node.at = [south - width / 12, west + (width * (index + 0.5)) / strays.length]));
}

/** Hubs, bases and sites in three rows, each node near those that it supplies or is supplied by. */
function layOutRows(graph) {
  const placeRow = (table, place) => {
    const row = graph.nodes([table]).map((node) => [node, place(node)]).sort((one, other) => one[1] - other[1]);
    const lines = Math.min(MOST_LINES, Math.ceil(row.length / PER_LINE));
    row.forEach(([node], index) => {
      node.at = [ROW_HEIGHTS[table] - (index % lines) * LINE_HEIGHT, (WIDTH * (index + 0.5)) / row.length];
    });
  };
  placeRow("sites", () => 0);
  for (const table of ["bases", "hubs"]) placeRow(table, (node) => centreOfNeighbours(node)?.[1] ?? WIDTH);
}

/** A road network by its distances, in links, from two pairs of far-apart nodes (Faloutsos and Lin, "FastMap", 1995). */
function layOutNetwork(graph) {
  const start = graph.nodes(FACILITIES).find((node) => node.neighbours.size) ?? graph.nodes()[0];
  const nodes = [...hopsFrom([start]).keys()];
  const axis = (squaredFrom) => {
    const farthest = (squared) => nodes.reduce((best, node) => (squared(node) > squared(best) ? node : best));
    const fromOne = squaredFrom(farthest(squaredFrom(start)));
    const other = farthest(fromOne);
    const [fromOther, length] = [squaredFrom(other), Math.sqrt(Math.max(fromOne(other), 1))];
    return (node) => (fromOne(node) - fromOther(node)) / (2 * length);
  };
  const squaredHops = (from) => {
    const hops = hopsFrom([from]);
    return (node) => hops.get(node) ** 2;
  };
  const x = axis(squaredHops);
  const y = axis((from) => {
    const squared = squaredHops(from);
    return (node) => squared(node) - (x(node) - x(from)) ** 2;
  });
  const scale = WIDTH / 2 / nodes.reduce((most, node) => Math.max(most, Math.abs(x(node))), 1);
  for (const node of nodes) node.at = [scale * y(node), scale * x(node)];
  // Nodes equally far from all four would coincide: each leans towards its own neighbours.
  const centres = nodes.map(centreOfNeighbours);
  nodes.forEach((node, index) => (node.at = node.at.map((value, part) => (value + centres[index][part]) / 2)));
}

/** Gives every node a position, and says what they are: "map", "sketch" (a map with some made up) or "schematic". */
export function layOut(graph) {
  const [nodes, facilities] = [graph.nodes(), graph.nodes(FACILITIES)];
  if (nodes.every((node) => node.at)) return "map";
  const geographic = facilities.filter((node) => node.at).length > facilities.length / 2;
  if (geographic) relax(nodes);
  else {
    for (const node of nodes) node.at = null;
    (graph.hasRoads ? layOutNetwork : layOutRows)(graph);
  }
  placeStrays(nodes);
  return geographic ? "sketch" : "schematic";
}
