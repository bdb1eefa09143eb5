import { cpSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inPackage } from "../../hub/package-path.js";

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
