import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Packs what was last built, and keeps the folder in which the apps are installed. */
export default function setup({ provide }) {
  const scratch = mkdtempSync(join(tmpdir(), "promptpack-examples-"));
  const copy = join(scratch, "package");
  // Without its scripts, since some versions of npm run `prepare` even under --ignore-scripts.
  const { scripts: _scripts, ...manifest } = JSON.parse(readFileSync("package.json", "utf8"));
  for (const path of manifest.files) cpSync(path, join(copy, path), { recursive: true });
  writeFileSync(join(copy, "package.json"), JSON.stringify(manifest));
  const name = execFileSync("npm", ["pack", "--silent", "--pack-destination", scratch], {
    cwd: copy,
    encoding: "utf8",
  });
  provide("scratch", scratch);
  provide("tarball", join(scratch, name.trim()));
  return () => rmSync(scratch, { recursive: true });
}
