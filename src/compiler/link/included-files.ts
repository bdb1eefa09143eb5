import { posix } from "node:path";
import { parseDialect } from "../../dialects/parsers.js";
import { type DialectName, type FileReference, type Span, TemplateSyntaxError } from "../../dialects/template.js";
import { decode } from "../../runtime/decode.js";
import { normalPath } from "../../support/files.js";
import { decodeText } from "../data/text.js";
import { includeAmbiguous, includeMissing } from "../diagnostics/catalogue/dialects.js";
import { dialectInvalid } from "../diagnostics/catalogue/templates.js";
import type { Finding, Report } from "../diagnostics/finding.js";
import { type Place, textPlace } from "../diagnostics/place.js";
import { libraries } from "../dialects.js";
import { dialectOfFile, opensWithRule } from "../formats/dialect-file.js";
import { bodyStart, findFences } from "../formats/front-matter.js";
import { foldersAbove, isWithinReach } from "../project/reach.js";
import { unreadable } from "../project/unreadable.js";

interface Template {
  text: string;
  place: Place;
}

/** A file that a Jinja2 or Mustache template reads. */
export interface IncludedFile extends Template {
  format: DialectName;
  /** From the project's root. */
  file: string;
  /** The tag that first leads to it. */
  tag: Place;
  isImport: boolean;
}

/** The part of a project's `Library` that finds and reads files. */
export interface FileSource {
  isFile(path: string): boolean;
  filesBelow(folder: string): string[];
  readAsset(file: string): Uint8Array;
}

/** A fault that a dialect's parser threw. Any other error is thrown on. */
export function dialectFault(error: unknown, dialect: DialectName, placeOf: (span: Span) => Place): Finding {
  if (error instanceof TemplateSyntaxError)
    return dialectInvalid(placeOf(error.span), { dialect, problem: error.message, advice: error.advice });
  if (!(error instanceof RangeError)) throw error;
  const facts = { dialect, problem: "it is nested too deeply", advice: "Split it up." };
  return dialectInvalid(placeOf({ start: 0, end: 0 }), facts);
}

const CLUES: Partial<Record<DialectName, RegExp>> = {
  jinja2: /\{%[-+]?\s*(?:include|import|from|extends)\b/,
  mustache: />/,
};

const spellingsOf = (name: string, dialect: DialectName, from: string): string[] =>
  dialect === "mustache"
    ? [name, `partials/${name}`].flatMap((stem) => [`${stem}.mustache`, stem + posix.extname(from), stem])
    : [name];

/** Finds and reads all that one template leads to. As in Jinja2, a name means one file wherever it stands. */
class FileCollector {
  readonly files = new Map<string, IncludedFile>();
  isBroken = false;

  constructor(
    private readonly dialect: DialectName,
    private readonly root: string,
    private readonly source: FileSource,
    private readonly onFinding: Report,
  ) {}

  private readonly report: Report = (finding) => {
    this.isBroken ||= finding.severity === "error";
    this.onFinding(finding);
  };

  collect({ text, place }: Template): void {
    let references: FileReference[] = [];
    try {
      references = parseDialect(this.dialect, text, libraries).references ?? [];
    } catch (error) {
      this.report(dialectFault(error, this.dialect, (span) => place.within(span)));
    }
    for (const reference of references) {
      const tag = place.within(reference);
      if (reference.names.some((name) => this.add(name, tag, reference)) || reference.isOptional) continue;
      const folder = posix.dirname(this.root);
      const neighbours = this.source.filesBelow(folder).map((file) => posix.relative(folder, file));
      const names =
        this.dialect === "mustache" ? neighbours.map((file) => file.replace(/\.mustache$/, "")) : neighbours;
      this.report(includeMissing(tag, { name: reference.names[0] ?? "", neighbours: names }));
    }
  }

  /** The files that a name fits, best first. */
  private candidates(name: string, holder: string): string[] {
    const { root, source } = this;
    const spellings = spellingsOf(name.replace(/^\/+/, ""), this.dialect, root);
    const inFolder = (folder: string): string[] =>
      spellings
        .map((spelling) => normalPath(folder, spelling))
        .filter((path) => isWithinReach(path, root) && source.isFile(path))
        .slice(0, 1);
    const fromRoot = /^\.\.?\//.test(name) ? [] : foldersAbove(root).flatMap(inFolder);
    const found = [...new Set(fromRoot.length > 0 ? fromRoot : foldersAbove(holder).flatMap(inFolder))];
    // A template may well extend the one of its own name in the folder above.
    return found.length > 1 && this.dialect === "jinja2" ? found.filter((file) => file !== holder) : found;
  }

  private add(name: string, tag: Place, { isImport = false }: FileReference): boolean {
    const [file, other] = this.candidates(name, tag.source.file);
    if (file === undefined) return false;
    const known = this.files.get(name);
    if (known && known.file !== file) {
      const problem = `"${name}" means ${file} here, and ${known.file} elsewhere`;
      this.report(dialectInvalid(tag, { dialect: this.dialect, problem, advice: "Name each with its folder." }));
    }
    if (known) return true;
    if (other !== undefined) this.report(includeAmbiguous(tag, { name, file, other }));
    const included = { ...this.read(file, tag), format: this.dialect, file, tag, isImport };
    this.files.set(name, included);
    this.collect({ text: included.text, place: included.place.via(tag) });
    return true;
  }

  private read(file: string, tag: Place): Template {
    let text = "";
    try {
      const bytes = this.source.readAsset(file);
      text = decodeText(file, bytes, this.report) ?? "";
      // A partial in the middle of a line must not gain a line break.
      if (text && this.dialect === "mustache" && !/[\r\n]$/.test(decode(bytes))) text = text.slice(0, -1);
    } catch (error) {
      this.report({ ...unreadable(file, error), place: tag });
    }
    const mayHaveFields = /\.prompty$/i.test(file) || (dialectOfFile(file) && !opensWithRule(file, text));
    const closer = mayHaveFields ? findFences(text)?.closer : undefined;
    const offset = closer ? bodyStart(text, closer.end) : 0;
    return { text: text.slice(offset), place: textPlace(file, text, offset) };
  }
}

/** The files that a template reads, itself or through others, by the names that tags give them. */
export function includedFiles(
  template: Template,
  dialect: DialectName,
  source: FileSource,
  report: Report,
): Pick<FileCollector, "files" | "isBroken"> {
  const collector = new FileCollector(dialect, template.place.source.file, source, report);
  if (CLUES[dialect]?.test(template.text)) collector.collect(template);
  return collector;
}

export const textsOf = (files: ReadonlyMap<string, Template>): Record<string, string> =>
  Object.fromEntries(Array.from(files, ([name, { text }]) => [name, text]));
