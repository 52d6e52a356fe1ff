// Shipments on the map: the wider a line, the more it carries.
import { polyline } from "../libraries/leaflet-src.esm.js";

const [THINNEST, WIDEST] = [2, 10];
const SAME = 1e-6;
const [FLOW, DETOUR] = ["#1b8a86", "#6f3fc4"];

/** The stretches that a shipment travels, each as a key and a function that gives its lines. */
function stretches(geometry, { hub, base, site, roads = [], from_stock: fromStock }) {
  if (roads.length && roads.every((road) => geometry.hasCourse(road))) {
    return roads.map((road) => [JSON.stringify([road]), () => geometry.lines(road)]);
  }
  const leg = (
    table,
    id,
  ) => [JSON.stringify([base, table, id]), () => [[geometry.at("bases", base), geometry.at(table, id)]]];
  return hub && !fromStock ? [leg("hubs", hub), leg("sites", site)] : [leg("sites", site)];
}

function loads(geometry, shipments) {
  const found = new Map();
  for (const shipment of shipments) {
    for (const [key, lines] of stretches(geometry, shipment)) {
      found.set(key, { lines, quantity: (found.get(key)?.quantity ?? 0) + shipment.quantity });
    }
  }
  return found;
}

/** The lines of `flows`. Those that carry more than in the `usual` flows are detours. */
export function flowLines(geometry, flows, usual) {
  const [now, before] = [loads(geometry, flows.shipments), loads(geometry, usual.shipments)];
  const most = [...now.values(), ...before.values()].reduce((high, { quantity }) => Math.max(high, quantity), 0);
  return [...now].map(([key, { lines, quantity }]) => {
    const color = quantity > (before.get(key)?.quantity ?? 0) + SAME * most ? DETOUR : FLOW;
    const weight = THINNEST + (WIDEST - THINNEST) * (quantity / most);
    return polyline(lines(), { color, weight, opacity: 0.8, interactive: false });
  });
}
