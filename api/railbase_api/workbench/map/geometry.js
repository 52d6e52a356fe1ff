// Where an instance's places and roads are drawn.
import { Graph } from "./graph.js";
import { layOut } from "./layout.js";

const made = new WeakMap();

class Geometry {
  #instance;
  #legsOfRoads = new Map();

  constructor(instance) {
    this.#instance = instance;
    this.graph = new Graph(instance);
    this.kind = layOut(this.graph);
    const legsOf = (road) =>
      this.#legsOfRoads.get(road) ?? this.#legsOfRoads.set(road, [new Map(), new Map()]).get(road);
    const add = (legs, from, to) => from && to && legs.set(JSON.stringify([from.id, to.id]), [from.at, to.at]);
    for (const { hub, base, site, roads = [] } of instance.all("paths")) {
      for (const [waysIn, waysOut] of roads.filter((road) => !this.hasCourse(road)).map(legsOf)) {
        add(waysIn, this.graph.node("hubs", hub), this.graph.node("bases", base));
        add(waysOut, this.graph.node("bases", base), this.graph.node("sites", site));
      }
    }
    for (const { from, to, roads = [] } of instance.all("legs")) {
      for (const road of roads) add(legsOf(road)[0], this.graph.end(from), this.graph.end(to));
    }
  }

  at(table, id) {
    return this.graph.node(table, id).at;
  }

  /** Whether the instance says where the road runs. */
  hasCourse(id) {
    const road = this.#instance.find("roads", id);
    return Boolean(road?.ends || (road?.geometry && this.kind !== "schematic"));
  }

  /** A road's lines. One known only by the paths along it is drawn on their ways in or out, whichever are fewer. */
  lines(id) {
    const { geometry, ends, trunk } = this.#instance.find("roads", id);
    if (geometry && this.kind !== "schematic") return [geometry.map(([lon, lat]) => [lat, lon])];
    if (ends) return [ends.map((end) => this.graph.end(end).at)];
    const [waysIn, waysOut] = this.#legsOfRoads.get(id) ?? [new Map(), new Map()];
    const before = waysIn.size && (trunk || !waysOut.size || waysIn.size <= waysOut.size);
    return [...(before ? waysIn : waysOut).values()];
  }
}

export const geometryOf = (instance) => made.get(instance) ?? made.set(instance, new Geometry(instance)).get(instance);
