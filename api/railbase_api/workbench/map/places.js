// Hubs, bases and sites on the map.
import { circleMarker, divIcon, featureGroup, marker, point } from "../libraries/leaflet-src.esm.js";
import { el } from "../core/dom.js";
import { baseState } from "../planning/decisions.js";
import { drawLabels } from "./labels.js";

const [PIN, SITE] = [9, 4.5]; // radii in pixels
const SIDESTEPS = [[0, 0], [-1, -1], [1, -1], [-1, 1], [1, 1], [0, -2], [0, 2]];
const [SUPPLIED, SHORT] = ["#2f62ad", "#c0362c"];

export class Places {
  #map;
  #run;
  #pins;
  #sites;
  #labels;

  /** `choose` gets the table and the id of a place that is clicked. */
  constructor(map, run, geometry, choose) {
    [this.#map, this.#run, this.#labels] = [map, run, map.createPane("labels")];
    const { instance } = run;
    const place = (table, make) =>
      instance.all(table).map(({ id }) => {
        const [name, at] = [instance.name(table, id), geometry.at(table, id)];
        const shape = make(at, name).on("click", () => choose(table, id));
        shape.on("keypress", ({ originalEvent }) => originalEvent.key === "Enter" && choose(table, id));
        return { table, id, name, at, shape };
      });
    const pin = (at, title) =>
      marker(at, { title, icon: divIcon({ className: "pin", html: el("i"), iconSize: [2 * PIN, 2 * PIN] }) });
    const dot = (at, name) =>
      circleMarker(at, { radius: SITE, color: "#fff", weight: 1, fillOpacity: 1, bubblingMouseEvents: false })
        .bindTooltip(() => el("span", name));
    [this.#pins, this.#sites] = [[...place("bases", pin), ...place("hubs", pin)], place("sites", dot)];
    for (const { shape, name } of this.#pins) shape.addTo(map).getElement().ariaLabel = name;
    this.siteLayer = featureGroup(this.#sites.map(({ shape }) => shape)).addTo(map);
    this.showShortages([]);
    map.on("zoomstart", () => this.#labels.replaceChildren()).on("moveend", () => this.#arrange());
  }

  showStage(stage) {
    const { job, instance } = this.#run;
    const state = (id) => (job.options.exclude.includes(id) ? "forbidden" : baseState(instance, job.result, id, stage));
    for (const pin of this.#pins) pin.shape.getElement().dataset.state = pin.table === "hubs" ? "hub" : state(pin.id);
    this.#arrange();
  }

  showShortages(shortages) {
    const short = new Set(shortages.map(({ site }) => site));
    for (const { id, shape } of this.#sites) shape.setStyle({ fillColor: short.has(id) ? SHORT : SUPPLIED });
  }

  /** A pin that would cover another steps aside, so that each can be clicked. Then the names are put between them. */
  #arrange() {
    const inUse = ({ shape }) => ["opens", "open", "hub"].includes(shape.getElement().dataset.state);
    const placed = [];
    for (const pin of this.#pins.toSorted((one, other) => inUse(other) - inUse(one))) {
      const home = this.#map.latLngToContainerPoint(pin.at);
      const free = (step) => placed.every((other) => other.point.distanceTo(home.add(step)) >= 1.5 * PIN);
      const step = SIDESTEPS.map((pair) => point(pair).multiplyBy(1.4 * PIN)).find(free) ?? point(0, 0);
      pin.shape.getElement().style.margin = `${step.y - PIN}px 0 0 ${step.x - PIN}px`;
      placed.push({ name: pin.name, point: home.add(step), radius: PIN, strong: inUse(pin) });
    }
    const sites = this.#sites.map(({ name, at }) => ({
      name,
      point: this.#map.latLngToContainerPoint(at),
      radius: SITE,
    }));
    drawLabels(this.#map, this.#labels, [...placed, ...sites]);
  }
}
