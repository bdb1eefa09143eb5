import { posix, resolve } from "node:path";
import { messageOf } from "../../runtime/error.js";
import { diskFiles, normalPath } from "../../support/files.js";
import { quote, suggest } from "../../support/wording.js";
import { fieldInvalid } from "../diagnostics/catalogue/manifests.js";
import type { Report } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import { importModule } from "../project/config-module.js";

/** Loads the functions that tests and the config name, as in `./checks.ts#isPolite`. Each module runs once. */
export class UserFunctions {
  private readonly modules = new Map<string, Promise<object>>();

  /** `onInput` hears the absolute path of each file that a module is made of. */
  constructor(
    private readonly root: string,
    private readonly onInput: (path: string) => void,
    private readonly report: Report,
  ) {}

  /** `from` is the file that names it. Gives undefined once a fault is reported. */
  async load<Fn>(reference: string, from: string, place: Place): Promise<Fn | undefined> {
    const refuse = (problem: string, advice: string): undefined =>
      void this.report(fieldInvalid(place, { field: `The function ${quote(reference)}`, problem, advice }));
    const [, named = reference, exportPath = "default"] = /^(.*)#([^#]+)$/.exec(reference) ?? [];
    const spelled = normalPath(posix.dirname(from), named);
    // As in an import, a TypeScript file may be named by what it compiles to.
    const candidates = [spelled, spelled.replace(/js(x?)$/, "ts$1")];
    for (const candidate of candidates) this.onInput(resolve(this.root, candidate));
    const file = candidates.find((candidate) => diskFiles(this.root).kindOf(candidate) === "file");
    if (file === undefined)
      return refuse(`is in no file: ${quote(spelled)} does not exist`, "The path starts at the file that names it.");

    const loading = this.modules.get(file) ?? importModule(resolve(this.root, file), this.onInput);
    this.modules.set(file, loading);
    let exports: object;
    try {
      exports = await loading;
    } catch (error) {
      const reason = messageOf(error).replace(/data:text\/javascript[^\s'"]*/g, file);
      return refuse(`cannot be loaded: ${reason.replace(/\s+/g, " ").replace(/\.$/, "")}`, `Mend ${quote(file)}.`);
    }
    let found: unknown = exports;
    for (const key of exportPath.split("/")) found = await Reflect.get(Object(found), decodeURIComponent(key));
    if (typeof found === "function") return found as Fn;
    return refuse("is not one that its module exports", suggest(exportPath, Object.keys(exports)));
  }
}
