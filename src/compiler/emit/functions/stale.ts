import { existsSync } from "node:fs";
import { join, relative } from "node:path";
import { normalPath } from "../../../support/files.js";
import type { WorkspaceBuild } from "../../compile.js";
import { moduleStale } from "../../diagnostics/catalogue/module.js";
import { toDiagnostics } from "../../diagnostics/diagnostic.js";
import type { Diagnostic } from "../../diagnostics/types.js";
import { moduleChanges } from "./folder.js";

/** Unless it `mustExist`, a module that is not there is one that the project does not commit. */
export function staleModules(build: WorkspaceBuild, mustExist: boolean): Diagnostic[] {
  const findings = moduleChanges(build).flatMap(({ folder, write, remove }) => {
    const files = [...write.keys(), ...remove];
    if (files.length === 0 || !(mustExist || existsSync(join(folder, "index.js")))) return [];
    return moduleStale(undefined, { folder: normalPath(relative(".", folder)) || ".", files });
  });
  return toDiagnostics(findings, build.workspace.rootFromCwd);
}
