import { posix } from "node:path";
import type { Fragment, FragmentRef } from "../../format/index.js";
import { PromptPackError } from "../../runtime/error.js";
import { own, print, type Values } from "../../runtime/values.js";
import { normalPath } from "../../support/files.js";
import { quote } from "../../support/wording.js";
import { fillSelectors, selectorsIn } from "../../template/name-pattern.js";
import { fragmentMissing } from "../diagnostics/catalogue/fragments.js";
import { CompileError, toDiagnostics } from "../diagnostics/diagnostic.js";
import type { Repository } from "./repository.js";

export type FragmentRepository = Pick<Repository, "loadFragment" | "listFragments">;

function withValues(pattern: string, vars: Values): string {
  return fillSelectors(pattern, (name) => {
    const text = print(own(vars, name));
    // Values often come from a request, and must not choose a file in another folder.
    if (!/[/\\]|^\.*$/.test(text)) return text;
    const message = `The fragment ${quote(pattern)} needs ${quote(name)} to be a name, not a path or nothing.`;
    throw new PromptPackError("variable-invalid", message, { variables: [name] });
  });
}

/** Reads fragments as they are written, for a program that puts prompts together itself. Each is read once. */
export class FragmentResolver {
  private readonly cache = new Map<string, Fragment>();

  constructor(private readonly repository: FragmentRepository) {}

  /** Each fragment's content, by its name with `vars` filled in. An optional one that is missing is left out. */
  assembleFragments(fragments: FragmentRef[], vars: Values = {}, configFilePath?: string): Record<string, string> {
    const entries = fragments.flatMap(({ name: pattern, path: pathPattern = "", required = true }) => {
      const selectors = [pattern, pathPattern].flatMap(selectorsIn);
      const variables = [...new Set(selectors)].filter((selector) => own(vars, selector) == null);
      if (variables.length > 0) {
        if (!required) return [];
        const message = `The fragment ${quote(pattern)} needs a value for ${variables.map(quote).join(" and ")}.`;
        throw new PromptPackError("variable-missing", message, { variables });
      }
      const [name, path] = [withValues(pattern, vars), withValues(pathPattern, vars)];
      const fragment = required ? this.loadFragment(name, path, configFilePath) : this.find(name, path, configFilePath);
      return fragment ? [[name, fragment.content] as const] : [];
    });
    return Object.fromEntries(entries);
  }

  /** By name, or at `relativePath` from the prompt's file. Throws if there is none. */
  loadFragment(name: string, relativePath?: string, configFilePath?: string): Fragment {
    const fragment = this.find(name, relativePath, configFilePath);
    if (fragment) return { ...fragment };
    const names = (!relativePath && this.repository.listFragments?.()) || [];
    throw new CompileError(toDiagnostics([fragmentMissing(undefined, { name: relativePath || name, names })]));
  }

  private find(name: string, relativePath: string | undefined, configFilePath = "."): Fragment | undefined {
    const folder = posix.dirname(normalPath(configFilePath));
    const key = JSON.stringify(relativePath ? [normalPath(folder, relativePath)] : [folder, name]);
    const fragment = this.cache.get(key) ?? this.repository.loadFragment(name, relativePath || undefined, folder);
    if (fragment) this.cache.set(key, fragment);
    return fragment;
  }
}
