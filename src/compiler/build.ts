import type { Config, Pack } from "../format/index.js";
import { VERSION } from "../support/version.js";
import type { Project } from "./check/check.js";
import { PROJECT_CHECKS, PROMPT_CHECKS } from "./check/index.js";
import { withLevels } from "./check/levels.js";
import { projectEmpty } from "./diagnostics/catalogue/project.js";
import { type Finding, isError } from "./diagnostics/finding.js";
import { FEATURES } from "./emit/features.js";
import { emitPack } from "./emit/pack.js";
import { type EmittedPrompt, emitPrompt } from "./emit/prompt.js";
import type { PromptSource } from "./formats/entries.js";
import { keyOfTool, toolKeysOf } from "./formats/inline-tools.js";
import { type LinkedPrompt, linkPrompt } from "./link/index.js";
import { fragmentFaults } from "./link/parse.js";
import { DEFAULT_FOLDERS } from "./project/includes.js";
import type { Library } from "./project/sources.js";
import { impliedRequirements } from "./requirements.js";

export interface BuiltPrompt {
  findings: Finding[];
  /** Absent for a prompt that is past a limit. */
  result?: { linked: LinkedPrompt; emitted: EmittedPrompt };
}

/** One prompt through link, check and emit. It depends on nothing but its arguments. */
export function buildPrompt(
  source: PromptSource,
  variants: PromptSource[],
  library: Library,
  config: Config,
): BuiltPrompt {
  const findings: Finding[] = [];
  const report = (finding: Finding): void => void findings.push(finding);
  const linked = linkPrompt(source, variants, { library, env: config.env, vars: config.vars ?? {}, report });
  if (!linked) return { findings };
  const isSound = !source.isDamaged && !findings.some(isError);
  const context = { config, library, report };
  for (const check of PROMPT_CHECKS) check(linked, context);
  return {
    // Warnings about a prompt that could be read only in part would mislead.
    findings: isSound ? findings : findings.filter(isError),
    result: { linked, emitted: emitPrompt(linked, library) },
  };
}

export interface BuildRequest extends Pick<Project, "placeOf" | "sources"> {
  config: Config & { id: string };
  /** In RFC 3339. */
  createdAt: string;
  configAbove?: string;
  strict?: boolean;
  compiledWith?: string;
  /** Builds this prompt alone, with only the tools that it allows. */
  only?: string;
  /** Lets a rebuild answer from a cache. */
  buildPrompt?: typeof buildPrompt;
}

export interface Build {
  /** Absent if there is an error. */
  pack?: Pack;
  findings: Finding[];
  prompts: LinkedPrompt[];
}

/** A prompt that is built alone, as on a hub, has no project to declare its provider. */
function withRequirements({ config, sources, only }: BuildRequest): BuildRequest["config"] {
  if (only === undefined || config.requires) return config;
  const requires = impliedRequirements([...sources.prompts.values()].map(({ spec }) => spec.provider));
  return requires ? { ...config, requires } : config;
}

/** The phases after loading, for one pack. */
export function build(request: BuildRequest): Build {
  const config = withRequirements(request);
  const { sources, placeOf, only, createdAt, strict = false, compiledWith = `promptpack-v${VERSION}` } = request;
  const selected = [...sources.prompts.values()].filter(({ name }) => only === undefined || name === only);
  const built = selected.map((source) =>
    (request.buildPrompt ?? buildPrompt)(source, sources.variants.get(source.name) ?? [], sources, config),
  );
  const results = built.flatMap(({ result }) => result ?? []);
  const prompts = results.map(({ linked }) => linked);
  const allowed = selected.flatMap(toolKeysOf);
  const tools = [...sources.tools.values()].filter((tool) => only === undefined || allowed.includes(keyOfTool(tool)));

  const found = built.flatMap(({ findings }) => findings);
  if (only === undefined) found.push(...sources.fragments.all.flatMap(fragmentFaults));
  for (const check of PROJECT_CHECKS)
    check({ config, placeOf, sources, prompts, tools }, (finding) => found.push(finding));
  if (selected.length === 0 && !sources.isIncomplete)
    found.push(
      projectEmpty(undefined, {
        searched: config.include ?? DEFAULT_FOLDERS.slice(0, 1),
        configAbove: request.configAbove,
      }),
    );

  const findings = withLevels([...sources.findings, ...found], config.rules, strict);
  if (findings.some(isError)) return { findings, prompts };
  const features = FEATURES.filter((feature) => results.some(({ emitted }) => emitted.features.has(feature)));
  const emitted = results.map(({ linked, emitted }): [string, EmittedPrompt] => [linked.source.name, emitted]);
  return { pack: emitPack({ config, prompts: emitted, tools, features, compiledWith, createdAt }), findings, prompts };
}
