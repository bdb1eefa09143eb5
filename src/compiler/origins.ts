import { ORIGINS_KEY, type PromptOrigins } from "../engine/origins.js";
import type { Pack } from "../format/index.js";
import type { Stretch } from "../template/stretches.js";
import { printByOrigin } from "./emit/template.js";
import type { LinkedPrompt } from "./link/index.js";
import { isMessage, type LinkedEntry, type LinkedNode, templatesOf } from "./link/linked.js";

/** An assembly of sections differs from state to state, so what stands before and after it counts apart. */
function templatesIn(nodes: LinkedNode[]): LinkedNode[][] {
  const index = nodes.findIndex((node) => node.kind === "text" && node.isAssembly);
  return index < 0 ? [nodes] : [nodes.slice(0, index), nodes.slice(index + 1)];
}

const originsOf = (entries: LinkedEntry[]): Stretch[][] =>
  entries
    .filter(isMessage)
    .flatMap(templatesOf)
    .flatMap((template) => (Array.isArray(template) ? templatesIn(template) : []))
    .map(printByOrigin);

/** The pack of one prompt, with metadata that says which of its text comes from which fragment. */
export function withOrigins(pack: Pack, { entries, overrides, sections }: LinkedPrompt): Pack {
  const origins: PromptOrigins = {
    templates: originsOf(entries),
    overrides: Object.fromEntries(Array.from(overrides, ([key, override]) => [key, originsOf(override.entries)])),
    sections: Object.fromEntries(
      Array.from(sections?.texts ?? [], ([name, texts]) => [name, texts.map(printByOrigin)]),
    ),
  };
  return { ...pack, metadata: { ...pack.metadata, [ORIGINS_KEY]: origins } };
}
