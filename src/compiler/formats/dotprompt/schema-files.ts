import { posix } from "node:path";
import type { JsonSchema } from "../../../format/index.js";
import { isRecord } from "../../../runtime/values.js";
import { normalPath } from "../../../support/files.js";
import { parseJson } from "../../data/json.js";
import { isShallow } from "../../data/read.js";
import { decodeText } from "../../data/text.js";
import { schemaInCode } from "../../diagnostics/catalogue/dotprompt.js";
import { fieldInvalid } from "../../diagnostics/catalogue/manifests.js";
import type { Report } from "../../diagnostics/finding.js";
import type { Place } from "../../diagnostics/place.js";
import { foldersAbove } from "../../project/reach.js";
import { unreadable } from "../../project/unreadable.js";
import type { Attachment } from "../entries.js";
import type { TextInput } from "../format.js";

/** Genkit's code registers a schema such as `Recipe`. Here it is the file `Recipe.schema.json`, beside the prompt or above it. */
export class NamedSchemas {
  readonly attachments: Attachment[] = [];

  constructor(
    private readonly input: Pick<TextInput, "file" | "readFile">,
    readonly report: Report,
  ) {}

  /** A schema that takes any value, once the reason is reported. `isWhole` is false for the schema of one field. */
  named(name: string, place: Place, isWhole: boolean): JsonSchema {
    const { file: prompt, readFile } = this.input;
    const folders = /^\w[\w.-]*$/.test(name) ? foldersAbove(prompt) : [];
    for (const file of folders.map((folder) => normalPath(folder, `${name}.schema.json`))) {
      try {
        const bytes = readFile?.(file);
        if (!bytes) continue;
        const schema = this.parse(file, bytes);
        // Its own references start at its own root, which inlining takes care of.
        const isReferred = !isWhole && JSON.stringify(schema).includes('"$ref"');
        return isReferred ? { $ref: `./${posix.relative(posix.dirname(prompt), file)}` } : schema;
      } catch (error) {
        this.report({ ...unreadable(file, error), place });
        return {};
      }
    }
    this.report(schemaInCode(place, { name }));
    return {};
  }

  private parse(file: string, bytes: Uint8Array): JsonSchema {
    const text = decodeText(file, bytes, this.report);
    if (!this.attachments.some((known) => known.file === file)) this.attachments.push({ file, text });
    const [document] = parseJson(file, text ?? "", this.report, true);
    if (!document || !isShallow(document, this.report)) return {};
    if (isRecord(document.value)) {
      const { $schema: _dialect, ...schema } = document.value;
      return schema;
    }
    const facts = {
      field: "A schema",
      problem: "must be a mapping",
      advice: 'Write one such as { "type": "object" }.',
    };
    this.report(fieldInvalid(document.place, facts));
    return {};
  }
}
