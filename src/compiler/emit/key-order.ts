import type { Pack, PackPrompt, PackTool, PromptExtension, VariableExtension } from "../../format/index.js";
import { hashedContent } from "../../runtime/integrity.js";
import { extensionOf } from "../../runtime/pack.js";
import { isRecord, own } from "../../runtime/values.js";
import { hashOf } from "./hash.js";

/*
 * Canonical JSON sorts keys, but a model reads a schema or a printed object in the order that it was written, and
 * answers in that order. So a pack records the order as `key_order`, which its hashes cover like any other field.
 */

/** A value whose keys a model reads in order. */
export interface OrderedValue {
  /** From the prompt or the tool that holds it. */
  path: string[];
  value: unknown;
}

/** Whether two keys stand side by side anywhere in a value. */
function hasOrder(value: unknown): boolean {
  if (Array.isArray(value)) return value.some(hasOrder);
  return isRecord(value) && (Object.keys(value).length > 1 || Object.values(value).some(hasOrder));
}

const withOrder = (values: OrderedValue[]): OrderedValue[] => values.filter(({ value }) => hasOrder(value));

const inNameOrder = <T>(record: Record<string, T> = {}) => Object.entries(record).sort(([a], [b]) => (a < b ? -1 : 1));

/** A section prints an object as JSON, be it an item's field or a default. */
function printedInSections(extension: PromptExtension | undefined): OrderedValue[] {
  const fieldsOf = (record: Record<string, unknown> | undefined, path: string[]): OrderedValue[] =>
    inNameOrder(record).map(([field, value]) => ({ path: [...path, field], value }));
  return inNameOrder(extension?.sections).flatMap(([name, { items, template_var_defaults }]) => [
    ...fieldsOf(template_var_defaults, ["sections", name, "template_var_defaults"]),
    ...items.flatMap((item, index) => fieldsOf(item, ["sections", name, "items", String(index)])),
  ]);
}

/** The value of a variable that is fixed at build time is its default. */
export function orderedInPrompt(prompt: PackPrompt, extension: PromptExtension | undefined): OrderedValue[] {
  const values: OrderedValue[] = [{ path: ["output_schema"], value: extension?.output_schema }];
  const addVariable = ({ name, default: fallback, schema }: VariableExtension): void => {
    if (typeof fallback === "object") values.push({ path: ["variables", name, "default"], value: fallback });
    if (schema) values.push({ path: ["variables", name, "schema"], value: schema });
  };
  prompt.variables?.forEach(addVariable);
  extension?.variables?.forEach(addVariable);
  return withOrder(extension?.sections ? [...values, ...printedInSections(extension)] : values);
}

export const orderedInTool = ({ parameters }: PackTool): OrderedValue[] =>
  withOrder([{ path: ["parameters"], value: parameters }]);

/** What `key_order` holds for these values. */
export const keyOrderOf = (ordered: OrderedValue[]): string | undefined =>
  ordered.length === 0 ? undefined : hashOf(JSON.stringify(ordered.map(({ value }) => value)));

/** The order that a pack has as it stands, whatever it records. Other compilers' packs record none. */
export function packKeyOrder({ prompts, tools, metadata }: Pack): string | undefined {
  const extensions = metadata?.["x-promptpack"]?.prompts;
  return keyOrderOf([
    ...inNameOrder(prompts).flatMap(([name, prompt]) => orderedInPrompt(prompt, own(extensions, name))),
    ...inNameOrder(tools).flatMap(([, tool]) => orderedInTool(tool)),
  ]);
}

/** The hash that a pack would have without `key_order`, so that it is equal for packs that do and do not record it. */
export function hashWithoutKeyOrder(pack: Pack): string {
  const content = structuredClone(hashedContent(pack));
  const extension = extensionOf(content);
  for (const holder of extension ? [extension, ...Object.values(extension.prompts ?? {})] : []) delete holder.key_order;
  return hashOf(content);
}
