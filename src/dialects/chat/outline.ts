import type { ChatRules } from "../../format/index.js";
import { ownText } from "../../template/stretches.js";
import { threadsIn } from "./messages.js";
import { namesRole, readRoleLine } from "./role-line.js";

/** Jinja2's statements and comments, and Mustache's sections and comments. */
const SILENT_TAG = /\{%.*?%\}|\{#.*?#\}|\{\{[#^/!].*?\}\}/gs;

/** The role lines and threads of these templates, in the order of writing. A loop or a condition may repeat or skip one. */
export function rolesWritten(sources: string[], rules: ChatRules): string[] {
  const threads = threadsIn(rules).map((name) => `{{${name}}}`);
  const roles: string[] = [];
  for (const line of sources.join("\n").replace(SILENT_TAG, "").split("\n")) {
    const value = /^(?:#\s*)?(\{\{.*\}\})\s*:$/.exec(line.trim())?.[1];
    const role = value && namesRole(value) ? value : readRoleLine([ownText(line)], rules.version)?.role;
    const thread = threads.find((tag) => line.replace(/\s/g, "").includes(tag));
    if (typeof role === "string") roles.push(role);
    else if (thread) roles.push(thread);
    else if (roles.length === 0 && line.trim()) roles.push("system");
  }
  return [...roles, ...threads.filter((thread) => !roles.includes(thread))];
}
