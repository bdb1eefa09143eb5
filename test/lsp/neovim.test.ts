import { execFile, spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { tempProject } from "../support/project.js";
import { SHOP } from "./shop.js";

const root = join(import.meta.dirname, "../..");

test("Neovim, set up as the docs say, gets diagnostics, fixes, completion, hover, definitions and renames", async (context) => {
  const isMissing = spawnSync("nvim", ["--version"]).error !== undefined;
  context.skip(isMissing && !process.env.CI, "Neovim is not on PATH.");
  const { "promptpack.config.json": config, ...sources } = SHOP;
  const cwd = tempProject({
    ...sources,
    // What a config prints must not get into the protocol.
    "promptpack.config.mjs": `console.log("Loading"); export default ${config};`,
    "package.json": "{}",
    "init.lua": /```lua\n(.*?)```/s.exec(readFileSync(join(root, "docs/editors.md"), "utf8"))[1],
  });
  mkdirSync(join(cwd, "node_modules/.bin"), { recursive: true });
  symlinkSync(join(root, "dist/lib/cli.js"), join(cwd, "node_modules/.bin/promptpack"));

  const home = join(cwd, ".home");
  const env = { ...process.env, XDG_CACHE_HOME: home, XDG_STATE_HOME: home, XDG_DATA_HOME: home };
  const args = ["--headless", "--clean", "-n", "-c", `luafile ${join(import.meta.dirname, "neovim.lua")}`];
  await promisify(execFile)("nvim", args, { cwd, env, timeout: 55_000 });

  const read = (file) => readFileSync(join(cwd, file), "utf8");
  expect(JSON.parse(read("result.json"))).toEqual({
    fault: ["variable-undeclared", "compny"],
    completions: ["total"],
    hover: expect.stringContaining("The name that customers know."),
    definition: expect.stringMatching(/fragments\/tone\.md$/),
  });
  const typed = { ...sources, "prompts/triage.md": `${SHOP["prompts/triage.md"]}😀 {{company}}\n` };
  for (const [file, text] of Object.entries(typed)) expect(read(file)).toBe(text.replaceAll("company", "firm"));
});
