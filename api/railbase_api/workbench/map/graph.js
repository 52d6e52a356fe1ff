// An instance's places as the nodes of a graph, for laying them out.
import { known } from "../core/format.js";

export const FACILITIES = ["hubs", "bases", "sites"];

/** Each node is `{ table, id, at, neighbours }`, where `at` is [lat, lon] once its position is known. */
export class Graph {
  #nodes = new Map();

  /** Pairs of a hub, base or site and the junction at which it stands. */
  spurs = [];

  constructor(instance) {
    for (const table of ["junctions", ...FACILITIES]) {
      const node = (
        { id, lat, lon },
      ) => [id, { table, id, at: known(lat) && known(lon) ? [lat, lon] : null, neighbours: new Set() }];
      this.#nodes.set(table, new Map(instance.all(table).map(node)));
    }
    const roads = instance.all("roads").filter((road) => road.ends);
    this.hasRoads = roads.length > 0;
    if (this.hasRoads) this.#linkRoads(instance, roads);
    else this.#linkPaths(instance);
  }

  node(table, id) {
    return this.#nodes.get(table).get(id);
  }

  /** The node that the end of a road or a leg names. */
  end(id) {
    return [...this.#nodes.values()].find((nodes) => nodes.has(id))?.get(id);
  }

  nodes(tables = [...this.#nodes.keys()]) {
    return tables.flatMap((table) => [...this.#nodes.get(table).values()]);
  }

  #linkRoads(instance, roads) {
    for (const { ends } of roads) link(this.end(ends[0]), this.end(ends[1]));
    for (const table of FACILITIES) {
      for (const { id, junction } of instance.all(table)) {
        const [place, standing] = [this.node(table, id), this.node("junctions", junction)];
        if (!standing) continue;
        link(place, standing);
        this.spurs.push([place, standing]);
        place.at ??= standing.at;
        standing.at ??= place.at;
      }
    }
  }

  #linkPaths(instance) {
    for (const { hub, base, site } of instance.all("paths")) {
      link(this.node("hubs", hub), this.node("bases", base));
      link(this.node("bases", base), this.node("sites", site));
    }
    for (const leg of instance.all("legs")) link(this.end(leg.from), this.end(leg.to));
  }
}

function link(one, other) {
  if (!one || !other) return;
  one.neighbours.add(other);
  other.neighbours.add(one);
}

/** The fewest links from any of `starts` to each node that they reach, nearest first. */
export function hopsFrom(starts) {
  const hops = new Map(starts.map((node) => [node, 0]));
  for (const [node, count] of hops) {
    for (const next of node.neighbours) if (!hops.has(next)) hops.set(next, count + 1);
  }
  return hops;
}
