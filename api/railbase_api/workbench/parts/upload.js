// Choosing the files of an instance, and storing them.
import { post, Problem } from "../core/api.js";
import { el, fill } from "../core/dom.js";
import { list } from "../core/format.js";
import { _ } from "../core/i18n.js";
import { button } from "./controls.js";
import { note, problemMessage, waiting } from "./messages.js";

const MAP_ENDINGS = /\.(geojson|gpkg|kml|kmz)$/i;
const DATA_ENDINGS = /\.(xlsx|json|csv)$/i;

/** A copy in memory, since a browser refuses to send a file that has been saved again since it was chosen. */
async function copyOf(file) {
  try {
    return new File([await file.arrayBuffer()], file.name);
  } catch {
    throw new Problem(0, _("{file} has changed or cannot be read. Choose it again.", { file: file.name }));
  }
}

function picker(name, title, hint, attributes, take) {
  const input = el("input", { type: "file", name, ...attributes, hidden: true });
  const chosen = el("small", hint);
  const show = (files) => fill(chosen, files.length ? list(files.map((file) => file.name)) : hint);
  input.addEventListener("change", () => {
    take([...input.files]);
    input.value = ""; // or choosing a file again after mending it would count as no change
  });
  const ondrop = (event) => {
    event.preventDefault();
    take([...event.dataTransfer.files]);
  };
  const zone = el(
    "div.drop",
    { ondrop, ondragover: (event) => event.preventDefault() },
    input,
    button(title, () => input.click()),
    chosen,
  );
  return { zone, show };
}

/** Stores the files whenever they change. `stored` gets the instance's id, or null while there is no valid one. */
export function uploader(stored) {
  let [files, maps, latest] = [[], [], null];
  const outcome = el("div", { "data-part": "upload" });
  const dropMap = button(_("Remove the map"), () => choose(files, []), "link");

  async function store(attempt) {
    const parts = new FormData();
    for (const file of files) parts.append("file", await copyOf(file));
    for (const file of maps) parts.append("road_map", await copyOf(file));
    const { id } = await post("instances", parts);
    if (attempt !== latest) return;
    fill(outcome);
    stored(id);
  }

  function choose(newFiles, newMaps) {
    const attempt = (latest = Symbol());
    [files, maps, dropMap.hidden] = [newFiles, newMaps, !newMaps.length];
    data.show(files);
    map.show(maps);
    stored(null);
    if (!files.length) {
      return fill(outcome, maps.length > 0 && note(_("Choose the files with the places and their demand as well.")));
    }
    fill(outcome, waiting(_("Reading…")));
    const isJson = files.some((file) => /\.json$/i.test(file.name));
    store(attempt).catch((problem) => attempt === latest && fill(outcome, problemMessage(problem, isJson)));
  }

  function takeData(chosen) {
    // Beside other data, a zip can only be a Shapefile.
    const besideData = chosen.some((file) => DATA_ENDINGS.test(file.name));
    const found = chosen.filter((file) => MAP_ENDINGS.test(file.name) || (besideData && /\.zip$/i.test(file.name)));
    const rest = chosen.filter((file) => !found.includes(file));
    choose(rest.length ? rest : files, found.length ? found : maps);
  }

  const dataHint = _("Or drop them here: an Excel workbook, CSV files, a zip of them, or JSON");
  const data = picker("file", _("Choose your files"), dataHint, { multiple: true }, takeData);
  const mapHint = _("Optional: a zipped Shapefile, GeoJSON, GeoPackage or KML");
  const map = picker("road_map", _("Add a road map"), mapHint, {}, (chosen) => choose(files, chosen));
  dropMap.hidden = true;
  map.zone.append(dropMap);
  return el("div.upload", data.zone, map.zone, outcome);
}
