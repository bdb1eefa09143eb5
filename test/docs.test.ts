import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { transformSync } from "esbuild";
import { expect, test } from "vitest";
import { tempProject, writeFiles } from "./support/project.js";

/*
 * Each page runs from top to bottom in a folder of its own. What follows a code fence's language says what to do:
 *   file=PATH      write the block to that file
 *   run            run it as a module; each `// → text` comment is a line that it must print
 *   in=repository  first add the example project and its built pack to the folder
 * In a `console` block, each `$ command` must print the lines below it, where `…` stands for any text.
 */
const root = join(import.meta.dirname, "..");
const pages = [
  "README.md",
  ...readdirSync(join(root, "docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
];
const blocksOf = (page) =>
  Array.from(
    readFileSync(join(root, page), "utf8").matchAll(/^(`{3,})(\w+)([^\n]*)\n(.*?)^\1$/gms),
    ([, , language, info, code]) => ({
      language,
      code,
      options: Object.fromEntries(info.split(" ").map((word) => [...word.split("="), true].slice(0, 2))),
    }),
  );

/** As if promptpack were installed, beside the packages that the examples import. */
function install(folder) {
  mkdirSync(join(folder, "node_modules/.bin"), { recursive: true });
  symlinkSync(root, join(folder, "node_modules/promptpack"));
  symlinkSync(join(root, "dist/lib/cli.js"), join(folder, "node_modules/.bin/promptpack"));
  symlinkSync(join(root, "node_modules"), join(folder, "../node_modules"));
}

function shell(command, cwd) {
  const PATH = [join(cwd, "node_modules/.bin"), join(root, "node_modules/.bin"), process.env.PATH].join(":");
  return new Promise((resolve) => {
    execFile(
      "bash",
      ["-c", `exec 2>&1; ${command}`],
      { cwd, env: { ...process.env, PATH, NO_COLOR: "1" } },
      (error, output) => resolve({ failed: Boolean(error), output: output.trim() }),
    );
  });
}

const patternOf = (text) =>
  new RegExp(
    `^${text
      .trim()
      .replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")
      .replace(/\n?…\n?/g, ".*")}$`,
    "s",
  );

async function runBlock({ language, code, options }, folder) {
  if (options.in === "repository" && !existsSync(join(folder, "fixtures"))) {
    for (const path of ["fixtures", "promptpack.config.ts"])
      cpSync(join(root, path), join(folder, path), { recursive: true });
    expect(await shell("promptpack compile", folder)).toMatchObject({ failed: false });
  }
  if (options.file) writeFiles(folder, { [options.file]: code });
  if (options.run) {
    writeFiles(folder, { "example.mjs": transformSync(code, { loader: "ts" }).code });
    const expected = Array.from(code.matchAll(/\/\/ → (.*)/g), ([, line]) => line).join("\n");
    expect(await shell("node example.mjs", folder)).toEqual({
      failed: false,
      output: expect.stringMatching(patternOf(expected)),
    });
  }
  for (const [, command, expected] of language === "console" ? code.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm) : []) {
    expect((await shell(command.replace(/^npx /, ""), folder)).output, command).toMatch(patternOf(expected));
  }
}

const isRunnable = ({ language, options }) => language === "console" || options.run;

test.each(pages.filter((page) => blocksOf(page).some(isRunnable)))(
  "the examples in %s work",
  async (page) => {
    const folder = tempProject({ "package.json": '{ "type": "module" }' }, "my-app");
    install(folder);
    for (const block of blocksOf(page)) await runBlock(block, folder);
  },
  90_000,
);

const proseOf = (page) => readFileSync(join(root, page), "utf8").replace(/^(`{3,}).*?^\1$/gms, "");

/** As GitHub makes them from the headings. */
const anchorsOf = (page) =>
  Array.from(proseOf(page).matchAll(/^#+ (.*)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test.each([...pages, "CONTRIBUTING.md"])("the links in %s lead somewhere", (page) => {
  const links = Array.from(proseOf(page).matchAll(/\]\((?!https?:)([^)]+)/g), ([, link]) => link);
  const broken = links.filter((link) => {
    const [path, anchor] = link.split("#");
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(join(root, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken).toEqual([]);
});

test("the README lists every page", () => {
  const readme = readFileSync(join(root, "README.md"), "utf8");
  expect(pages.slice(1).filter((page) => !readme.includes(`(${page})`))).toEqual([]);
});
