// The tables that an instance is edited in.
import { known } from "../core/format.js";
import { _ } from "../core/i18n.js";
import { freshId } from "../planning/what_ifs.js";
import { flag, ids, number, numbers, optionalNumber, reference, text } from "./cell_types.js";
import { SETTINGS } from "./draft.js";
import { column, entrySheet, fixedSheet, idColumn, optional } from "./sheet_parts.js";

const nameColumn = column(_("Name"), "name", text);
const penaltyColumn = optional(_("Shortage penalty"), "shortage_penalty");
const riskColumn = optional(_("Failure probability"), "failure_probability");
const routeColumns = [column(_("Unit cost"), "unit_cost"), column(_("Roads"), "roads", ids)];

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
    canAdd: (draft, id) => draft.ids("bases").includes(id),
    add: (draft, id) => draft.change("bases", id, grow),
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

function positionColumns(instance, table) {
  const onRoadMap = Boolean(instance.document.road_map); // which joins a place by its coordinates
  const coordinates = [optional(_("Latitude"), "lat"), optional(_("Longitude"), "lon")];
  return [
    instance.has(table, "junction") && !onRoadMap && column(_("Junction"), "junction", text),
    ...(instance.has(table, "lat") ? coordinates : []),
  ];
}

function materialColumns(instance, title, field) {
  const material = ([id, name]) => ({ title: `${title}: ${name}`, type: optionalNumber, path: () => [field, id] });
  return instance.choices("materials").map(material);
}

function baseSheet(instance) {
  const columns = [
    nameColumn,
    optional(_("Capacity"), "capacity"),
    column(_("Build cost"), "build_cost"),
    column(_("Operating cost"), "operating_cost"),
    optional(_("Storage"), "storage"),
    column(_("Existing"), "existing", flag),
    column(_("Can close"), "can_close", flag),
    column(_("Earliest stage"), "earliest_stage", reference(instance, "stages")),
    instance.has("materials") && column(_("Materials"), "materials", ids),
    ...positionColumns(instance, "bases"),
  ];
  return entrySheet("bases", _("Bases"), columns, { capacity: null });
}

function siteSheet(instance) {
  const byMaterial = materialColumns(instance, penaltyColumn.title, penaltyColumn.field);
  const penalties = byMaterial.length ? byMaterial : [penaltyColumn];
  return entrySheet("sites", _("Sites"), [nameColumn, ...penalties, ...positionColumns(instance, "sites")]);
}

function hubSheet(instance) {
  const prices = materialColumns(instance, _("Price"), "supplies");
  return entrySheet("hubs", _("Hubs"), [nameColumn, ...prices, ...positionColumns(instance, "hubs")]);
}

function roadSheet(instance) {
  const ofNetwork = [
    column(_("Ends"), "ends", ids),
    optional(_("Unit cost"), "unit_cost"),
    optional(_("Length"), "length"),
    column(_("One way"), "one_way", flag),
  ];
  return entrySheet("roads", _("Roads"), [
    nameColumn,
    riskColumn,
    column(_("Closure duration"), "closure_duration", numbers),
    ...(instance.has("roads", "ends") ? ofNetwork : []),
    instance.summary.transport === "paths" && column(_("Before the base"), "trunk", flag),
  ]);
}

function pathSheet(instance) {
  return entrySheet("paths", _("Paths"), [
    instance.has("hubs") && column(_("Hub"), "hub", reference(instance, "hubs")),
    column(_("Base"), "base", reference(instance, "bases")),
    column(_("Site"), "site", reference(instance, "sites")),
    ...routeColumns,
    riskColumn,
  ]);
}

const legSheet = fixedSheet("legs", _("Legs"), routeColumns);

const stageSheet = fixedSheet("stages", _("Stages"), [
  nameColumn,
  column(_("Duration"), "duration"),
  optional(_("Build budget"), "build_budget"),
  column(_("Starts on"), "starts_on", text),
]);

const materialSheet = fixedSheet("materials", _("Materials"), [
  nameColumn,
  penaltyColumn,
  optional(_("Holding cost"), "holding_cost"),
  optional(_("Space"), "space"),
  optional(_("Freight factor"), "freight"),
]);

const scenarioSheet = entrySheet("scenarios", _("Scenarios"), [
  column(_("Probability"), "probability"),
  column(_("Closed roads"), "closed_roads", ids),
  column(_("Closed paths"), "closed_paths", ids),
]);

const conditionSheet = entrySheet("conditions", _("Conditions"), [
  nameColumn,
  column(_("Probability"), "probability"),
  optional(_("Risk factor"), "risk_factor"),
]);

/** The paths of a rerouted network are left out: they are derived, and to edit one would end the rerouting. */
export function sheetsOf(instance) {
  return [
    baseSheet(instance),
    sizeSheet(instance),
    rateSheet(instance, "demand", _("Demand")),
    rateSheet(instance, "deviation", _("Deviation")),
    siteSheet(instance),
    instance.has("hubs") && hubSheet(instance),
    instance.has("roads") && roadSheet(instance),
    instance.summary.transport === "paths" && pathSheet(instance),
    instance.has("legs") && legSheet,
    stageSheet,
    instance.has("materials") && materialSheet,
    instance.has("scenarios") ? scenarioSheet : conditionSheet,
    settingsSheet(instance),
  ].filter(Boolean);
}
