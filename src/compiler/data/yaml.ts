import { type Document, isScalar, type Node, parseAllDocuments, stringify, visit, YAMLParseError } from "yaml";
import { yamlInvalid } from "../diagnostics/catalogue/files.js";
import { limitExceeded } from "../diagnostics/catalogue/project.js";
import type { Finding, Report } from "../diagnostics/finding.js";
import { Place, type Range, type Source, textPlace } from "../diagnostics/place.js";
import { LIMITS } from "../limits.js";
import { locateInDocument } from "./locate.js";
import { quickYaml } from "./quick-yaml.js";
import { yamlFault } from "./yaml-faults.js";

/** Parsed data, and the place of its root. */
export interface DataDocument<T = unknown> {
  value: T;
  place: Place;
}

const OPTIONS = {
  merge: true,
  stringKeys: true,
  resolveKnownTags: false,
  prettyErrors: false,
  logLevel: "silent",
  // The library compares each key with every other. `duplicateKeys` does the same in linear time.
  uniqueKeys: false,
} as const;

/** Syntax trees are large, so none is kept: a document is parsed again if a diagnostic asks for a position. */
function yamlSources(file: string, text: string, yaml: string): (index: number) => Source {
  let documents: Document[] | undefined;
  return (index) => ({
    file,
    text,
    locate(place) {
      documents ??= [...parseAllDocuments(yaml, OPTIONS)];
      const document = documents[index];
      return document ? locateInDocument(document, text, place) : { start: 0, end: 0 };
    },
  });
}

export const yamlSource = (file: string, text: string): Source => yamlSources(file, text, text)(0);

function duplicateKeys(document: Document): YAMLParseError[] {
  const errors: YAMLParseError[] = [];
  visit(document, {
    Map(_key, { items }) {
      const seen = new Set<unknown>();
      for (const { key } of items) {
        if (!isScalar(key) || key.source === "<<") continue;
        if (seen.has(key.value))
          errors.push(new YAMLParseError([key.range?.[0] ?? 0, key.range?.[1] ?? 0], "DUPLICATE_KEY", ""));
        seen.add(key.value);
      }
    },
  });
  return errors;
}

/** The parser is slow on deep nesting, and recurses. This finds what is cheap to nest: dashes and brackets in a row. */
export const DEEP_NESTING = new RegExp(`(?:^ *|: )(?:[-?] +|\\[ *|\\{ *(?:\\w+: +)?){${LIMITS.dataDepth * 2}}`, "m");

/** Data that came from a program, not a file. Its diagnostics show it as YAML. */
export function objectDocument(file: string, data: unknown): DataDocument {
  const json = JSON.stringify(data) ?? "null";
  let source: Source | undefined;
  const written = (): Source => (source ??= yamlSource(file, stringify(JSON.parse(json), { lineWidth: 0 })));
  return {
    value: JSON.parse(json),
    place: new Place({
      file,
      get text() {
        return written().text;
      },
      locate: (place) => written().locate(place),
    }),
  };
}

/** Finds what YAML can say and JSON, and so a pack, cannot. */
function unrepresentable(document: Document, place: Place): Finding | undefined {
  let finding: Finding | undefined;
  const refuse = (node: Node, problem: string, advice: string): symbol => {
    const range: Range = { start: node.range?.[0] ?? 0, end: node.range?.[1] ?? 0 };
    finding = yamlInvalid(place.within(range), { problem, advice });
    return visit.BREAK;
  };
  const anchors = new Map<string, Node>();
  visit(document, {
    Alias(_key, alias, ancestors) {
      const target = anchors.get(alias.source);
      if (!target)
        return refuse(alias, "This alias has no anchor above it.", "If it is meant as text, put it in quotes.");
      return ancestors.includes(target)
        ? refuse(alias, "This alias is inside its own anchor.", "Remove it.")
        : undefined;
    },
    Value(_key, node) {
      if (node.anchor) anchors.set(node.anchor, node);
      const number = isScalar(node) && typeof node.value === "number" ? node.value : 0;
      const isRounded = isScalar(node) && /^[-+]?\d+$/.test(node.source ?? "") && !Number.isSafeInteger(number);
      if (Number.isFinite(number) && !isRounded) return;
      return refuse(node, "A pack cannot hold this number exactly.", "If it is meant as text, put it in quotes.");
    },
  });
  return finding;
}

