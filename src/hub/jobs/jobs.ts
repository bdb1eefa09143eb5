import type { RenderedPrompt, RenderInput } from "../../client/api.js";
import {
  type BuildSettings,
  type Built,
  type Bundle,
  buildBundle,
  checkBundle,
  describeBundle,
  describePack,
  dialects,
  diffVersions,
  grade,
  stampPack,
} from "../../compiler/service.js";
import { Hydrator } from "../../engine/hydrator.js";
import type { Pack } from "../../format/index.js";
import { Registry } from "../../runtime/registry.js";

function render({ pack, prompt, state, model, route, seed }: RenderInput & { pack: Pack }): RenderedPrompt {
  return JSON.parse(
    JSON.stringify(new Hydrator(new Registry(pack, { dialects }), prompt).assemble(state, { model, route, seed })),
  );
}

/** All the work on users' templates and patterns, whose time no one can foresee. */
export const JOBS = {
  describe: describeBundle,
  check: checkBundle,
  checkPack: describePack,
  stamp: stampPack,
  build: ({ bundle, ...settings }: { bundle: Bundle } & BuildSettings): Built => buildBundle(bundle, settings),
  grade,
  diff: diffVersions,
  render,
  /** Starts a worker, or keeps one from being stopped. */
  idle: (): void => {},
};
