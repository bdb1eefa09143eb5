import type { Content, RenderedPrompt, RenderInput, VersionDiff, VersionSummary } from "../../client/api.js";
import { parseReference } from "../../client/reference.js";
import { conversationIn, inFirstFormat, sourceOf, type Turn } from "../../compiler/service.js";
import type { Pack, PromptState } from "../../format/index.js";
import { pickOverride } from "../../runtime/models.js";
import { extensionOf } from "../../runtime/pack.js";
import { settingsOf } from "../../runtime/settings.js";
import { own } from "../../runtime/values.js";
import { listed } from "../../support/wording.js";
import { withSourceEscapes } from "../../template/pack/print.js";
import { invalid } from "../errors.js";
import { described, fields, integerWhere, optional, passedOn, withBlanks } from "../shape.js";
import type { Context } from "./access.js";
import { ENV, LINE } from "./input.js";
import { environmentsOf } from "./namespaces.js";
import { notCompiled } from "./prepare.js";
import type { VersionRow } from "./tables.js";
import { artifactOf, bodyOf, bundleOf, diffOf, infoOf, readVersion, toSummary } from "./versions.js";

const env = described("A version with environment blocks needs it.", ENV);
export const PULL_FIELDS = {
  env,
  format: described(
    "The highest pack format that the caller reads. Over HTTP the default is 1.",
    integerWhere("a whole number from 1", (format) => format >= 1),
  ),
};
export const CONTENT_FIELDS = { model: LINE, env };
const PULL_OPTIONS = fields({}, PULL_FIELDS);
const CONTENT_OPTIONS = fields({}, CONTENT_FIELDS);
/** The runtime checks the state and the seed. */
export const RENDER_INPUT = fields(
  {},
  {
    prompt: described("In a pack of several prompts, the one to render.", LINE),
    state: withBlanks([null], described("The values are its vars.", passedOn<PromptState>("object"))),
    model: LINE,
    route: LINE,
    seed: withBlanks([], passedOn<number>("integer")),
    env,
  },
);

/**
 * A version is built again only if the environment changes it. A later release may read its sources differently, and an
 * upgrade must not change what an alias renders. A pack that was published whole is the same in every environment.
 */
async function packOf({ store }: Context, row: VersionRow, env: string | undefined, fixesVars: boolean): Promise<Pack> {
  const { environments } = infoOf(row);
  if (env === undefined && environments.length > 0)
    throw invalid(
      `${row.artifact} ${row.version} has environment blocks for ${listed(environments)}, so it needs an environment. Name one with env, or --env on the command line.`,
    );
  const bundle = env === undefined ? undefined : bundleOf(row);
  if (!bundle || env === undefined) return JSON.parse(row.pack);
  const vars = fixesVars ? own(await environmentsOf(store.db, row.namespace), env) : undefined;
  if (environments.length === 0 && vars === undefined) return JSON.parse(row.pack);
  const settings = { bundle, env, version: row.version };
  const { pack, diagnostics } = await store.jobs.run("build", { ...settings, vars });
  if (!pack) throw notCompiled(diagnostics);
  const text = JSON.stringify(pack);
  if (environments.length > 0 || text === row.pack) return pack;
  const withoutVars = await store.jobs.run("build", settings);
  return text === JSON.stringify(withoutVars.pack) ? JSON.parse(row.pack) : pack;
}

export async function pull(
  context: Context,
  ref: string,
  options?: { env?: string; format?: number },
): Promise<{ version: VersionSummary; pack: Pack }> {
  const { env, format } = PULL_OPTIONS.read(options, "The options");
  return context.store.cached(`pull ${context.caller.id} ${JSON.stringify([ref, env, format === 1])}`, async () => {
    const row = await readVersion(context, ref);
    const version = await toSummary(context, row);
    const pack = await packOf(context, row, env, true);
    const lowered = format === 1 ? inFirstFormat(pack) : undefined;
    if (!lowered) return { version, pack };
    // A client checks a whole pack against its version's hash.
    return { version: row.kind === "pack" ? { ...version, hash: lowered.hash } : version, pack: lowered.pack };
  });
}

/** Messages as an author would write them in one body. */
function bodyText(turns: Turn[]): string {
  const texts = turns.map((turn) => {
    if ("placeholder" in turn) return `{{${turn.placeholder}}}`;
    const text = turn.parts.flatMap((part) => (part.text === undefined ? [] : sourceOf(part.text))).join("\n");
    return turns.length === 1 && turn.role === "system" ? text : `{{role "${turn.role}"}}\n${text}`;
  });
  return withSourceEscapes(texts.join("\n\n"));
}

export async function content(
  context: Context,
  ref: string,
  options?: { model?: string; env?: string },
): Promise<Content> {
  const { model = "generic", env } = CONTENT_OPTIONS.read(options, "The options");
  return context.store.cached(`content ${context.caller.id} ${JSON.stringify([ref, model, env])}`, async () => {
    const row = await readVersion(context, ref);
    if (row.kind === "pack") throw invalid(`"${row.artifact}" is a pack, and has no single text. Pull it instead.`);
    const pack = await packOf(context, row, env, false);
    const pick = (keys: object = {}): string | undefined =>
      model === "generic" ? undefined : pickOverride(Object.keys(keys), model);
    const { files, fileByModel } = bodyOf(row);
    const prompt = own(pack.prompts, row.name);
    const extension = own(extensionOf(pack)?.prompts, row.name);
    const key = pick(prompt?.model_overrides);
    const file = own(files, own(fileByModel, pick(fileByModel) ?? "generic") ?? "") ?? "";
    const source = typeof file === "string" ? file : Buffer.from(file.base64, "base64").toString();
    return {
      version: await toSummary(context, row),
      source,
      compiled: bodyText(conversationIn(pack, row.name, key)),
      model: key ?? "generic",
      parameters: prompt ? settingsOf({ taskType: row.name, pack, prompt, extension }, key).parameters : {},
    };
  });
}

export async function render(
  context: Context,
  ref: string,
  given?: RenderInput,
): Promise<{ version: VersionSummary; prompt: RenderedPrompt }> {
  const { env, ...input } = RENDER_INPUT.read(given, "The render");
  const { version, pack } = await pull(context, ref, { env });
  return {
    version,
    prompt: await context.store.jobs.run("render", { pack, ...input }),
  };
}

export async function diff(context: Context, ref: string, from: string, to?: string): Promise<VersionDiff> {
  const artifact = artifactOf(parseReference(ref));
  const old = await readVersion(context, `${artifact}:${LINE.check(from, "from")}`);
  const next = await readVersion(context, `${artifact}:${optional(LINE).check(to, "to") ?? "latest"}`);
  return diffOf(context, old, next);
}
