// The interactive map of a run: its roads, places and flows.
import { document } from "../core/browser.js";
import * as leaflet from "../libraries/leaflet-src.esm.js";
import { el } from "../core/dom.js";
import { _ } from "../core/i18n.js";
import { flowLines } from "./flows.js";
import { geometryOf } from "./geometry.js";
import { FACILITIES } from "./graph.js";
import { Places } from "./places.js";
import { drawRoads, RISK_LEVELS } from "./roads.js";

const CLICK_TOLERANCE = 6; // pixels
const RING = 16; // pixels: the radius of the mark around a place, or a road that is too short to see
const HIGHLIGHT = { color: "#17252f", interactive: false };

function createMap(container, geometry) {
  const schematic = geometry.kind === "schematic";
  const map = leaflet.map(container, {
    ...(schematic ? { crs: leaflet.CRS.Simple, minZoom: -4, maxZoom: 6 } : { maxZoom: 18 }),
    renderer: leaflet.canvas({ tolerance: CLICK_TOLERANCE, padding: 0.3 }),
    zoomSnap: 0.1,
    zoomControl: false,
    attributionControl: false,
  });
  map.fitBounds(geometry.graph.nodes(schematic ? undefined : FACILITIES).map((node) => node.at), {
    padding: [48, 36],
    maxZoom: schematic ? 2 : 13,
  });
  leaflet.control.zoom({ zoomInTitle: _("Zoom in"), zoomOutTitle: _("Zoom out") }).addTo(map);
  if (schematic) return map;
  leaflet.control.scale({ imperial: false }).addTo(map);
  const { tileUrl, tileAttribution } = document.body.dataset;
  if (tileUrl) leaflet.tileLayer(tileUrl).addTo(map);
  // Leaflet takes an attribution as markup.
  if (tileAttribution) leaflet.control.attribution({ prefix: el("span", tileAttribution).outerHTML }).addTo(map);
  return map;
}

export class PlanMap {
  #map;
  #geometry;
  #places;
  #riskyRoads;
  #flows = leaflet.featureGroup();
  #highlight = leaflet.featureGroup();

  /** `choose` gets what is clicked: `{ table, id }`, or `{ spot: [lat, lon] }` for open country. */
  constructor(container, run, choose, signal) {
    this.#geometry = geometryOf(run.instance);
    this.#map = createMap(container, this.#geometry);
    this.#riskyRoads = drawRoads(this.#map, run.instance, this.#geometry, (id) => choose({ table: "roads", id }));
    this.#places = new Places(this.#map, run, this.#geometry, (table, id) => choose({ table, id }));
    this.#map.addLayer(this.#flows).addLayer(this.#highlight);
    this.#map.on("click", ({ latlng }) => choose({ spot: [latlng.lat, latlng.wrap().lng] }));
    signal.addEventListener("abort", () => this.#remove());
  }

  get centre() {
    const { lat, lng } = this.#map.getCenter().wrap();
    return [lat, lng];
  }

  showStage(stage) {
    this.#places.showStage(stage);
  }

  /** `usual` are the flows with every road open. */
  showFlows(flows, usual) {
    this.#flows.clearLayers();
    for (const line of flowLines(this.#geometry, flows, usual)) this.#flows.addLayer(line);
    this.#places.showShortages(flows.shortages);
    for (const layer of [this.#riskyRoads, this.#highlight, this.#places.siteLayer]) layer.bringToFront();
  }

  /** Marks what is chosen, and moves to it if it is out of view. */
  highlight(chosen) {
    this.#highlight.clearLayers();
    if (!chosen) return;
    const lines = chosen.table === "roads" && this.#geometry.lines(chosen.id);
    if (lines && !lines.length) return;
    const at = lines
      ? leaflet.latLngBounds(lines.flat()).getCenter()
      : chosen.spot ?? this.#geometry.at(chosen.table, chosen.id);
    if (lines) this.#highlight.addLayer(leaflet.polyline(lines, { ...HIGHLIGHT, weight: 5 }));
    if (!lines || this.#pixelsAcross(lines) < 2 * RING) {
      this.#highlight.addLayer(leaflet.circleMarker(at, { ...HIGHLIGHT, radius: RING, weight: 2, fillOpacity: 0.08 }));
    }
    if (!this.#map.getBounds().contains(at)) this.#map.panTo(at, { animate: false });
  }

  #pixelsAcross(lines) {
    const box = leaflet.bounds(lines.flat().map((at) => this.#map.project(at)));
    return box.min.distanceTo(box.max);
  }

  /** Leaflet cannot be removed in the middle of a zoom, or with a redraw pending. */
  #remove() {
    setTimeout(() => this.#map.remove(), 500);
  }
}

export function legend({ job, instance }) {
  const symbols = [
    ["opens", _("Base opening")],
    ["open", _("Base open")],
    ["later", _("Opens later")],
    ["unused", _("Not built")],
    ...(job.options.exclude.length ? [["forbidden", _("Forbidden")]] : []),
    ...(Object.keys(job.result.closing ?? {}).length ? [["closed", _("Base closed")]] : []),
    ...(instance.all("hubs").length ? [["hub", _("Hub")]] : []),
    ["site", _("Site")],
    ["short", _("Site running short")],
    ["flow", _("Flow")],
    ...(instance.all("roads").length
      ? [["detour", _("Detour")], ...RISK_LEVELS.toReversed().map(({ key, title }) => [key, title])]
      : []),
  ];
  const remark = {
    schematic: _("A schematic: the places have no coordinates."),
    sketch: _("Points without coordinates are sketched in."),
  };
  const item = ([state, title]) => el("li", { "data-state": state }, el("i"), title);
  return el("ul.legend", symbols.map(item), el("li", remark[geometryOf(instance).kind]));
}
