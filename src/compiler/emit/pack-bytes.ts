import type { Pack, PackPrompt } from "../../format/index.js";
import { marshalPack } from "./pack.js";

/** A line break stands in no JSON string, so this is the pack's own field. */
const OPENING = '\n  "prompts": {';
const CLOSING = "\n  }";
const COMMA = Buffer.from(",");

/** In watch mode, a prompt that an edit does not touch is the same object in the next pack. */
const printed = new WeakMap<PackPrompt, Buffer>();

function promptBytes(taskType: string, prompt: PackPrompt): Buffer {
  let bytes = printed.get(prompt);
  if (!bytes) {
    // Printed at its depth in a pack, it has the right indentation.
    const text = JSON.stringify({ prompts: { [taskType]: prompt } }, null, 2);
    bytes = Buffer.from(text.slice(`{${OPENING}`.length, -`${CLOSING}\n}`.length));
    printed.set(prompt, bytes);
  }
  return bytes;
}

/** The bytes of `marshalPack` for a pack as a build gave it. They come a prompt at a time, as a pack can be large. */
export function packBytes(pack: Pack): Buffer[] {
  const outline = marshalPack({ ...pack, prompts: {} });
  const inside = outline.indexOf(OPENING) + OPENING.length;
  const pieces: Buffer[] = [];
  for (const taskType of Object.keys(pack.prompts))
    pieces.push(COMMA, promptBytes(taskType, pack.prompts[taskType] as PackPrompt));
  if (pieces.length === 0) return [Buffer.from(outline)];
  const [before, after] = [outline.slice(0, inside), CLOSING + outline.slice(inside + "}".length)];
  return [Buffer.from(before), ...pieces.slice(1), Buffer.from(after)];
}
