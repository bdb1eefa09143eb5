import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { compile, FileRepository, watch } from "../../src/compiler/index.js";
import { buildBundle } from "../../src/compiler/publish/bundle.js";
import { bundle } from "../../src/compiler/publish/publications.js";
import { buildOnce } from "../../src/compiler/service.js";
import { open, tempProject, writeFiles } from "../support/project.js";

async function built(files, config, options = {}) {
  const { pack, diagnostics } = await compile({ cwd: tempProject(files), config, ...options });
  return {
    pack,
    diagnostics,
    codes: diagnostics.map(({ code }) => code),
    names: pack && open(pack).listTaskTypes().sort(),
    text: (name, vars) => open(pack).loadWithVars(name, vars).systemPrompt,
  };
}

describe("patterns in include", () => {
  const files = {
    "agents/a.md": "A",
    "agents/b.txt": "B",
    "agents/README.md": "About",
    "agents/deep/c.md": "C",
    "agents/.drafts/d.md": "D",
    "apps/web/main.ts": "",
    "apps/web/.github/prompts/e.md": "E",
    "pages/[id]/f.md": "F",
  };
  test.each([
    [["agents/*.md"], ["a"]],
    [["./agents/**/*.md"], ["a", "c"]],
    [["agents\\*.{md,txt}"], ["a", "b"]],
    [["agents", "!**/deep/**", "!agents/b.txt"], ["a"]],
    [
      ["agents/*.md", "agents"],
      ["a", "b", "c"],
    ],
    [["**/.github/prompts/*.md"], ["e"]],
    [["pages/[id]"], ["f"]],
  ])("%j", async (include, names) => expect(await built(files, { include })).toMatchObject({ names, codes: [] }));

  test("a hidden folder is found where nothing else lies", async () => {
    const hidden = { "apps/api/.github/prompts/a.md": "A", "apps/api/.cache/.github/prompts/b.md": "B" };
    expect((await built(hidden, { include: ["**/.github/prompts/*.md"] })).names).toEqual(["a"]);
  });

  test("one that fits nothing is an error", async () =>
    expect((await built(files, { include: ["agents", "agnts/*.md"] })).codes).toEqual(["file-missing"]));

  test("exclusions alone apply to the usual folders", async () =>
    expect((await built({ "prompts/a.md": "A", "prompts/b.md": "B" }, { include: ["!**/b.md"] })).names).toEqual([
      "a",
    ]));

  test("a file that comes to fit is noticed", async () => {
    const cwd = tempProject({ "agents/a.md": "A" });
    let names = [];
    const onBuild = ({ pack }) => {
      names = pack && Object.keys(pack.prompts);
    };
    const watcher = await watch({ cwd, config: { include: ["agents/**/*.md"] }, write: false, onBuild });
    onTestFinished(() => watcher.close());
    writeFiles(cwd, { "agents/new/b.md": "B" });
    await vi.waitFor(() => expect(names).toEqual(["a", "b"]), 10_000);
    rmSync(join(cwd, "agents/a.md"));
    await vi.waitFor(() => expect(names).toEqual(["b"]), 10_000);
  });
});

describe("packages in include", () => {
  const files = {
    "node_modules/@acme/brand/fragments/tone.md": "Be warm.",
    "node_modules/@acme/brand/fragments/legal.md": "No advice.",
    "node_modules/@acme/brand/docs/guide.md": "How to use it.",
    "node_modules/prompts/guide.md": "An unrelated package.",
    "apps/web/prompts/a.md": "{{> tone}}",
  };
  const inApp = (include) => compile({ cwd: join(tempProject(files), "apps/web"), config: { include }, strict: true });

  test.each([
    "@acme/brand/fragments",
    "@acme/brand",
    "@acme/brand/fragments/*.md",
    "../../node_modules/@acme/brand/fragments",
  ])("%s, whose unused fragments draw no warning", async (library) => {
    const { pack, diagnostics } = await inApp(["prompts", library]);
    expect(diagnostics).toEqual([]);
    expect(Object.values(pack.prompts).map((prompt) => prompt.system_template)).toEqual(["Be warm."]);
  });

  test("one that is not installed", async () =>
    expect((await inApp(["@acme/other"])).diagnostics).toMatchObject([{ hint: expect.stringContaining("Install") }]));

  test("the package called prompts does not stand in for the folder", async () =>
    expect((await built(files, { include: ["prompts"] })).codes).toEqual(["file-missing"]));
});

