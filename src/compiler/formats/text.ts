import { posix } from "node:path";
import { compact, unlessEmpty } from "../../runtime/objects.js";
import { isRecord, type Values } from "../../runtime/values.js";
import { isDataFile, isDeeperThan } from "../data/read.js";
import { parseYaml } from "../data/yaml.js";
import type { Finding, Report } from "../diagnostics/finding.js";
import { Place, textPlace } from "../diagnostics/place.js";
import { LIMITS } from "../limits.js";
import { type Entry, fragmentNameOf, stemOf } from "./entries.js";
import { asMetadata } from "./foreign-fields.js";
import type { TextFormat, TextInput } from "./format.js";
import { bodyStart, findFences, type Parts, splitFrontMatter, startsWithField } from "./front-matter.js";
import { literalTemplate } from "./literal-template.js";

/** Editors take `globs: *.ts` and `description: Use it: now`, which are no YAML. Such a value is its text. */
function looseFields(file: string, yaml: string): Values {
  const fields = yaml.split(/^(?=[\w$][\w$.-]*[ \t]*:(?:\s|$))/m).flatMap((field): [string, unknown][] => {
    const [, name, written = ""] = /^([\w$][\w$.-]*)[ \t]*:(.*)/s.exec(field) ?? [];
    if (name === undefined) return [];
    // A field with a fault gives no document, and is then kept as it is written.
    const value = parseYaml(file, field, () => {})[0]?.value;
    return isRecord(value) && !isDeeperThan(value, LIMITS.dataDepth) ? Object.entries(value) : [[name, written.trim()]];
  });
  return Object.fromEntries(fields);
}

function split(input: TextInput, report: Report): Parts | undefined {
  const { file, text } = input;
  const place = textPlace(file, text);
  const fences = isDataFile(file) ? undefined : findFences(text);
  const yaml = fences ? text.slice(text.indexOf("\n", fences.opener) + 1, fences.closer?.start) : "";
  // Dashes above prose are a rule.
  if (!fences || !(startsWithField(yaml) || (fences.closer && yaml.trim() === "")))
    return { frontMatter: { value: {}, place }, offset: 0 };
  const faults: Finding[] = [];
  const parts = splitFrontMatter(input, (fault) => faults.push(fault));
  if (parts) return parts;
  const value = fences.closer && unlessEmpty(looseFields(file, yaml));
  if (value && fences.closer) return { frontMatter: { value, place }, offset: bodyStart(text, fences.closer.end) };
  faults.forEach(report);
  return undefined;
}

/** Every skill's file is called SKILL.md, and its folder has its name. */
function nameOfFile(file: string): string {
  const folder = posix.basename(posix.dirname(file)).normalize("NFC");
  return /^skill$/i.test(stemOf(file)) && !folder.startsWith(".") ? folder : stemOf(file);
}

const textOf = (value: unknown): string | undefined => (typeof value === "string" && value.trim()) || undefined;

function read(input: TextInput, report: Report): Entry[] {
  const { file, text, expected } = input;
  const parts = split(input, report);
  if (!parts) return [];
  const { value: fields, place } = parts.frontMatter;
  const content = text.slice(parts.offset);
  const body = textPlace(file, text, parts.offset);
  const name = textOf(fields.name);
  const namePlace = place.at("name");
  const facts = compact({ description: textOf(fields.description), metadata: unlessEmpty(asMetadata(fields)) });
  if (expected === "fragment") {
    // A hub and a lockfile hold a fragment as a template.
    const { template, originOf } = literalTemplate(content);
    const locate = ({ part }: Place) =>
      body.source.locate(typeof part === "object" ? body.within(originOf(part)) : body);
    const spec = { ...facts, content: template };
    return [
      {
        kind: "fragment",
        name: name ?? fragmentNameOf(file),
        namePlace,
        spec,
        body: new Place({ file, text, locate }),
      },
    ];
  }
  return [
    {
      kind: "prompt",
      name: name ?? nameOfFile(file),
      namesItself: name !== undefined,
      namePlace,
      metadata: {},
      spec: {
        ...facts,
        template_format: "none",
        ...(content.trim() && { system_template: content.replace(/\n$/, "") }),
      },
      place,
      body,
      isDamaged: false,
    },
  ];
}

/** A file without tags, such as a skill. Nothing in a file shows that it is meant so, so the format must be named. */
export const textFormat: TextFormat = { name: "text", takes: "text", extensions: [], matches: () => false, read };
