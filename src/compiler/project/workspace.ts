import { basename, dirname, join, relative, resolve } from "node:path";
import type { Config } from "../../format/index.js";
import { SOURCE_FORMATS, type SourceFormatName } from "../../format/source-formats.js";
import { compact } from "../../runtime/objects.js";
import { diskFiles, normalPath } from "../../support/files.js";
import { slug } from "../../support/slug.js";
import { quote, suggest } from "../../support/wording.js";
import { objectDocument } from "../data/yaml.js";
import { optionInvalid, packDuplicate } from "../diagnostics/catalogue/project.js";
import { throwErrors } from "../diagnostics/diagnostic.js";
import type { Finding, Report } from "../diagnostics/finding.js";
import { CONFIG_FILES, configAbove, configIn, defaultPlan, isConfigFile, plansOf, readConfigFile } from "./config.js";
import { formatChoice } from "./format-choice.js";
import { DEFAULT_FOLDERS, withinPackage } from "./includes.js";
import { withPlainVars } from "./plain-vars.js";
import type { Plan } from "./plan.js";
import { buildTime } from "./timestamp.js";

export interface CompileOptions {
  /** The folder that paths start from. The default is the working folder. */
  cwd?: string;
  /** A config, or the path of its file or its folder. By default the file is looked for in `cwd`. */
  config?: string | Config | Config[];
  /** Files, folders and patterns to read in place of the config's `include`. */
  paths?: string[];
  /** The format of the sources, in place of the config's `formats` and of what their names and fields show. */
  from?: SourceFormatName;
  /** The pack's id. With several packs, the one to build. */
  id?: string;
  /** The environment that settles `#ECP-IF-ENV` blocks. */
  env?: string;
  /** Variables to fix at build time, over the config's. */
  vars?: Record<string, unknown>;
  target?: "portable";
  /** Where `watch` writes the declarations, in place of the config's `types`. */
  types?: string;
  /** The folder in which `watch` writes a function for each prompt, in place of the config's `module`. */
  module?: string;
  /** Whether that folder imports no package, in place of the config's `standalone`. */
  standalone?: boolean;
  /** Whether every warning is an error, in place of the config's `strict`. */
  strict?: boolean;
  /** The time that the pack records, unless `SOURCE_DATE_EPOCH` is set. */
  timestamp?: string | Date;
}

export interface PackPlan extends Plan {
  config: Config & { id: string };
  /** An absolute path. */
  out: string;
  /** Where the declarations go, as an absolute path. */
  types?: string;
  /** The module's folder, as an absolute path. */
  module?: string;
}

/** A project's config with the options applied: all that a build needs but the sources. */
export interface Workspace {
  /** The config's folder, as an absolute path. */
  root: string;
  /** The way from the working folder to the root, for diagnostics. */
  rootFromCwd: string;
  /** The config's file and what it imports, as absolute paths. */
  configInputs: Set<string>;
  packs: PackPlan[];
  /** The config has more packs than the one that was chosen. */
  isPartial: boolean;
  createdAt: string;
  findings: Finding[];
}

function checkId(id: string, report: Report): void {
  if (/^[a-z][a-z0-9-]{0,99}$/.test(id)) return;
  const problem = `${quote(id)} must be lower-case letters, digits and hyphens, with a letter first`;
  report(optionInvalid(undefined, { option: "pack id", problem, advice: `Use ${quote(slug(id, "pack"))}.` }));
}

function checkFormat(from: SourceFormatName, report: Report): void {
  if (SOURCE_FORMATS.includes(from)) return;
  const advice = suggest(from, [...SOURCE_FORMATS]);
  report(optionInvalid(undefined, { option: "source format", problem: `${quote(from)} is unknown`, advice }));
}

function withOptions(
  plan: Plan,
  { id: given, env, vars, target, strict, types, module, standalone, from, cwd = "." }: CompileOptions,
  root: string,
): PackPlan {
  const id = given ?? plan.config.id ?? slug(basename(root), "pack");
  const merged = { ...plan.config.vars, ...vars };
  const options = objectDocument("options", { vars }).place;
  return {
    ...plan,
    config: {
      ...plan.config,
      ...compact({ env, target, standalone, strict, vars: Object.keys(merged).length > 0 ? merged : undefined }),
      id,
    },
    formatOf: formatChoice(plan.config.formats, from),
    placeOf: (field) => (field === "vars" && !plan.config.vars ? options.at(field) : plan.placeOf(field)),
    out: resolve(root, plan.config.out ?? join(plan.outFolder, `${id}.pack.json`)),
    types: types ? resolve(cwd, types) : plan.config.types && resolve(root, plan.config.types),
    module: module ? resolve(cwd, module) : plan.config.module && resolve(root, plan.config.module),
  };
}

