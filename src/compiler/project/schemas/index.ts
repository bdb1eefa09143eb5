import { dirname, posix, relative } from "node:path";
import type { JsonSchema } from "../../../format/index.js";
import { type Files, normalPath } from "../../../support/files.js";
import { quote, suggest } from "../../../support/wording.js";
import { isDataFile, isDeeperThan, readData } from "../../data/read.js";
import { schemaUnreachable } from "../../diagnostics/catalogue/manifests.js";
import { type Finding, isError, type Report } from "../../diagnostics/finding.js";
import { type Entry, fileOf, type InlinedSchema } from "../../formats/entries.js";
import { LIMITS } from "../../limits.js";
import { unreadable } from "../unreadable.js";
import { mapEntrySchemas, type SchemaHolder } from "./fields.js";
import { inlineFiles, isModuleFile, refersToFile, SchemaError } from "./inline.js";
import { type ModuleRun, runModule } from "./module.js";
import { type PublishedSchemas, readSchemasFile } from "./published.js";
import { exportedSchema } from "./standard-schema.js";

/** A rebuild keeps a prompt that is the same object as before, so it must stay one while its schemas are the same. */
const lastInlined = new WeakMap<Entry, { text: string; entry: Entry }>();

function schemasOf(entry: SchemaHolder): unknown[] {
  if (entry.kind === "tool") return [entry.spec.input_schema];
  return [entry.spec.output_schema, ...(entry.spec.variables ?? []).map(({ schema }) => schema)];
}

/** The files and modules that sources take schemas from, in one reading of a project. */
export class SchemaFiles {
  /** The data files among them. */
  readonly documents = new Map<string, unknown>();
  private readonly modules = new Map<string, ModuleRun>();
  private published: PublishedSchemas | undefined;

  constructor(
    private readonly files: Files,
    private readonly report: Report,
  ) {}

  /** The entry with schemas that stand alone. One that cannot be read is reported, and left out. */
  inline(entry: Entry): Entry {
    if (entry.kind === "fragment" || !schemasOf(entry).some(refersToFile)) return entry;
    const inlinedSchemas: InlinedSchema[] = [];
    let isDamaged = false;
    const changed = mapEntrySchemas(entry, (written, path) => {
      if (!refersToFile(written)) return written;
      try {
        const schema = this.schemaFor(written, fileOf(entry));
        inlinedSchemas.push({ path, written, schema });
        return schema;
      } catch (error) {
        if (!(error instanceof SchemaError)) throw error;
        const { message: problem, advice } = error;
        this.report(schemaUnreachable(entry.place.at(...path, ...error.path), { problem, advice }));
        isDamaged = true;
        return undefined;
      }
    });
    const text = JSON.stringify(inlinedSchemas);
    const last = lastInlined.get(entry);
    if (last?.text === text) return last.entry;
    const inlined =
      changed.kind === "tool" ? changed : { ...changed, inlinedSchemas, isDamaged: isDamaged || changed.isDamaged };
    lastInlined.set(entry, { text, entry: inlined });
    return inlined;
  }

  private schemaFor(written: JsonSchema, file: string): JsonSchema {
    this.published ??= readSchemasFile(this.files, this.report);
    const schema = this.published(file, written) ?? inlineFiles(written, file, (...target) => this.load(...target));
    if (!isDeeperThan(schema, LIMITS.dataDepth)) return schema;
    throw new SchemaError(`it has more than ${LIMITS.dataDepth} levels`, "Make it flatter.");
  }

  private load(file: string, exportName: string | undefined): unknown {
    if (exportName !== undefined) return this.exported(file, exportName);
    if (!this.documents.has(file)) this.documents.set(file, this.readDocument(file));
    return this.documents.get(file);
  }

  private missing(file: string): SchemaError {
    const folder = posix.dirname(file);
    // The root may hold a whole application, and a folder that is listed is watched.
    const neighbours = folder === "." || folder.startsWith("..") ? [] : this.files.list(folder);
    const advice = suggest(file, neighbours, "Check the path. It is relative to the file that names it.");
    return new SchemaError(`there is no file ${quote(file)}`, advice);
  }

  private readDocument(file: string): unknown {
    if (!isDataFile(file)) {
      const advice = 'Write "./answer.json", "./schemas.ts#Answer", or "#/$defs/name" for a part of this schema.';
      throw new SchemaError(`${quote(file)} is neither JSON, YAML nor a module`, advice);
    }
    if (this.files.kindOf(file) !== "file") throw this.missing(file);
    const findings: Finding[] = [];
    let values: unknown[] = [];
    try {
      values = readData(file, this.files.read(file), (finding) => findings.push(finding)).map(({ value }) => value);
    } catch (error) {
      findings.push(unreadable(file, error));
    }
    findings.forEach(this.report);
    if (findings.some(isError)) throw new SchemaError(`${quote(file)} has an error`, "Mend that file.");
    if (values.length === 1) return values[0];
    throw new SchemaError(`${quote(file)} has ${values.length} documents`, "Keep one schema in it.");
  }

  private exported(named: string, name: string): unknown {
    const { files } = this;
    // As in an import, a TypeScript file may be named by what it compiles to.
    const file = [named, named.replace(/js(x?)$/, "ts$1")].find(
      (one) => isModuleFile(one) && files.kindOf(one) === "file",
    );
    if (file === undefined) throw this.missing(named);
    const path = files.pathOnDisk?.(file);
    if (path === undefined) {
      const advice = "Publish the prompt from its project, or use a JSON file.";
      throw new SchemaError(`${quote(file)} is a module, and only a project on disk may run one`, advice);
    }
    const run = this.modules.get(file) ?? runModule(path);
    this.modules.set(file, run);
    // What a build asks about is watched.
    for (const input of run.inputs) files.kindOf(normalPath(posix.dirname(file), relative(dirname(path), input)));
    if (run.exports) return exportedSchema(run.exports, name, file);
    const advice = "The build runs this module and its imports, so keep schemas apart from code that starts the app.";
    throw new SchemaError(`${quote(file)} failed: ${run.fault?.replace(/\.?\s*$/, "")}`, advice);
  }
}
