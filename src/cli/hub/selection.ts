import { relative, resolve } from "node:path";
import type { HubApi } from "../../client/api.js";
import { build, buildPrompt } from "../../compiler/build.js";
import { type Finding, isError } from "../../compiler/diagnostics/finding.js";
import type { FragmentSource, PromptSource } from "../../compiler/formats/entries.js";
import { fileOf } from "../../compiler/formats/entries.js";
import { NO_ENVIRONMENT } from "../../compiler/link/context.js";
import { diskFiles, normalPath } from "../../compiler/project/files.js";
import { readLockfile } from "../../compiler/project/lockfile.js";
import { DEFAULT_FOLDERS, Sources } from "../../compiler/project/sources.js";
import type { PackPlan, Workspace } from "../../compiler/project/workspace.js";
import { bundle, type Publication } from "../../hub/bundle.js";
import { formsOf } from "../../hub/needs.js";
import { withProjectPins } from "../../hub/project-pins.js";

export interface Selection {
  /** None if there is an error. */
  publications: Publication[];
  findings: Finding[];
}

export interface SelectionRequest {
  workspace: Workspace;
  plan: PackPlan;
  namespace: string;
  /** From the working folder. Without any, the whole project. */
  paths: string[];
}

/**
 * What one pack's sources publish. They are built first as the hub will build them, so that a fault in one prompt does
 * not leave half of a project published.
 */
export async function select(
  hub: HubApi,
  { workspace, plan, namespace, paths: given }: SelectionRequest,
): Promise<Selection> {
  const { root, createdAt, strict } = workspace;
  const files = diskFiles(root);
  const paths = given.map((path) => normalPath(relative(root, resolve(path))));
  const usual = plan.include ?? DEFAULT_FOLDERS.filter(files.kindOf).map((path) => ({ path }));
  const options = { ...plan, include: [...usual, ...paths.map((path) => ({ path }))] };
  const isPicked = (entry: PromptSource | FragmentSource): boolean =>
    paths.length === 0 || paths.some((path) => path === "." || `${fileOf(entry)}/`.startsWith(`${path}/`));

  const sources = new Sources(files, { ...options, imports: readLockfile(files, true) });
  const prompts = [...sources.prompts.values()].filter((prompt) => formsOf(prompt, sources).some(isPicked));
  const { id, include, rules, maxTokens } = plan.config;
  const names = new Set(prompts.map(({ name }) => name));
  const built = build({
    config: { id, include, rules, maxTokens, env: NO_ENVIRONMENT },
    sources,
    placeOf: plan.placeOf,
    createdAt,
    strict,
    buildPrompt: (source, ...rest) => (names.has(source.name) ? buildPrompt(source, ...rest) : { findings: [] }),
  });
  const findings = built.findings.filter(({ code }) => code !== "project-empty" || sources.fragments.all.length === 0);
  if (findings.some(isError)) return { publications: [], findings };
  return { publications: await withProjectPins(hub, bundle(sources, namespace, isPicked), sources), findings };
}
