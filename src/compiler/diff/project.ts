import type { Pack } from "../../format/index.js";
import { OTHER_ENVIRONMENT } from "../../support/environments.js";
import { buildWorkspace, type PackBuild, type WorkspaceBuild } from "../compile.js";
import { CompileError } from "../diagnostics/diagnostic.js";
import { referencesOf } from "../link/references.js";
import type { Workspace } from "../project/workspace.js";
import type { EnvironmentSide } from "./environments.js";

/** One pack of a comparison. */
export interface PackSide extends EnvironmentSide {
  /** As it is built where no environment block names the environment, unless the project names one. */
  pack: Pack;
}

export const finishedSide = (pack: Pack): PackSide => ({ pack, environmentsByPrompt: new Map(), packIn: () => pack });

/**
 * A pack whose config or options name an environment stays in that one. A warning in an old revision, or in an
 * environment that nobody builds, is no reason to refuse a comparison.
 */
function buildIn(workspace: Workspace, env: string): WorkspaceBuild {
  const packs = workspace.packs.map((plan) => ({
    ...plan,
    config: { ...plan.config, strict: false, env: plan.config.env ?? env },
  }));
  const built = buildWorkspace({ ...workspace, packs });
  if (built.packs.length === 0) throw new CompileError(built.diagnostics);
  return built;
}

function environmentsByPrompt({ prompts, sources }: PackBuild): Map<string, string[]> {
  // A block that is dropped here may include any fragment, whose own blocks then count too.
  const inFragments = referencesOf(sources.fragments.all).environments;
  return new Map(
    prompts.map(({ source, state }) => {
      const { environments } = referencesOf([source, ...(sources.variants.get(source.name) ?? []), ...state.inlined]);
      return [source.name, environments.length > 0 ? [...new Set([...environments, ...inFragments])] : []];
    }),
  );
}

/** A side for each pack of a project. This and `packIn` throw a `CompileError` if the project does not build. */
export function projectSides(workspace: Workspace): PackSide[] {
  const { builds, packs } = buildIn(workspace, OTHER_ENVIRONMENT);
  return builds.map((built, index) => {
    const pack = packs[index] as Pack;
    const isSettled = built.plan.config.env !== OTHER_ENVIRONMENT;
    return {
      pack,
      environmentsByPrompt: environmentsByPrompt(built),
      packIn: (env) => (isSettled || env === OTHER_ENVIRONMENT ? pack : (buildIn(workspace, env).packs[index] as Pack)),
    };
  });
}
