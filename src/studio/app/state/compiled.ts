import { computed, signal } from "@preact/signals";
import type { Preview } from "../../../client/api.js";
import type { Hydrator } from "../../../engine/hydrator.js";
import { Tracer } from "../../../engine/tracer.js";
import type { Pack, PackPrompt, PromptExtension } from "../../../format/index.js";
import { messageOf } from "../../../runtime/error.js";
import { extensionOf } from "../../../runtime/pack.js";
import { own } from "../../../runtime/values.js";
import { type Variable, variablesOf } from "../../../runtime/variables.js";
import type { Subject } from "../../api.js";
import { edits } from "./documents.js";
import { coalesced } from "./latest.js";
import { item, listing, openedKey, workspace } from "./session.js";

/** One prompt of a pack, ready to render. */
export interface Compiled {
  pack: Pack;
  name: string;
  prompt: PackPrompt;
  extension: PromptExtension;
  variables: Variable[];
  hydrator: Hydrator;
  tracer: Tracer;
}

export interface Answer extends Pick<Preview, "diagnostics"> {
  key: string;
  subject: Subject;
  /** From this answer, or if that had no pack, from the last one that did. */
  compiled?: Compiled;
  isStale: boolean;
  /** Why there was no answer. */
  failure?: string;
}

export const chosenEnv = signal<string>();
/** Of a whole pack's prompts. */
const chosenPrompt = signal<string>();

/** The chosen environment, else the config's, else the first that the templates name. */
export const env = computed(() => {
  const { env: configured, environments = [] } = listing.value ?? {};
  return environments.find((name) => name === chosenEnv.value) ?? configured ?? environments[0];
});

const id = computed(() => item.value?.id);

/** What `compile` and `generate` take: the open item, with all unsaved edits. */
export const subject = computed<Subject | undefined>(() =>
  id.value === undefined ? undefined : { id: id.value, edits: edits.value, env: env.value },
);

const lastAnswer = signal<Answer>();

/** The compiler's last answer about the open item. */
export const answer = computed(() => {
  const last = lastAnswer.value;
  return last?.key === openedKey.value && item.value ? last : undefined;
});

/** The open item as it last compiled. `answer.isStale` says whether an error has come since. */
export const compiled = computed(() => answer.value?.compiled);

function load({ pack, marked }: Preview): Compiled | undefined {
  const prompts = Object.entries(pack?.prompts ?? {});
  const [name, prompt] = prompts.find(([each]) => each === chosenPrompt.peek()) ?? prompts[0] ?? [];
  if (!pack || name === undefined || !prompt) return;
  // A value that is not filled in yet shows as its tag.
  const tracer = new Tracer(marked ?? pack, name, { onMissing: "keep" });
  const extension = own<PromptExtension>(extensionOf(pack)?.prompts, name) ?? {};
  const variables = variablesOf(prompt, extension);
  return {
    pack,
    name,
    prompt,
    extension,
    variables,
    hydrator: tracer.hydrator,
    tracer,
  };
}

/** One request is in flight at a time, and the next takes the latest text, so typing needs no delay. */
export const recompile = coalesced(async () => {
  const home = workspace.peek();
  const asked = subject.peek();
  if (!home || !asked) return;
  const base = { key: openedKey.peek(), subject: asked, compiled: compiled.peek(), isStale: true, diagnostics: [] };
  try {
    const preview = await home.compile(asked);
    const fresh = load(preview);
    lastAnswer.value = { ...base, diagnostics: preview.diagnostics, ...(fresh && { compiled: fresh, isStale: false }) };
  } catch (error) {
    lastAnswer.value = { ...base, failure: messageOf(error) };
  }
});

export function choosePrompt(name: string): void {
  chosenPrompt.value = name;
  void recompile();
}
