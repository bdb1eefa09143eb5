import { existsSync, readdirSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { project } from "./project.js";

const HELLO = { "prompts/hello.md": "Hello {{name}}." };
const BROKEN = { "prompts/hello.md": "Hello {{> missing}}." };
const WARNED = { "prompts/hello.md": "---\nallowed_tools: [search]\n---\nHi" };
const TWO_PACKS = {
  "promptpack.config.json": '[{"id":"a","include":["a"]},{"id":"b","include":["b"],"out":"b.json"}]',
  "a/one.md": "One",
  "b/two.md": "Two",
};

describe("compile", () => {
  test("writes the default output, and leaves an equal one alone", () => {
    const { run, read } = project(HELLO);
    expect(run("compile")).toEqual({
      status: 0,
      stdout: "Wrote dist/demo.pack.json (1 prompt, 0 tools)\n",
      stderr: "",
    });
    expect(JSON.parse(run("compile --json").stdout)).toMatchObject({
      ok: true,
      packs: [{ id: "demo", file: "dist/demo.pack.json", changed: false, prompts: ["hello"] }],
      diagnostics: [],
    });
    expect(run("compile -o -").stdout).toBe(read("dist/demo.pack.json"));
  });

  test("a failed build prints its frame and keeps the last pack", () => {
    const { run, read, write } = project(HELLO);
    run("compile");
    const good = read("dist/demo.pack.json");
    write("prompts/hello.md", BROKEN["prompts/hello.md"]);
    expect(run("compile")).toEqual({ status: 1, stdout: "", stderr: expect.stringContaining("prompts/hello.md:1:11") });
    expect(JSON.parse(run("compile --json").stdout)).toMatchObject({ ok: false, packs: [] });
    expect(read("dist/demo.pack.json")).toBe(good);
  });

  test("takes build values, an id and a time", () => {
    const { run } = project({ "prompts/p.md": "{{q}} {{#if vip}}yes{{else}}no{{/if}} {{zip}}" });
    const flags = "--var q=a=b --var vip=false --var zip=007 --id x --timestamp 86400";
    expect(JSON.parse(run(`compile -o - ${flags}`).stdout)).toMatchObject({
      id: "x",
      prompts: { p: { system_template: "a=b no 007" } },
      compilation: { created_at: "1970-01-02T00:00:00Z" },
    });
  });

  test("builds each pack of a config, and --out then needs --id", () => {
    const { run, cwd } = project(TWO_PACKS);
    expect(run("compile").stdout).toMatch(/dist\/a.pack.json.*\n.*b.json/);
    expect(run("compile -o x.json")).toMatchObject({ status: 2, stderr: expect.stringContaining('--id: "a", "b"') });
    expect(existsSync(join(cwd, "x.json"))).toBe(false);
    expect(JSON.parse(run("compile -o - --id b").stdout).id).toBe("b");
    expect(run("render two").stdout).toBe("Two");
  });

  test("never overwrites a file that is no pack", () => {
    const files = {
      ...HELLO,
      "promptpack.config.json": "{}",
      "package.json": '{"name":"x"}',
      "other/p.json": '{"kind":"PromptConfig","spec":{"system_template":"x","template_engine":{}}}',
    };
    const { run, read, cwd } = project(files);
    symlinkSync("prompts/hello.md", join(cwd, "link.pack.json"));
    for (const path of [...Object.keys(files), "link.pack.json"]) expect(run(`compile -o ${path}`).status).toBe(2);
    for (const [path, text] of Object.entries(files)) expect(read(path)).toBe(text);
  });

  test("replaces an empty file and a truncated pack, and writes into a pipe", () => {
    const { run, read, write, exec, cwd } = project({ ...HELLO, "out.json": "" });
    expect(run("compile -o out.json").status).toBe(0);
    const pack = read("out.json");
    write("out.json", pack.slice(0, 150));
    run("compile -o out.json");
    expect(read("out.json")).toBe(pack);
    const script = 'mkfifo pipe; cat pipe > got & "$0" "$1" compile -o pipe; wait';
    exec("sh", ["-c", script, process.execPath, join(process.cwd(), "dist/lib/cli.js")]);
    expect([read("got"), statSync(join(cwd, "pipe")).isFIFO()]).toEqual([pack, true]);
  });

  test("says why an output cannot be written", () => {
    const { run } = project(HELLO);
    expect(run("compile -o prompts")).toMatchObject({
      status: 1,
      stderr: 'error: "prompts" cannot be written: it is a folder.\n',
    });
    expect(run("compile -o prompts/hello.md/x").stderr).toContain("a file stands where its folder should be");
  });

  test("takes packc's spellings, and an Arena config's default output", () => {
    const { run, cwd } = project({
      ...HELLO,
      "arena.yaml": "kind: Arena\nspec:\n  prompt_configs: [{file: prompts/hello.md}]",
    });
    run("compile --config arena.yaml --output a.json --id a");
    run("compile -config arena.yaml -output b.json -id b");
    run("compile -c=arena.yaml -o=c.json");
    run("compile -c arena.yaml");
    expect(readdirSync(cwd).sort()).toEqual(["a.json", "arena.yaml", "b.json", "c.json", "demo.pack.json", "prompts"]);
  });
});

describe("check", () => {
  test("writes nothing, and fails on a warning only with --strict", () => {
    const { run, cwd } = project(WARNED);
    expect(run("check")).toMatchObject({ status: 0, stderr: expect.stringContaining("warning[tool-undefined]") });
    expect(run("check --strict").status).toBe(1);
    expect(readdirSync(cwd)).toEqual(["prompts"]);
  });

  test("prints JSON", () => {
    const { status, stdout, stderr } = project(BROKEN).run("check --format json");
    expect([status, stderr]).toEqual([1, ""]);
    expect(JSON.parse(stdout)).toMatchObject({ ok: false, diagnostics: [{ code: "fragment-missing", line: 1 }] });
  });

  test("prints escaped GitHub annotations, from the top of the checkout", () => {
    const { run, cwd } = project({ "prompts/a,b:c.md": '---\nallowed_tools: ["5%"]\n---\nHi' });
    const { stdout } = run("check --format github", { env: { GITHUB_WORKSPACE: join(cwd, "..") } });
    expect(stdout).toMatch(
      /^::warning file=demo\/prompts\/a%2Cb%3Ac.md,line=2,col=17,endColumn=20,title=tool-undefined::The tool "5%25".*%0A.*\n$/,
    );
  });
});

describe("compile-prompt", () => {
  const files = {
    "promptpack.config.json": '{"id":"project"}',
    "prompts/Refunds.md": "---\nversion: 2.1.0\nallowed_tools: [find]\n---\n{{> tone}}",
    "prompts/broken.md": "{{#if}}",
    "fragments/tone.md": "Be kind.",
    "tools/all.json": '[{"name":"find","description":"Finds."},{"name":"other","description":"Other."}]',
  };

  test("builds one prompt with its fragments and tools", () => {
    const { run, read } = project(files);
    expect(run("compile-prompt -p prompts/Refunds.md --tools tools -o one.json")).toMatchObject({
      status: 0,
      stderr: "",
    });
    const pack = JSON.parse(read("one.json"));
    expect(pack).toMatchObject({
      id: "refunds",
      version: "2.1.0",
      prompts: { Refunds: { system_template: "Be kind." } },
    });
    expect(Object.keys(pack.tools)).toEqual(["find"]);
  });

  test("reports a broken, missing or ambiguous file", () => {
    const { run } = project(files);
    expect(run("compile-prompt -p prompts/broken.md -o x.json").stderr).toContain("prompts/broken.md:1:");
    expect(JSON.parse(run("compile-prompt -p no.md -o x.json --json").stdout).diagnostics[0].code).toBe("file-missing");
    expect(run("compile-prompt -p tools/all.json -o x.json").stderr).toContain("holds no prompt");
  });
});

test("check takes a project that only publishes fragments", () => {
  const { run, write } = project({
    "promptpack.config.json": '{ "hub": { "namespace": "a" } }',
    "fragments/tone.md": "Warm",
  });
  expect(run("check")).toMatchObject({ status: 0, stdout: "No problems in 1 fragment.\n" });
  write("fragments/tone.md", "{{#if a}}");
  expect(run("check")).toMatchObject({ status: 1, stderr: expect.stringContaining("block-unclosed") });
});