describe("files that no format reads", () => {
  test.each(["markdown", "mdc", "njk", "tmpl", "baml"])(
    "a .%s file draws a warning until its format is named",
    async (type) => {
      const files = { "prompts/a.md": "A", [`prompts/b.${type}`]: "B {{x}}" };
      expect(await built(files)).toMatchObject({
        names: ["a"],
        diagnostics: [{ code: "file-skipped", file: `prompts/b.${type}` }],
      });
      expect((await built(files, { formats: { [`*.${type}`]: "text" } })).text("b")).toBe("B {{x}}");
      expect((await built(files, { include: ["prompts", `!**/*.${type}`] })).codes).toEqual([]);
    },
  );

  test("media, programs, tables and files that a prompt names draw none", async () => {
    const others = Object.fromEntries(
      ["x.png", "x.py", "x.csv", "a.md~", "LICENSE"].map((name) => [`prompts/${name}`, ""]),
    );
    const prompt = "---\nfragments: [{ name: q, path: q.graphql }]\n---\n{{q}}";
    expect((await built({ ...others, "prompts/a.md": prompt, "prompts/q.graphql": "query" })).codes).toEqual([]);
  });
});

describe("files of one name", () => {
  const files = {
    "prompts/sum/system.md": "Sum up.",
    "prompts/sum/review.md": "Review the summary.",
    "prompts/sum/system.small.md": "---\nname: system\nvariant: small\n---\nSum.",
    "prompts/tr/system.md": "Translate.",
    "prompts/review.md": "Review.",
  };
  test("are named after their folders", async () => {
    const { pack, names, codes } = await built(files);
    expect({ names, codes }).toEqual({ names: ["review", "sum", "sum/review", "tr"], codes: [] });
    expect(open(pack).loadWithVars("sum", {}, "small").systemPrompt).toBe("Sum.");
  });

  test("can be saved under that name", () => {
    const repository = new FileRepository(tempProject(files));
    const config = repository.loadPrompt("tr");
    repository.savePrompt({ ...config, spec: { ...config.spec, system_template: "Translate well." } });
    expect(repository.loadPrompt("tr").spec.system_template).toBe("Translate well.");
  });

  test("one alone keeps its name", async () =>
    expect((await built({ "prompts/sum/system.md": "Sum up." })).names).toEqual(["system"]));

  test("names that the files give themselves still clash", async () => {
    const named = "---\nname: system\n---\nHi";
    expect((await built({ "prompts/a/system.md": named, "prompts/b/system.md": named })).codes).toEqual([
      "prompt-duplicate",
    ]);
  });
});

describe("naming a format", () => {
  const files = {
    "prompts/plain/a.mdc": "A {{x}}",
    "prompts/plain/b.md": "B {{x}} {{> code}}",
    "fragments/code.md": "\\{{ y }}\n#ECP-IF-ENV prod\n",
    "tools/t.yaml": "name: t\ndescription: A tool.",
  };
  const formats = { "prompts/plain": "text", "prompts/plain/b.md": "promptpack", "fragments/**": "text" };

  test("the last pattern that fits counts", async () => {
    const { text } = await built(files, { formats });
    expect([text("a"), text("b", { x: 1 })]).toEqual(["A {{x}}", "B 1 \\{{ y }}\n#ECP-IF-ENV prod"]);
  });

  test("from goes before formats, and leaves tools as they are", async () => {
    const { text, pack } = await built(files, { formats }, { from: "text" });
    expect([text("b"), Object.keys(pack.tools)]).toEqual(["B {{x}} {{> code}}", ["t"]]);
  });

  test("an unknown name is an error", async () => {
    expect((await built({ "prompts/a.md": "A" }, { formats: { prompts: "txt" } })).diagnostics).toMatchObject([
      { hint: 'Did you mean "text"?' },
    ]);
    expect((await built(files, { formats }, { from: "txt" })).codes).toContain("option-invalid");
  });

  test("what is published compiles in the format that it had in the project", async () => {
    const { builds } = await buildOnce({ cwd: tempProject(files), config: { formats } });
    const { input } = bundle(builds[0].sources, "acme/app").find(({ input }) => input.name === "a");
    expect(open(buildBundle(input).pack).load("a").systemPrompt).toBe("A {{x}}");
    const damaged = { ...input.files, "promptpack.formats.json": '{"formats": {"prompts/plain/a.mdc": "other"}}' };
    expect(buildBundle({ ...input, files: damaged }).pack).toBeUndefined();
  });
});
