// The tables that an instance is edited in.
// A sheet's row is an entry's `id` with, where the entry takes several rows, a `part` such as a material.
// A column has either a `label` that names the row, or the `path` and the `type` of its cell.
import { known } from "../core/format.js";
import { _ } from "../core/i18n.js";
import { freshId } from "../planning/what_ifs.js";
import { flag, ids, number, numbers, optionalNumber, reference, text } from "./cell_types.js";
import { SETTINGS } from "./draft.js";

const column = (title, field, type = number) => ({ title, field, type, path: () => [field] });
const idColumn = { title: _("Id"), field: "id", label: ({ id }) => id, isId: true };
const nameColumn = column(_("Name"), "name", text);

export const cellOf = (sheet, row, { path, type }) => ({ table: sheet.table, id: row.id, path: path(row.part), type });

/** One row for each entry of a table. `blank` is what a new one starts with. */
function entrySheet(table, title, columns, blank = {}) {
  return {
    key: table,
    table,
    title,
    columns: [idColumn, ...columns.filter(Boolean)],
    rows: (draft) => draft.ids(table).map((id) => ({ id })),
    addPrompt: _("Id of a new row"),
    add: (draft, id) => !draft.ids(table).includes(id) && (draft.add(table, { ...blank, id }) ?? true),
    remove: (draft, rows) => rows.forEach(({ id }) => draft.remove(table, id)),
  };
}

function rateSheet(instance, field, title) {
  const materials = instance.all("materials").map(({ id }) => id);
  const stage = ({ id }, index) => ({
    title: instance.name("stages", id),
    field: id,
    type: number,
    path: (material) => (known(material) ? [field, material, index] : [field, index]),
  });
  const materialColumn = { title: _("Material"), label: ({ part }) => instance.name("materials", part), isPart: true };
  return {
    key: field,
    table: "sites",
    title,
    columns: [
      idColumn,
      { title: _("Name"), label: ({ id }) => instance.find("sites", id)?.name ?? "" },
      ...(materials.length ? [materialColumn] : []),
      ...instance.all("stages").map(stage),
    ],
    rows: (draft) =>
      draft.ids("sites").flatMap((id) => (materials.length ? materials.map((part) => ({ id, part })) : [{ id }])),
  };
}

function sizeSheet(instance) {
  const figure = (title, field, type = number) => ({ title, type, path: (index) => ["sizes", index, field] });
  const grow = (base) => {
    const { capacity, build_cost, operating_cost } = base.sizes?.at(-1) ?? base;
    const id = freshId("size-", new Set(base.sizes?.map((size) => size.id)));
    base.sizes = [...(base.sizes ?? []), { id, capacity, build_cost, operating_cost }];
  };
  return {
    key: "sizes",
    table: "bases",
    title: _("Larger sizes"),
    columns: [
      idColumn,
      { title: _("Name"), label: ({ id }) => instance.find("bases", id)?.name ?? "" },
      figure(_("Size"), "id", text),
      figure(_("Capacity"), "capacity", optionalNumber),
      figure(_("Build cost"), "build_cost"),
      figure(_("Operating cost"), "operating_cost"),
      figure(_("Storage"), "storage", optionalNumber),
    ],
    rows: (draft) =>
      draft.ids("bases").flatMap((id) => (draft.entry("bases", id).sizes ?? []).map((_size, part) => ({ id, part }))),
    addPrompt: _("Id of the base"),
    add: (draft, id) => draft.ids("bases").includes(id) && (draft.change("bases", id, grow) ?? true),
    remove: (draft, rows) => {
      draft.forgetFaults(({ cell }) => cell.path[0] === "sizes");
      for (const { id, part } of rows.toReversed()) draft.change("bases", id, (base) => base.sizes.splice(part, 1));
    },
  };
}

function settingsSheet({ document }) {
  const settings = [
    [_("Shortage penalty"), ["shortage_penalty"]],
    [_("Holding cost"), ["holding_cost"]],
    [_("Discount rate"), ["discount", "rate"]],
    [_("Time units that the rate is for"), ["discount", "per"]],
    ...(known(document.freight_rate) && !document.road_map ? [[_("Freight rate"), ["freight_rate"]]] : []),
  ];
  return {
    key: SETTINGS,
    table: SETTINGS,
    title: _("Settings"),
    columns: [
      { title: _("Setting"), label: ({ part }) => settings[part][0] },
      { title: _("Value"), type: optionalNumber, path: (part) => settings[part][1] },
    ],
    rows: () => settings.map((_setting, part) => ({ id: "", part })),
  };
}

