import type { Role } from "../../format/index.js";
import { own } from "../../template/values.js";
import type { Piece } from "../template.js";

/** Stands for a value in a line's shape, so that no pattern ever sees a value's text. No source file holds it. */
export const HOLE = "\0";

export const isOwn = ({ origin, isComputed }: Piece): boolean => origin.kind === "text" && !isComputed;

/** The author's text, with a hole for each value. */
export const shapeOf = (pieces: Piece[]): string =>
  pieces.map((piece) => (isOwn(piece) ? piece.text.replaceAll(HOLE, "\ufffd") : HOLE)).join("");

const COMMON: Record<string, Role> = { system: "system", user: "user", assistant: "assistant" };
const OLDER: Record<string, Role> = { ...COMMON, function: "tool" };
const NEWER: Record<string, Role> = { ...COMMON, developer: "system" };

/** The role that a value names. */
export const roleCalled = (name: string): Role | undefined =>
  own<Role>({ ...OLDER, ...NEWER, tool: "tool" }, name.trim().toLowerCase());

/** Only by such a name does an author say that a value is a role, as in `{{ turn.role }}:`. */
export const namesRole = (path: string): boolean => /role/i.test(path);

export interface RoleLine {
  /** A piece is a value that has to name a role. */
  role: Role | Piece;
  attributes: Record<string, unknown>;
  hasValues: boolean;
}

const LINE = new RegExp(`^(?:#\\s*)?([a-z]+|${HOLE})(?:\\[(.+)\\])?\\s*:$`, "i");
const ATTRIBUTE = /\s*(\w+)\s*=\s*(?:"([^"]*)"|([^",\]]*))\s*,?\s*/gy;

function typed(text: string): unknown {
  if (/^(?:true|false)$/i.test(text)) return text.toLowerCase() === "true";
  return /^[-+]?\d{1,15}(?:\.\d+)?$/.test(text) ? Number(text) : text;
}

/** Reads a line such as `user:`, `# user:` or `user[name="Ann"]:`. Any other line gives undefined. */
export function readRoleLine(line: Piece[], version: number): RoleLine | undefined {
  const [, word, list = ""] = LINE.exec(shapeOf(line).trim()) ?? [];
  if (word === undefined) return undefined;
  const values = line.filter((piece) => !isOwn(piece));
  const hasValues = values.length > 0;
  const role = word === HOLE ? values.shift() : own(version === 1 ? OLDER : NEWER, word.toLowerCase());
  if (!role || (typeof role === "object" && !(role.origin.kind === "value" && namesRole(role.origin.name))))
    return undefined;
  const matches = [...list.matchAll(ATTRIBUTE)];
  if (matches.map(([whole]) => whole).join("") !== list) return undefined;
  const attributes = matches.map(([, key, quoted, bare = ""]) => {
    const text = (quoted ?? bare).trim().replaceAll(HOLE, () => values.shift()?.text ?? "");
    return [key, key === "name" ? text : typed(text)];
  });
  return { role, attributes: Object.fromEntries(attributes), hasValues };
}
