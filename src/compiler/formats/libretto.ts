import { promptSpec } from "../../format/generated/validate-sources.js";
import type { PromptSpec } from "../../format/index.js";
import { compact } from "../../runtime/objects.js";
import { own, print, type Values } from "../../runtime/values.js";
import { isLibretto, librettoFields, SCHEMA_VERSION, unwrapped } from "../../sections/libretto.js";
import { conform } from "../data/shape.js";
import type { DataDocument } from "../data/yaml.js";
import { fieldInvalid } from "../diagnostics/catalogue/manifests.js";
import type { Report } from "../diagnostics/finding.js";
import { Place } from "../diagnostics/place.js";
import { type PromptSource, stemOf } from "./entries.js";
import type { DataFormat } from "./format.js";

function read({ value, place: top }: DataDocument, report: Report): PromptSource[] {
  const registry = unwrapped(value) as Values;
  const root = registry === value ? top : top.at("registry");
  if (registry.version === 2) {
    const advice = `Export the file from a release of promptlibretto, which writes schema ${SCHEMA_VERSION}.`;
    report(
      fieldInvalid(root.at("version"), { field: "version", problem: "is promptlibretto's development schema", advice }),
    );
    return [];
  }
  const { file, text } = root.source;
  // In the file, the sections stand beside the other fields.
  const locate = ({ path, part }: Place) =>
    root.source.locate(new Place(root.source, [...root.path, ...path.slice(path[0] === "sections" ? 1 : 0)], part));
  const place = new Place({ file, text, locate });
  const fields = { ...librettoFields(registry), description: print(registry.description) || undefined };
  const conformed = conform<PromptSpec>(promptSpec, { value: compact(fields), place }, report);
  if (!conformed) return [];
  const metadata = compact({ name: print(registry.title) || undefined });
  return [
    {
      kind: "prompt",
      name: stemOf(file),
      namePlace: root,
      metadata,
      spec: conformed.value,
      place,
      hasPlainSections: true,
      isDamaged: conformed.isDamaged,
    },
  ];
}

/** A promptlibretto registry, as a prompt with sections. It is named after its file. */
export const librettoFormat: DataFormat = {
  name: "promptlibretto",
  takes: "data",
  matches: ({ value }) => own(value, "kind") === undefined && isLibretto(value),
  read,
};
