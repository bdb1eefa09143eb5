import { cpSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CONFIG_FILES } from "../../compiler/project/config.js";
import { diskFiles } from "../../compiler/project/files.js";
import { DEFAULT_FOLDERS } from "../../compiler/project/sources.js";
import { inPackage } from "../../hub/package-path.js";

/** A `tools` folder alone is as likely to hold scripts. */
export const isProject = (folder: string): boolean =>
  [...CONFIG_FILES, ...DEFAULT_FOLDERS.filter((name) => name !== "tools")].some(diskFiles(folder).kindOf);

/** A copy of the example project to play with, in a new temporary folder. */
export function copyExamples(): string {
  const folder = mkdtempSync(join(tmpdir(), "promptpack-examples-"));
  cpSync(inPackage("fixtures/support"), folder, { recursive: true });
  writeFileSync(
    join(folder, "promptpack.config.json"),
    JSON.stringify({ id: "examples", env: "prod", vars: { refund_days: 30 } }),
  );
  return folder;
}
