import type { ArenaConfig, Config } from "../../format/index.js";
import type { Conformed } from "../data/shape.js";
import type { Entry, EntryKind } from "../formats/entries.js";
import { promptEntry } from "../formats/manifest.js";
import type { Include } from "./includes.js";
import type { Plan } from "./plan.js";

/** An Arena config belongs to a test harness. A build reads only its prompts, its tools and what ties them together. */
export function arenaPlan({ value: { spec }, place: root, isDamaged }: Conformed<ArenaConfig>): Plan {
  const place = root.at("spec");
  const filesOf = (field: "prompt_configs" | "tools", expected: EntryKind): Include[] =>
    (spec[field] ?? []).map(({ file }, index) => ({ path: file, place: place.at(field, index, "file"), expected }));
  const prompts = Object.entries(spec.prompt_specs ?? {}).map(([name, value]): Entry => {
    const entry = promptEntry({ value, place: place.at("prompt_specs", name), isDamaged }, name);
    return { ...entry, namePlace: place.key("prompt_specs", name) };
  });
  const tools = Object.entries(spec.tool_specs ?? {}).map(([name, value]): Entry => {
    return {
      kind: "tool",
      name,
      namePlace: place.key("tool_specs", name),
      spec: value,
      place: place.at("tool_specs", name),
    };
  });
  const { pack_evals: evals, workflow, agents, skills, compositions, requires } = spec;
  const config: Config = { version: "v1.0.0", include: [], evals, workflow, agents, skills, compositions, requires };
  return {
    config,
    placeOf: (field) => place.at(field === "evals" ? "pack_evals" : field),
    include: [...filesOf("prompt_configs", "prompt"), ...filesOf("tools", "tool")],
    entries: [...prompts, ...tools],
    outFolder: ".",
  };
}
