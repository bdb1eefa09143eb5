import { relative, resolve } from "node:path";
import type { HubApi } from "../../client/api.js";
import { diskFiles, normalPath } from "../../support/files.js";
import { build, buildPrompt } from "../build.js";
import { toDiagnostics } from "../diagnostics/diagnostic.js";
import { isError } from "../diagnostics/finding.js";
import type { Diagnostic } from "../diagnostics/types.js";
import { type FragmentSource, fileOf, type PromptSource } from "../formats/entries.js";
import { NO_ENVIRONMENT } from "../link/context.js";
import { pathMatcher } from "../project/glob.js";
import { DEFAULT_FOLDERS, isExclusion, isLibraryFile } from "../project/includes.js";
import { readLockfile } from "../project/lockfile.js";
import { Sources } from "../project/sources.js";
import type { PackPlan, Workspace } from "../project/workspace.js";
import { formsOf } from "./needs.js";
import { withProjectPins } from "./project-pins.js";
import { bundle, credentialFaults, type Publication } from "./publications.js";

export interface Selection {
  /** None if there is an error. */
  publications: Publication[];
  diagnostics: Diagnostic[];
}

export interface SelectionRequest {
  workspace: Workspace;
  plan: PackPlan;
  namespace: string;
  /** From the working folder. Without any, the whole project. */
  paths: string[];
}

/** A project with no source of its own is there to publish what it includes, so it has no library. */
function libraryFragments({ prompts, fragments }: Sources): (PromptSource | FragmentSource)[] {
  const isBorrowed = (entry: PromptSource | FragmentSource): boolean => isLibraryFile(fileOf(entry));
  return [...prompts.values(), ...fragments.all].every(isBorrowed) ? [] : fragments.all.filter(isBorrowed);
}

/**
 * What one pack's sources publish. They are built first as the hub will build them, so that a fault in one prompt does
 * not leave half of a project published.
 */
export async function selectPublications(
  hub: HubApi,
  { workspace, plan, namespace, paths: given }: SelectionRequest,
): Promise<Selection> {
  const { root, createdAt } = workspace;
  const files = diskFiles(root);
  const paths = given.map((path) => normalPath(relative(root, resolve(path))));
  const hasOwnList = plan.include?.length === 0 || plan.include?.some(({ path }) => !isExclusion(path));
  const defaults = hasOwnList ? [] : DEFAULT_FOLDERS.filter(files.kindOf).map((path) => ({ path }));
  const usual = [...defaults, ...(plan.include ?? [])];
  const options = { ...plan, include: [...usual, ...paths.map((path) => ({ path }))] };
  const isPicked = (entry: PromptSource | FragmentSource): boolean =>
    paths.length === 0 || paths.some((path) => pathMatcher(path)(fileOf(entry)));

  const sources = new Sources(files, { ...options, imports: readLockfile(files, true) });
  const prompts = [...sources.prompts.values()].filter((prompt) => formsOf(prompt, sources).some(isPicked));
  const { id, include, rules, maxTokens, models, requires } = plan.config;
  const names = new Set(prompts.map(({ name }) => name));
  const built = build({
    config: { id, include, rules, maxTokens, models, requires, env: NO_ENVIRONMENT },
    sources,
    placeOf: plan.placeOf,
    createdAt,
    strict: plan.config.strict,
    buildPrompt: (source, ...rest) => (names.has(source.name) ? buildPrompt(source, ...rest) : { findings: [] }),
  });
  const findings = built.findings.filter(({ code }) => code !== "project-empty" || sources.fragments.all.length === 0);
  findings.push(...credentialFaults(prompts.flatMap((prompt) => formsOf(prompt, sources))));
  const diagnostics = toDiagnostics(findings, workspace.rootFromCwd);
  if (findings.some(isError)) return { publications: [], diagnostics };
  const unlessNeeded = paths.length === 0 ? libraryFragments(sources) : [];
  const publications = bundle(sources, namespace, (entry) => isPicked(entry) && !unlessNeeded.includes(entry));
  return { publications: await withProjectPins(hub, publications, sources), diagnostics };
}