function selectPlans(plans: Plan[], id: string | undefined, report: Report): Plan[] {
  if (id === undefined || plans.length <= 1) return plans;
  const selected = plans.filter(({ config }) => config.id === id);
  const advice = suggest(
    id,
    plans.flatMap(({ config }) => config.id ?? []),
  );
  if (selected.length === 0)
    report(optionInvalid(undefined, { option: "pack id", problem: `${quote(id)} is not in the config`, advice }));
  return selected;
}

function checkDistinct(packs: PackPlan[], report: Report): void {
  packs.forEach(({ config, out, types, module, placeOf }, index) => {
    const earlier = packs.slice(0, index);
    if (earlier.some((other) => other.config.id === config.id))
      report(packDuplicate(placeOf("id"), { field: "id", value: config.id }));
    else if (earlier.some((other) => other.out === out))
      report(packDuplicate(placeOf("out"), { field: "out", value: config.out ?? "" }));
    else if (types && earlier.some((other) => other.types === types))
      report(packDuplicate(placeOf("types"), { field: "types", value: basename(types) }));
    else if (module && earlier.some((other) => other.module === module))
      report(packDuplicate(placeOf("module"), { field: "module", value: basename(module) }));
  });
}

function checkTypesFile({ config, types, placeOf }: PackPlan, isOption: boolean, report: Report): void {
  if (!types || /\.[cm]?ts$/.test(types)) return;
  const problem = `${quote(basename(types))} is no TypeScript file`;
  const advice = `Name it as in src/${config.id}.pack.d.ts.`;
  report(optionInvalid(isOption ? undefined : placeOf("types"), { option: "types file", problem, advice }));
}

function checkStandalone({ config, module, placeOf }: PackPlan, isOption: boolean, report: Report): void {
  if (!config.standalone || module) return;
  const advice = "Name its folder with --module, or with module in the config.";
  const place = isOption ? undefined : placeOf("standalone");
  report(optionInvalid(place, { option: "option standalone", problem: "needs a module", advice }));
}

/** A folder stands for the config in it. */
function withinFolder(config: CompileOptions["config"], cwd: string): CompileOptions["config"] {
  const file = typeof config === "string" && configIn(resolve(cwd, config));
  return file ? join(config, file) : config;
}

export async function loadWorkspace(options: CompileOptions): Promise<Workspace> {
  const cwd = resolve(options.cwd ?? ".");
  const findings: Finding[] = [];
  const configInputs = new Set<string>();
  const report = (finding: Finding): void => void findings.push(finding);

  const named = options.config === undefined ? options.paths?.find(isConfigFile) : undefined;
  const config = withinFolder(options.config, cwd) ?? named ?? configIn(cwd);
  const root = typeof config === "string" ? dirname(resolve(cwd, config)) : cwd;
  const isAstray = !config && !DEFAULT_FOLDERS.some(diskFiles(cwd).kindOf);
  let plans: Plan[] = [{ ...defaultPlan(), configAbove: isAstray ? configAbove(cwd) : undefined }];
  if (typeof config === "string") plans = await readConfigFile(resolve(cwd, config), configInputs, report);
  else if (config) plans = await plansOf(objectDocument("config", withPlainVars(config, report)), report);

  plans = plans.map((plan) => ({
    ...plan,
    include: plan.include?.flatMap((item) => withinPackage(item, root, configInputs)),
  }));

  const paths = (options.paths ?? [])
    .filter((path) => path !== named)
    .map((path) => normalPath(relative(root, resolve(cwd, path))));
  if (paths.length > 0) {
    plans = plans.map((plan) => ({
      ...plan,
      config: { ...plan.config, include: paths },
      include: paths.map((path) => ({ path })),
      entries: [],
    }));
  }
  if (options.id !== undefined) checkId(options.id, report);
  if (options.from !== undefined) checkFormat(options.from, report);
  const plainOptions = withPlainVars(options, report);
  const packs = selectPlans(plans, options.id, report).map((plan) => withOptions(plan, plainOptions, root));
  checkDistinct(packs, report);
  for (const plan of packs) checkTypesFile(plan, Boolean(options.types), report);
  for (const plan of packs) checkStandalone(plan, Boolean(options.standalone), report);
  const createdAt = buildTime(options.timestamp, report);
  return {
    root,
    rootFromCwd: normalPath(relative(cwd, root)),
    configInputs,
    packs,
    isPartial: packs.length < plans.length,
    createdAt,
    findings,
  };
}

/** As `loadWorkspace`, but it throws the faults of the config and the options. */
export async function openWorkspace(options: CompileOptions): Promise<Workspace> {
  const workspace = await loadWorkspace(options);
  throwErrors(workspace.findings, workspace.rootFromCwd);
  return workspace;
}

/** A `tools` folder alone is as likely to hold scripts. */
export const isProject = (folder: string): boolean =>
  [...CONFIG_FILES, ...DEFAULT_FOLDERS.filter((name) => name !== "tools")].some(diskFiles(folder).kindOf);