export function sheetsOf(instance) {
  const has = (table, field) => instance.all(table).some((entry) => !field || known(entry[field]));
  const position = (
    table,
  ) => (has(table, "lat")
    ? [column(_("Latitude"), "lat", optionalNumber), column(_("Longitude"), "lon", optionalNumber)]
    : []);
  const junction = (table) =>
    has(table, "junction") && !instance.document.road_map && column(_("Junction"), "junction", text);
  const perMaterial = (title, field) =>
    instance.choices("materials").map(([id, name]) => ({
      title: `${title}: ${name}`,
      type: optionalNumber,
      path: () => [field, id],
    }));
  const penalty = column(_("Shortage penalty"), "shortage_penalty", optionalNumber);
  const risk = column(_("Failure probability"), "failure_probability", optionalNumber);
  const fixedRows = { add: null, remove: null };
  return [
    entrySheet("bases", _("Bases"), [
      nameColumn,
      column(_("Capacity"), "capacity", optionalNumber),
      column(_("Build cost"), "build_cost"),
      column(_("Operating cost"), "operating_cost"),
      column(_("Storage"), "storage", optionalNumber),
      column(_("Existing"), "existing", flag),
      column(_("Can close"), "can_close", flag),
      column(_("Earliest stage"), "earliest_stage", reference(instance, "stages")),
      has("materials") && column(_("Materials"), "materials", ids),
      junction("bases"),
      ...position("bases"),
    ], { capacity: null }),
    sizeSheet(instance),
    rateSheet(instance, "demand", _("Demand")),
    rateSheet(instance, "deviation", _("Deviation")),
    entrySheet("sites", _("Sites"), [
      nameColumn,
      ...(has("materials") ? perMaterial(penalty.title, "shortage_penalty") : [penalty]),
      junction("sites"),
      ...position("sites"),
    ]),
    has("hubs") &&
    entrySheet("hubs", _("Hubs"), [
      nameColumn,
      ...perMaterial(_("Price"), "supplies"),
      junction("hubs"),
      ...position("hubs"),
    ]),
    has("roads") && entrySheet("roads", _("Roads"), [
      nameColumn,
      risk,
      column(_("Closure duration"), "closure_duration", numbers),
      ...(has("roads", "ends")
        ? [
          column(_("Ends"), "ends", ids),
          column(_("Unit cost"), "unit_cost", optionalNumber),
          column(_("Length"), "length", optionalNumber),
          column(_("One way"), "one_way", flag),
        ]
        : [column(_("Before the base"), "trunk", flag)]),
    ]),
    // The paths of a road network are derived, and to edit one would end its rerouting.
    has("paths") && !has("roads", "ends") && entrySheet("paths", _("Paths"), [
      has("hubs") && column(_("Hub"), "hub", reference(instance, "hubs")),
      column(_("Base"), "base", reference(instance, "bases")),
      column(_("Site"), "site", reference(instance, "sites")),
      column(_("Unit cost"), "unit_cost"),
      column(_("Roads"), "roads", ids),
      risk,
    ]),
    has("legs") &&
    {
      ...entrySheet("legs", _("Legs"), [column(_("Unit cost"), "unit_cost"), column(_("Roads"), "roads", ids)]),
      ...fixedRows,
    },
    {
      ...entrySheet("stages", _("Stages"), [
        nameColumn,
        column(_("Duration"), "duration"),
        column(_("Build budget"), "build_budget", optionalNumber),
        column(_("Starts on"), "starts_on", text),
      ]),
      ...fixedRows,
    },
    has("materials") && {
      ...entrySheet("materials", _("Materials"), [
        nameColumn,
        penalty,
        column(_("Holding cost"), "holding_cost", optionalNumber),
        column(_("Space"), "space", optionalNumber),
        column(_("Freight factor"), "freight", optionalNumber),
      ]),
      ...fixedRows,
    },
    has("scenarios")
      ? entrySheet("scenarios", _("Scenarios"), [
        column(_("Probability"), "probability"),
        column(_("Closed roads"), "closed_roads", ids),
        column(_("Closed paths"), "closed_paths", ids),
      ])
      : entrySheet("conditions", _("Conditions"), [
        nameColumn,
        column(_("Probability"), "probability"),
        column(_("Risk factor"), "risk_factor", optionalNumber),
      ]),
    settingsSheet(instance),
  ].filter(Boolean);
}
