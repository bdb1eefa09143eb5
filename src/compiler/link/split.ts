import type { Role } from "../../format/index.js";
import { ROLES } from "../../runtime/marked-messages.js";
import { own } from "../../runtime/values.js";
import { quote, suggest } from "../../support/wording.js";
import { allNodes } from "../../template/walk.js";
import { tagInvalid } from "../diagnostics/catalogue/templates.js";
import type { Report } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import type { HistoryMarker, LinkedEntry, LinkedNode } from "./linked.js";

/*
 * The build splits a body into messages wherever it can. What only a render can split, such as a loop of turns, stays
 * one entry whose template holds its role markers.
 */

type BodyNode = LinkedNode | HistoryMarker;

/** What Gemini and LangChain call them. */
const OTHER_NAMES: Record<string, Role> = { model: "assistant", ai: "assistant", human: "user" };

export function roleNamed(name: string, place: Place, report: Report): Role {
  const known = ROLES.find((role) => role === name) ?? own(OTHER_NAMES, name);
  if (!known) report(tagInvalid(place, { problem: `There is no role ${quote(name)}.`, advice: suggest(name, ROLES) }));
  return known ?? "user";
}

export const holdsRoleMarker = (nodes: BodyNode[]): boolean => allNodes(nodes).some(({ kind }) => kind === "role");

/** Whether a marker among the nodes starts a system message. */
export const holdsSystemMarker = (nodes: BodyNode[]): boolean =>
  allNodes(nodes).some((node) => node.kind === "role" && node.role.kind === "literal" && node.role.value === "system");

const isBlank = (node: BodyNode): boolean => node.kind === "text" && !node.isValue && node.text.trim() === "";

/** The blank space around a marker only lays the file out. A value's own space is never touched. */
function trimmed(nodes: LinkedNode[]): LinkedNode[] {
  const hasContent = (node: LinkedNode): boolean => !isBlank(node) && node.kind !== "cache";
  const first = nodes.findIndex(hasContent);
  const last = nodes.findLastIndex(hasContent);
  return nodes.flatMap((node, index): LinkedNode | [] => {
    if (node.kind !== "text" || node.isValue) return node;
    if (index < first || index > last) return [];
    const text = index === first ? node.text.trimStart() : node.text;
    return { ...node, text: index === last ? text.trimEnd() : text };
  });
}

/** What can come first when the nodes from this index on are rendered: `content` if any branch can start with some. */
function firstOutput(nodes: BodyNode[], from = 0): "content" | "marker" | "nothing" {
  for (let index = from; index < nodes.length; index++) {
    const node = nodes[index] as BodyNode;
    if (node.kind === "role" || node.kind === "history") return "marker";
    if (isBlank(node)) continue;
    if (node.kind !== "block") return "content";
    const outputs = [...node.branches.map(({ body }) => body), node.otherwise ?? []].map((body) => firstOutput(body));
    if (outputs.includes("content")) return "content";
    if (!outputs.includes("nothing")) return "marker";
  }
  return "nothing";
}

/** Splits a body at its markers. Text before the first is the system's, and text after `{{history}}` is the user's. */
export function splitBody(nodes: BodyNode[], start: Place): LinkedEntry[] {
  if (!holdsRoleMarker(nodes) && !nodes.some(({ kind }) => kind === "history"))
    return [{ role: "system", content: nodes as LinkedNode[], place: start }];
  const entries: LinkedEntry[] = [];
  let current = { role: "system" as Role, content: [] as LinkedNode[], place: start };
  const begin = (role: Role, place: Place, ...content: LinkedNode[]): void => {
    const finished = trimmed(current.content);
    if (finished.length > 0) entries.push({ ...current, content: finished });
    current = { role, content, place };
  };
  nodes.forEach((node, index) => {
    if (node.kind === "history") {
      begin("user", node.place);
      entries.push({ placeholder: "history", optional: true, place: node.place });
    } else if (node.kind === "role" && node.role.kind === "literal") {
      begin(node.role.value as Role, node.place);
    } else if (node.kind !== "text" && holdsRoleMarker([node]) && firstOutput(nodes, index) !== "content") {
      // Nothing more can join the open message, and the entry's own role is never used.
      begin("user", node.place, node);
    } else {
      current.content.push(node);
    }
  });
  begin("user", start);
  return entries;
}
