import { basename, dirname } from "node:path";
import type { ArenaConfig, Config } from "../../format/index.js";
import { own } from "../../runtime/values.js";
import { diskFiles } from "../../support/files.js";
import { isDataFile, readData } from "../data/read.js";
import { conform } from "../data/shape.js";
import { type DataDocument, objectDocument } from "../data/yaml.js";
import { fileMissing } from "../diagnostics/catalogue/files.js";
import { configFailed } from "../diagnostics/catalogue/project.js";
import type { Finding, Report } from "../diagnostics/finding.js";
import { textPlace } from "../diagnostics/place.js";
import { arenaPlan } from "./arena.js";
import type { Plan } from "./plan.js";
import { unreadable } from "./unreadable.js";

/** In the order that they are looked for. */
export const CONFIG_FILES = [
  ...["ts", "mts", "cts", "js", "mjs", "cjs", "json", "yaml", "yml"].map(
    (extension) => `promptpack.config.${extension}`,
  ),
  "config.arena.yaml",
  "config.arena.yml",
];

/** The config in a folder, by its name. */
export const configIn = (folder: string): string | undefined => CONFIG_FILES.find(diskFiles(folder).kindOf);

/** The nearest config in the folders around this one, as a path from it. */
export function configAbove(folder: string, way = ".."): string | undefined {
  if (dirname(folder) === folder) return;
  const found = configIn(dirname(folder));
  return found ? `${way}/${found}` : configAbove(dirname(folder), `${way}/..`);
}

export const isConfigFile = (path: string): boolean =>
  CONFIG_FILES.includes(basename(path)) || /\.arena\.ya?ml$/i.test(path);

function planOf({ value: config, place }: DataDocument<Config>): Plan {
  const include = config.include?.map((path, index) => ({ path, place: place.at("include", index) }));
  return { config, placeOf: (field) => place.at(field), include, outFolder: "dist" };
}

/** A project without a config. */
export const defaultPlan = (): Plan => planOf(objectDocument("config", {}) as DataDocument<Config>);

/** One plan for each pack of a config. */
export async function plansOf(document: DataDocument, report: Report): Promise<Plan[]> {
  // These validators are large, and a project without a config needs none of them.
  const shapes = await import("../../format/generated/validate-project.js");
  const { value, place } = document;
  if (own(value, "kind") !== undefined || own(value, "spec") !== undefined) {
    const arena = conform<ArenaConfig>(shapes.arenaConfig, document, report);
    return arena ? [arenaPlan(arena)] : [];
  }
  const documents = Array.isArray(value)
    ? value.map((item, index) => ({ value: item, place: place.at(index) }))
    : [document];
  if (documents.length === 0) report(configFailed(place, { reason: "its list of packs is empty." }));
  return documents.flatMap((item) => conform<Config>(shapes.config, item, report) ?? []).map(planOf);
}

async function readDocument(path: string, inputs: Set<string>, report: Report): Promise<DataDocument | undefined> {
  const files = diskFiles(dirname(path));
  const file = basename(path);
  if (files.kindOf(file) !== "file") {
    return void report(fileMissing(undefined, { path: file, neighbours: CONFIG_FILES.filter(files.kindOf) }));
  }
  if (!isDataFile(file)) return (await import("./config-module.js")).readConfigModule(path, files, inputs, report);
  const faults: Finding[] = [];
  const documents = readData(file, files.read(file), (fault) => faults.push(fault));
  if (documents.length + faults.length === 0)
    faults.push(configFailed(textPlace(file, ""), { reason: "it is empty." }));
  faults.forEach(report);
  return documents.find(({ value }) => own(value, "kind") === "Arena") ?? documents[0];
}

/** Reads the config file at an absolute path. `inputs` receives each file that it is made of. */
export async function readConfigFile(path: string, inputs: Set<string>, report: Report): Promise<Plan[]> {
  inputs.add(path);
  const document = await readDocument(path, inputs, report).catch(
    (error: unknown) => void report(unreadable(basename(path), error)),
  );
  return document ? plansOf(document, report) : [];
}
