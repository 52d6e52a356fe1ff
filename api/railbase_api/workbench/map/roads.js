// The roads on the map. All those of one level of risk are one shape, which keeps thousands of them quick to draw.
import { featureGroup, LineUtil, polyline } from "../libraries/leaflet-src.esm.js";
import { _ } from "../core/i18n.js";
import { riskOf } from "../planning/road_risks.js";

export const RISK_LEVELS = [
  {
    from: 0.1,
    key: "high-risk",
    title: _("Closed 10% or more"),
    style: { color: "#c0362c", weight: 1.5, opacity: 0.75, dashArray: "4 5" },
  },
  {
    from: 0.02,
    key: "some-risk",
    title: _("Closed 2% or more"),
    style: { color: "#c98a0b", weight: 1.5, opacity: 0.75, dashArray: "4 5" },
  },
  { from: 0, key: "road", title: _("Road"), style: { color: "#a3b0b8", weight: 1.3 } },
];

function nearest(map, roads, clicked) {
  const point = map.project(clicked);
  let best = { distance: Infinity };
  for (const { id, lines } of roads) {
    for (const line of lines.map((course) => course.map((at) => map.project(at)))) {
      for (let index = 1; index < line.length; index += 1) {
        const distance = LineUtil.pointToSegmentDistance(point, line[index - 1], line[index]);
        if (distance < best.distance) best = { distance, id };
      }
    }
  }
  return best.id;
}

/** Draws the roads, and gives the layer of the risky ones. `choose` gets the id of a road that is clicked. */
export function drawRoads(map, instance, geometry, choose) {
  const level = (id, risk = riskOf(instance, id)) => RISK_LEVELS.find(({ from }) => risk >= from);
  const roads = instance.all("roads").map(({ id }) => ({ id, lines: geometry.lines(id), level: level(id) }));
  const [plain, ...risky] = RISK_LEVELS.toReversed().map((one) => {
    const lines = roads.filter((road) => road.level === one).flatMap((road) => road.lines);
    const shape = polyline(lines, { ...one.style, bubblingMouseEvents: false });
    return shape.on("click", ({ latlng }) => choose(nearest(map, roads, latlng)));
  });
  const spurs = geometry.graph.spurs.map((ends) => ends.map((node) => node.at));
  polyline(spurs, { ...RISK_LEVELS.at(-1).style, interactive: false }).addTo(map);
  plain.addTo(map);
  return featureGroup(risky).addTo(map);
}