const MAY_BE_UNREPRESENTABLE = /(?:[:-]\s|[,[])\s*\*|\.(?:inf|nan)\b|\d{16}|\de\+?\d{3}/i;

function documentValue(document: Document, text: string, place: Place, report: Report): unknown {
  const isPlain = !MAY_BE_UNREPRESENTABLE.test(text);
  const finding = isPlain ? undefined : unrepresentable(document, place);
  if (finding) return void report(finding);
  try {
    const value: unknown = document.toJS({ maxAliasCount: LIMITS.aliases });
    return isPlain || !text.includes("&") ? value : unshared(value);
  } catch (error) {
    const start = document.range?.[0] ?? 0;
    const at = place.within({ start, end: start });
    if (error instanceof ReferenceError) report(limitExceeded(at, { what: "YAML aliases", limit: LIMITS.aliases }));
    else if (error instanceof RangeError)
      report(limitExceeded(at, { what: "characters of data", limit: LIMITS.expandedSize }));
    else
      report(yamlInvalid(at, { problem: "A merge key (<<) holds no mapping.", advice: "Give it a mapping's alias." }));
    return undefined;
  }
}

/** Aliases share one object, and mending one use of it must not change another. */
function unshared(value: unknown): unknown {
  let size = 0;
  return JSON.parse(
    JSON.stringify(value, (key, inner: unknown) => {
      size += key.length + (typeof inner === "string" ? inner.length : 1);
      if (size > LIMITS.expandedSize) throw new RangeError("The data is too large.");
      return inner;
    }),
  );
}

/** The documents that are well-formed and not empty. `yaml` is the part of `text` to read, such as its front matter. */
export function parseYaml(file: string, text: string, report: Report, yaml = text): DataDocument[] {
  const values = quickYaml(yaml) ?? parseFully(file, text, yaml, report);
  const sourceAt = yamlSources(file, text, yaml);
  return values.flatMap((value, index) => (value == null ? [] : { value, place: new Place(sourceAt(index)) }));
}

/** The parser's best guess at documents with faults, so that an editor can go on while its user types. */
export function guessYaml(file: string, text: string, yaml = text): DataDocument[] {
  if (DEEP_NESTING.test(yaml)) return [];
  const values =
    quickYaml(yaml) ??
    Array.from(parseAllDocuments(yaml, OPTIONS), (document) =>
      // The build reports these faults.
      documentValue(document, yaml, textPlace(file, text), () => {}),
    );
  const sourceAt = yamlSources(file, text, yaml);
  return values.flatMap((value, index) => (value == null ? [] : { value, place: new Place(sourceAt(index)) }));
}

function parseFully(file: string, text: string, yaml: string, report: Report): unknown[] {
  const tooDeep = (offset: number): Finding =>
    limitExceeded(textPlace(file, text, offset), { what: "levels of nested data", limit: LIMITS.dataDepth });
  const deepAt = yaml.search(DEEP_NESTING);
  if (deepAt >= 0) return [void report(tooDeep(deepAt))];
  return Array.from(parseAllDocuments(yaml, OPTIONS), (document) => {
    const overflow = document.errors.find(({ code }) => code === "RESOURCE_EXHAUSTION");
    if (overflow) return void report(tooDeep(overflow.pos[0]));
    const faults = [...document.errors, ...document.warnings, ...duplicateKeys(document)].sort(
      (a, b) => a.pos[0] - b.pos[0],
    );
    // After a syntax error the parser only guesses, so its later complaints would mislead.
    const firstSyntaxError = faults.findIndex(({ code }) => code !== "DUPLICATE_KEY" && code !== "BAD_DQ_ESCAPE");
    for (const fault of firstSyntaxError < 0 ? faults : faults.slice(0, firstSyntaxError + 1)) {
      report(yamlFault(file, text, fault, document));
    }
    return faults.length > 0 ? undefined : documentValue(document, yaml, textPlace(file, text), report);
  });
}
