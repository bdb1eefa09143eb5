import type { Version } from "../../client/api.js";
import { promptdbSpec } from "../../format/generated/validate-sources.js";
import type { PromptdbSpec } from "../../format/index.js";
import { own } from "../../runtime/values.js";
import { isDataFile, readData } from "../data/read.js";
import { conform } from "../data/shape.js";
import { orThrow } from "../diagnostics/diagnostic.js";
import type { PromptSource } from "../formats/entries.js";
import { readDocument } from "../formats/read.js";

/** The spec of a published version that is written in promptdb's format. */
export function authoredSpec({ files }: Version): PromptdbSpec | undefined {
  // The version compiled when it was published, so reading it again finds nothing to report.
  const ignore = (): void => {};
  for (const [path, text] of Object.entries(files)) {
    if (typeof text !== "string" || !isDataFile(path) || !/kind["']?\s*:\s*["']?(?:string|chat)\b/.test(text)) continue;
    for (const document of readData(path, Buffer.from(text), ignore)) {
      const kind = own(document.value, "kind");
      if (kind === "string" || kind === "chat") return conform<PromptdbSpec>(promptdbSpec, document, ignore)?.value;
    }
  }
}

/** The first entry of a YAML or JSON file, if that is a prompt. Throws the file's errors. */
export function firstPrompt(file: string, bytes: Uint8Array): PromptSource | undefined {
  const [entry] = orThrow((report) =>
    readData(file, bytes, report).flatMap((document) => readDocument(document, { expected: "prompt" }, report)),
  );
  return entry?.kind === "prompt" ? entry : undefined;
}
