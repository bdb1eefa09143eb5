import { normalName } from "../../template/name-pattern.js";
import type { SourceNode } from "../../template/source/nodes.js";
import { parseIn } from "../../template/source/syntaxes.js";
import { allNodes } from "../../template/walk.js";
import type { FragmentSource, PromptSource } from "../formats/entries.js";
import { referenceOf } from "../project/lockfile.js";

export interface References {
  /** As `name@range`. A name may hold variables. */
  fragments: string[];
  /** The paths in a prompt's `fragments` list, relative to its file. They may hold variables too. */
  paths: string[];
  /** The names in environment blocks. */
  environments: string[];
}

/** The names in the environment blocks among these nodes, at any depth. */
export const environmentsIn = (nodes: SourceNode[]): string[] =>
  allNodes(nodes).flatMap((node) => (node.kind === "conditional" && node.axis === "ENV" ? node.names : []));

const textsIn = (value: unknown): string[] =>
  typeof value === "string"
    ? [value]
    : typeof value === "object" && value !== null
      ? Object.values(value).flatMap(textsIn)
      : [];

function templatesOf(source: PromptSource | FragmentSource): string[] {
  if (source.kind === "fragment") return [source.spec.content];
  const {
    system_template,
    messages,
    examples,
    model_overrides,
    sections,
    template_format = "handlebars",
  } = source.spec;
  return template_format !== "handlebars" || source.hasPlainSections
    ? []
    : textsIn([system_template, messages, examples, model_overrides, sections]);
}

/**
 * What these sources name themselves, in every branch and for every environment, without looking anything up. A
 * lockfile and a published version must serve all of their builds.
 */
export function referencesOf(sources: (PromptSource | FragmentSource)[]): References {
  const listed = sources.flatMap((source) => (source.kind === "prompt" ? (source.spec.fragments ?? []) : []));
  const atPaths = new Set(listed.flatMap(({ name, path }) => (path ? normalName(name) : [])));
  const roots = sources.flatMap((source) => templatesOf(source).flatMap((text) => parseIn(source.syntax, text).nodes));
  const fragments = [
    ...listed.flatMap(({ name, path }) => (path ? [] : referenceOf(normalName(name)))),
    ...allNodes(roots).flatMap((node) =>
      node.kind === "inclusion" && (node.versions || !atPaths.has(node.name.text))
        ? referenceOf(node.name.text, node.versions)
        : [],
    ),
  ];
  const distinct = (names: string[]): string[] => [...new Set(names)].sort();
  return {
    fragments: distinct(fragments),
    paths: distinct(listed.flatMap(({ path }) => (path ? normalName(path) : []))),
    environments: distinct(environmentsIn(roots)),
  };
}
