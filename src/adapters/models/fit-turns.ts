import type { Part, Placed, Turn } from "../normalize/turn.js";
import type { ModelRules } from "./rules.js";

type Refuse = (path: string, what: string) => void;

const isBlank = (part: Part): boolean => part.type === "text" && !part.text.trim();

/** Anthropic refuses a text that is only whitespace, and half of a surrogate pair, which `slice` can leave. */
function withValidTexts(turn: Turn): Turn {
  const parts: Part[] = [];
  for (const part of turn.parts) {
    const last = parts.at(-1);
    if (part.type !== "text") parts.push(part);
    else if (!isBlank(part)) parts.push({ ...part, text: part.text.replace(/\p{Surrogate}/gu, "\uFFFD") });
    else if (last) {
      if (last.type === "text") last.text += part.text;
      last.endsCache ||= part.endsCache;
      last.extras = { ...part.extras, ...last.extras };
    }
  }
  return { ...turn, parts };
}

/** Mends the texts that every Claude refuses. */
export function withTextsForClaude(turns: Turn[]): Turn[] {
  const kept = turns.map(withValidTexts).filter(({ parts, result }) => parts.length > 0 || result);
  const last = kept.at(-1);
  const ending = last?.role === "assistant" ? last.parts.at(-1) : undefined;
  if (ending?.type === "text") ending.text = ending.text.trimEnd();
  return kept;
}

/** A system message that the model refuses where it stands joins those at the start. */
export function withSystemInPlace(turns: Turn[], { lateSystem }: ModelRules, refuse: Refuse): Turn[] {
  const start = turns.findIndex(({ role }) => role !== "system");
  if (!lateSystem || start < 0) return turns;
  const isSpoken = ({ role }: Turn): boolean => role !== "system";
  const misplaced = turns.filter((turn, index) => {
    if (index < start || isSpoken(turn)) return false;
    if (lateSystem === "never") return true;
    const before = turns.slice(0, index).findLast(isSpoken);
    const after = turns.slice(index).find(isSpoken);
    return before?.role === "assistant" || (after !== undefined && after.role !== "assistant");
  });
  const place = lateSystem === "never" ? "" : " that is not between a user's turn and its answer";
  for (const { path } of misplaced) refuse(path, `a system message in mid-conversation${place}`);
  return [...turns.slice(0, start), ...misplaced, ...turns.slice(start).filter((turn) => !misplaced.includes(turn))];
}

export function withoutPrefill(turns: Turn[], refuse: Refuse): Turn[] {
  const last = turns.at(-1);
  if (last?.role !== "assistant" || !last.parts.every(({ type }) => type === "text")) return turns;
  refuse(last.path, "a conversation that ends with the assistant's words");
  return turns.slice(0, -1);
}

/** Keeps the last marks, since each of those covers all that is above it. */
export function limitCacheMarks(turns: Turn[], most: number, refuse: Refuse): void {
  const marked = turns.flatMap((turn): (Placed & { endsCache?: boolean })[] => {
    const parts = turn.parts.filter(({ endsCache, extras }) => endsCache || extras.cache_control);
    // A message's own mark goes on its last part.
    return turn.extras.cache_control && !parts.some((part) => part === turn.parts.at(-1)) ? [...parts, turn] : parts;
  });
  for (const surplus of marked.slice(0, -most)) {
    refuse(surplus.path, `more than ${most} cache marks`);
    surplus.endsCache = false;
    delete surplus.extras.cache_control;
  }
}

/** FNV-1a, so that an id is shortened the same way in every request. */
function digestOf(text: string): string {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, "0");
}

/** Another provider's ids may be too long. A result whose call the provider has stored must keep its id. */
export function shortenCallIds(turns: Turn[], longest: number): void {
  const shortened = new Map<string, string>();
  for (const { parts, result } of turns) {
    for (const call of parts) {
      if (call.type !== "call" || call.id.length <= longest || call.original?.toOpenAIResponses) continue;
      const digest = digestOf(call.id);
      const id = call.id.slice(0, longest - digest.length) + digest;
      shortened.set(call.id, id);
      call.id = id;
    }
    if (result) result.id = shortened.get(result.id) ?? result.id;
  }
}
