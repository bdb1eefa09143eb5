import type { Role } from "../../format/index.js";
import { isMarker } from "../../template/tree.js";
import { allNodes } from "../../template/walk.js";
import { dotpromptDiffers } from "../diagnostics/catalogue/dotprompt.js";
import type { Place } from "../diagnostics/place.js";
import { checkInferredObjects } from "./dotprompt-values.js";
import { type HistoryMarker, isMessage, type LinkedEntry, type LinkedMessage, type LinkedNode } from "./linked.js";
import { holdsRoleMarker } from "./split.js";
import type { PromptState } from "./state.js";

type Turn = LinkedMessage & { content: LinkedNode[] };

const hasText = (nodes: LinkedNode[]): boolean => nodes.some((node) => node.kind === "text" && node.text.trim() !== "");

/** Only a render can tell whether a message of values is blank, and where a block starts another. */
function settled(turn: Turn): Turn[] {
  const { content } = turn;
  if (hasText(content) && !allNodes(content).some(isMarker)) return [turn];
  return content.every(({ kind }) => kind === "text") ? [] : [{ ...turn, verbatim: true }];
}

/** Without a marker, the caller's messages go before a final user turn, or else last. */
function withHistory(entries: LinkedEntry[], placeholder: string, place: Place): LinkedEntry[] {
  const history = { placeholder, optional: true, place };
  const last = entries.filter(isMessage).at(-1) as Turn | undefined;
  if (!last) return [history];
  const isKnown = hasText(last.content) && !holdsRoleMarker(last.content);
  if (!isKnown) return [...entries, { ...history, before_user: true }];
  return last.role === "user" ? entries.toSpliced(-1, 0, history) : [...entries, history];
}

/**
 * Splits a body as dotprompt does. Text before the first marker is the user's, and text after `{{history}}` is the
 * assistant's. No blank space is trimmed, and a message that is all blank is left out.
 */
export function splitAsDotprompt(
  nodes: (LinkedNode | HistoryMarker)[],
  start: Place,
  state: PromptState,
): LinkedEntry[] {
  const { declared, uses, report } = state;
  checkInferredObjects(state);
  // There, the conversation is no input, so an input may have its name.
  const placeholder = declared.has("history") || uses.byVariable.has("history") ? "@history" : "history";
  const entries: LinkedEntry[] = [];
  let turn: Turn = { role: "user", content: [], place: start };
  const begin = (role: Role, place: Place): void => {
    entries.push(...settled(turn));
    turn = { role, content: [], place };
  };
  for (const node of nodes) {
    if (node.kind === "history") {
      begin("assistant", node.place);
      entries.push({ placeholder, optional: true, place: node.place });
    } else if (node.kind === "role" && node.role.kind === "literal") begin(node.role.value as Role, node.place);
    else turn.content.push(node);
  }
  begin("user", start);

  const hasMarker = !entries.every(isMessage);
  if (uses.readsAll && (hasMarker || [...uses.byVariable.keys()].some((name) => name.startsWith("@")))) {
    const problem = "This prompt reads all its inputs at once. Here those include the history and the @ variables.";
    report(dotpromptDiffers(start, { problem, advice: "Name the inputs that it should print." }));
  }
  return hasMarker ? entries : withHistory(entries, placeholder, start);
}
