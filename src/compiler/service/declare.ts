import { stringify } from "yaml";
import type { VariableSpec } from "../../format/index.js";
import { PromptPackError } from "../../runtime/error.js";
import type { Range } from "../diagnostics/place.js";
import { fileOf, isInOurFormat, type PromptSource } from "../formats/entries.js";
import { type Splice, spliceBetween } from "./changes.js";
import { openPrompt } from "./edits.js";
import type { PackSnapshot } from "./pack-snapshot.js";

/** An item to follow a list's last one, in that one's style. */
function afterItem(text: string, last: Range, item: object, isJson: boolean): Splice {
  const lead = text.slice(text.lastIndexOf("\n", last.start) + 1, last.start);
  const end = text.slice(0, last.end).trimEnd().length;
  if (!/^ *- +$/.test(lead)) {
    const spelled = isJson ? JSON.stringify(item) : stringify(item, { collectionStyle: "flow", lineWidth: 0 }).trim();
    return { start: end, end, text: `, ${spelled}` };
  }
  const lineBreak = text.includes("\r\n") ? "\r\n" : "\n";
  const lineEnd = end + text.slice(end).search(/[\r\n]|$/);
  const lines = stringify(item).trimEnd().split("\n");
  return { start: lineEnd, end: lineEnd, text: lineBreak + lead + lines.join(lineBreak + " ".repeat(lead.length)) };
}

/** The edit to a prompt's file that declares one more variable, if its format is one that we write. */
export function declaring(pack: PackSnapshot, prompt: PromptSource, variable: VariableSpec): Splice | undefined {
  if (!isInOurFormat(prompt) || prompt.isDamaged) return undefined;
  const file = fileOf(prompt);
  const text = pack.symbols().textOf(file);
  const count = prompt.spec.variables?.length ?? 0;
  if (count > 0) {
    const last = pack.symbols().rangeOf(prompt.place.at("variables", count - 1));
    return afterItem(text, last, variable, /\.json$/i.test(file));
  }
  // The first variable needs its list, and perhaps the front matter too, which saving the prompt makes.
  try {
    const open = openPrompt(file, text, prompt.name, pack.formatOf);
    return open && spliceBetween(text, open.withSpec({ ...open.prompt.spec, variables: [variable] }));
  } catch (error) {
    // Saving would change more than the list, so there is no fix to offer.
    if (error instanceof PromptPackError) return undefined;
    throw error;
  }
}
