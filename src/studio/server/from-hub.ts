import type { SourceFiles } from "../../client/api.js";
import { type Bundle, dialects, testsInBundle } from "../../compiler/service.js";
import type { TestCase } from "../../evaluate/tests/types.js";
import { invalid } from "../../hub/errors.js";
import { OBJECT, TEXT } from "../../hub/shape.js";
import { LINE } from "../../hub/store/input.js";
import { Registry } from "../../runtime/registry.js";
import { isRecord, type Values } from "../../runtime/values.js";

/* The page talks to the hub, and passes on what the hub holds or has compiled. */

export function bundleOf({ name, files: given }: Values): Bundle {
  const files = Object.entries(OBJECT.check(given, "files")).map(([path, content]): [string, SourceFiles[string]] => [
    path,
    isRecord(content) ? { base64: TEXT.check(content.base64, path) } : TEXT.check(content, path),
  ]);
  return { kind: "prompt", name: LINE.check(name, "name"), files: Object.fromEntries(files) };
}

/** The pack of a hub's prompt or fragment, which holds nothing else. */
export function hubPrompt(given: unknown): Pick<TestCase, "registry" | "taskType"> {
  const registry = new Registry(OBJECT.check(given, "pack"), { dialects });
  const [taskType, ...others] = Object.keys(registry.pack.prompts);
  if (taskType === undefined || others.length > 0) throw invalid("This version is a whole pack, and not one prompt.");
  return { registry, taskType };
}

/** A draft names no function that runs here, because anyone who may write to the hub can edit it. */
export function draftCases(draft: Values): TestCase[] {
  const prompt = hubPrompt(draft.pack);
  return testsInBundle(bundleOf(draft), prompt.registry.pack).cases.map((one) => ({ ...prompt, ...one }));
}
