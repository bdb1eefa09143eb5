import type { SourceFiles } from "../../client/api.js";
import { FORMATS_FILE, SOURCE_FORMATS } from "../../format/source-formats.js";
import { isRecord, own, print } from "../../runtime/values.js";
import type { Files } from "../../support/files.js";
import { suggest } from "../../support/wording.js";
import { readData } from "../data/read.js";
import { fieldInvalid } from "../diagnostics/catalogue/manifests.js";
import type { Report } from "../diagnostics/finding.js";
import type { FormatChoice } from "../project/format-choice.js";

/** `formats` has the name of a format for each path. */
export const formatsFile = (formats: [path: string, name: string][]): SourceFiles =>
  formats.length === 0
    ? {}
    : {
        [FORMATS_FILE]: `${JSON.stringify({ kind: "SourceFormats", formats: Object.fromEntries(formats) }, null, 2)}\n`,
      };

export function readFormatsFile(files: Files, report: Report): FormatChoice {
  const chosen = new Map<string, string>();
  const documents =
    files.kindOf(FORMATS_FILE) === "file" ? readData(FORMATS_FILE, files.read(FORMATS_FILE), report) : [];
  for (const { value, place } of documents) {
    const formats = own(value, "formats");
    if (!isRecord(formats)) {
      const advice = "Give each file's path the name of its format.";
      report(fieldInvalid(place.at("formats"), { field: "formats", problem: "must be a mapping", advice }));
      continue;
    }
    for (const [path, given] of Object.entries(formats)) {
      const name = SOURCE_FORMATS.find((known) => known === given);
      const advice = suggest(print(given), [...SOURCE_FORMATS]);
      if (name) chosen.set(path, name);
      else report(fieldInvalid(place.at("formats", path), { field: path, problem: "has no known format", advice }));
    }
  }
  return (file) => {
    const name = chosen.get(file);
    return name === undefined ? undefined : { name, isExact: true };
  };
}
