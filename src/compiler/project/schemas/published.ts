import type { SourceFiles } from "../../../client/api.js";
import type { JsonSchema } from "../../../format/index.js";
import { SCHEMAS_FILE } from "../../../format/source-formats.js";
import { isRecord, own } from "../../../runtime/values.js";
import type { Files } from "../../../support/files.js";
import { readData } from "../../data/read.js";
import type { Report } from "../../diagnostics/finding.js";
import type { InlinedSchema } from "../../formats/entries.js";

/** `byFile` has the schemas of each source, under its path in the hub. */
export function schemasFile(byFile: [file: string, InlinedSchema[]][]): SourceFiles {
  const schemas = byFile.flatMap(([file, inlined]) =>
    inlined.map(({ written, schema }) => ({ file, written, schema })),
  );
  if (schemas.length === 0) return {};
  return { [SCHEMAS_FILE]: `${JSON.stringify({ kind: "InlinedSchemas", schemas }, null, 2)}\n` };
}

export type PublishedSchemas = (file: string, written: JsonSchema) => JsonSchema | undefined;

export function readSchemasFile(files: Files, report: Report): PublishedSchemas {
  const documents =
    files.kindOf(SCHEMAS_FILE) === "file" ? readData(SCHEMAS_FILE, files.read(SCHEMAS_FILE), report) : [];
  const records = documents.flatMap(({ value }) => own(value, "schemas") ?? []);
  return (file, written) => {
    const text = JSON.stringify(written);
    const record = records.find((one) => own(one, "file") === file && JSON.stringify(own(one, "written")) === text);
    const schema = own(record, "schema");
    return isRecord(schema) ? schema : undefined;
  };
}
