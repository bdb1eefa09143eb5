import { expect, test } from "vitest";
import { BIN, project } from "./project.js";
import { committed } from "./repository.js";

const config = (version) => `import { name } from "shared";\nexport default { name, version: "${version}" };`;

function repository() {
  const demo = committed({
    "node_modules/shared/index.js": 'exports.name = "Shared";',
    "app/promptpack.config.ts": config("1.0.0"),
    "app/prompts/p.md": "Hello\n",
  });
  const inApp = (args) =>
    demo.exec("sh", ["-c", 'cd app && exec "$@"', "sh", process.execPath, BIN, ...args.split(" ")]);
  return { ...demo, inApp };
}

test("diff builds a commit from a subfolder, and leaves the repository alone", () => {
  const { write, git, inApp, run } = repository();
  expect(JSON.parse(inApp("diff git:HEAD --json").stdout)).toEqual({ bump: "none", changes: [] });
  write("app/prompts/p.md", "Hello {{who}}\n");
  git("add", ".");
  const status = git("status", "--porcelain");
  expect(inApp("diff git:HEAD --check")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("-Hello\n+Hello {{who}}\n"),
    stderr: expect.stringContaining("2.0.0 or higher"),
  });
  expect(git("status", "--porcelain")).toBe(status);
  write("app/promptpack.config.ts", config("2.0.0"));
  expect(run("diff git:HEAD --check -c app/promptpack.config.ts")).toMatchObject({ status: 0, stderr: "" });
}, 30_000);

test("diff explains a side that it cannot use", () => {
  const { inApp, run } = repository();
  for (const ref of ["nope", "--all", ""])
    expect(inApp(`diff git:${ref}`)).toMatchObject({ status: 1, stderr: expect.stringContaining("git has no commit") });
  expect(run("diff git:HEAD").stderr).toContain("no prompts");
  expect(run("diff main").stderr).toContain("git:main");
  expect(run("diff a b c").status).toBe(2);
}, 30_000);

test("against a commit from before the project, everything is added", () => {
  const { run, write } = repository();
  write("new/promptpack.config.json", "{}");
  write("new/prompts/p.md", "Hello\n");
  write("prompts/q.md", "Hello\n");
  for (const flags of ["", " -c new"]) {
    const { status, stdout } = run(`diff git:HEAD --check --json${flags}`);
    expect([status, JSON.parse(stdout).bump]).toEqual([0, "minor"]);
  }
});

test("a prompt's text stays text in Markdown", () => {
  const { run, write } = project({ "prompts/p.md": "Hi\n" });
  run("compile -o old.pack.json");
  write("prompts/p.md", "---\ndescription: <b> @team\n---\n```\n");
  const { stdout } = run("diff old.pack.json --format markdown");
  expect(stdout).toContain("````diff\n--- old/p");
  expect(stdout).toContain("\\<b\\> @<!-- -->team");
}, 30_000);
