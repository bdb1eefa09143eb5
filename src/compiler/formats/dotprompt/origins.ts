import { isRecord, own, type Values } from "../../../runtime/values.js";
import type { DataDocument } from "../../data/yaml.js";
import { type Path, Place, type Range } from "../../diagnostics/place.js";
import { fieldNameOf } from "./picoschema.js";
import { parameterNamed } from "./settings.js";

const keysOf = (value: unknown): string[] => (isRecord(value) ? Object.keys(value) : []);

/** The place of the spec that we build. A path in it leads to the field of the front matter that it came from. */
export function specPlace({ value, place: root }: DataDocument<Values>, variables: { name: string }[]): Place {
  const schema = own(value.input, "schema");

  function ofVariable(index: number, [field, ...rest]: Path): Place {
    const name = variables[index]?.name ?? "";
    if (field === "default") return root.at("input", "default", name);
    const key = keysOf(schema).find((candidate) => fieldNameOf(candidate) === name);
    const isJsonSchema = isRecord(own(schema, "properties"));
    const declaration = root.at("input", "schema", ...(isJsonSchema ? ["properties", name] : [key ?? name]));
    return field === "schema" ? declaration.at(...rest) : declaration.key();
  }

  function origin({ path, part }: Place): Place {
    const [field, step = "", ...rest] = path;
    const at = (...steps: Path): Place => new Place(root.source, [...root.path, ...steps], part);
    if (field === "variables") return ofVariable(Number(step), rest);
    if (field === "output_schema") return at("output", "schema", ...path.slice(1));
    if (field === "allowed_tools") return at("tools", ...path.slice(1));
    if (field === "tool_policy") return at(step === "max_rounds" ? "maxTurns" : "toolChoice");
    if (field === "generation" && step !== "temperature") return at("model");
    if (field !== "parameters" && field !== "generation") return at(...path);
    return at("config", keysOf(value.config).find((key) => parameterNamed(key) === step) ?? step, ...rest);
  }

  const { file, text } = root.source;
  function locate(place: Place): Range {
    const range = root.source.locate(origin(place));
    const [field, index, part] = place.path;
    const name = field === "variables" && part === "name" ? variables[Number(index)]?.name : undefined;
    // In the key `tags?(array)`, only `tags` is the name, which an editor may replace.
    return name && text.startsWith(name, range.start) ? { start: range.start, end: range.start + name.length } : range;
  }
  return new Place({ file, text, locate });
}
