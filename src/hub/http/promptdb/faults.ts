import { HubError } from "../../../client/hub-error.js";
import { promptdbSpec } from "../../../format/generated/validate-sources.js";
import type { PromptdbSpec } from "../../../format/index.js";
import type { Values } from "../../../runtime/values.js";
import { type Fields, sortFields } from "../../shape.js";
import { withoutNulls } from "./nulls.js";

/** One entry of a 422's `detail`, as FastAPI writes it. */
export interface Fault {
  type: string;
  loc: (string | number)[];
  msg: string;
  input: unknown;
}

const MOST_FAULTS = 50;

class BodyError extends HubError {
  constructor(readonly faults: Fault[]) {
    super("hub-invalid", faults.map(({ loc, msg }) => `${loc.join(".")}: ${msg}`).join(" "));
  }
}

/** A list or an object is not echoed, so that an answer cannot be many times the size of its request. */
const fault = (type: string, loc: Fault["loc"], msg: string, input: unknown = null): Fault => ({
  type,
  loc,
  msg,
  input: typeof input === "object" ? null : input,
});
const missing = (loc: Fault["loc"]): Fault => fault("missing", loc, "This field is required.");
const unknown = (loc: Fault["loc"], input: unknown): Fault =>
  fault("extra_forbidden", loc, "There is no such field.", input);

/** Reports every field that does not fit, as FastAPI does. */
export function checkBody(shape: Fields, body: Values): void {
  const faults = sortFields(shape, body).misfits.map(({ kind, name }) => {
    const loc = ["body", name];
    if (kind === "missing") return missing(loc);
    if (kind === "unknown") return unknown(loc, body[name]);
    const types = [shape.properties[name]?.type].flat();
    const type = types.includes("object") ? "dict_type" : "string_type";
    return fault(type, loc, `It must be of the type ${types.join(" or ")}.`, body[name]);
  });
  if (faults.length > 0) throw new BodyError(faults.slice(0, MOST_FAULTS));
}

export function checkSpec(given: unknown): PromptdbSpec {
  const spec = withoutNulls(given, "declared_variables");
  if (promptdbSpec(spec)) return spec as PromptdbSpec;
  const errors = (promptdbSpec.errors ?? []).filter(({ keyword }) => keyword !== "if").slice(0, MOST_FAULTS);
  throw new BodyError(
    errors.map(({ keyword, instancePath, params, data }) => {
      const steps = instancePath.split("/").slice(1);
      const loc = ["body", "spec", ...steps.map((step) => (/^\d+$/.test(step) ? Number(step) : step))];
      if (keyword === "required") return missing([...loc, `${params.missingProperty}`]);
      if (keyword === "additionalProperties") {
        const name = `${params.additionalProperty}`;
        return unknown([...loc, name], (data as Values)[name]);
      }
      if (keyword === "enum") return fault("enum", loc, `It must be one of: ${params.allowedValues}.`, data);
      if (keyword === "type") return fault(`${params.type}_type`, loc, `It must be of the type ${params.type}.`, data);
      return fault("value_error", loc, `It breaks the rule "${keyword}".`, data);
    }),
  );
}

export function faultsOf(error: HubError): Fault[] {
  if (error instanceof BodyError) return error.faults;
  const inSpec = (error.diagnostics ?? []).filter(({ severity }) => severity === "error");
  if (inSpec.length > 0)
    return inSpec.map(({ code, message, hint }) => fault(code, ["body", "spec"], `${message} ${hint}`));
  if (error.variables?.length)
    return error.variables.map((name) => fault("value_error", ["body", "variables", name], error.message));
  return [fault("value_error", [], error.message)];
}
