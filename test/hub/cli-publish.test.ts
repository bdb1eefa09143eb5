import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { openHub } from "../../src/hub/hub.js";
import { configOf, failure, folderHub, HUBS, projectOn } from "./cli-hubs.js";

const CONFIG = configOf({ namespace: "acme" });
const outcomes = ({ published }) =>
  published.map(({ created, name, version }) => `${created ? "+" : "="}${name}@${version}`);
const fragment = (name, version, content) =>
  `kind: Fragment\nmetadata: { name: ${name} }\nspec: { version: ${version}, content: "${content}" }\n`;

async function inspecting(hub, look) {
  const store = await openHub({ data: hub.flags[1] });
  await look(store).finally(() => store.close());
}

test.each(HUBS)("publishes in order, skips what is unchanged, and pulls, with %s", async (_name, start) => {
  const { json, ok, call, write, read, run } = projectOn(await start(), {
    ...CONFIG,
    "prompts/greet.md": "Hi {{who}}. {{> a}}\n#ECP-IF-ENV prod\nLive.\n#ECP-NOT-ENV\n",
    "prompts/plain.md": "Plain.",
    "fragments/a.md": "A {{> deep/z}}",
    "fragments/deep/z.md": "Z",
  });
  const first = json("publish --alias prod --author ci --changelog First");
  expect(outcomes(first)).toEqual(["+deep.z@1.0.0", "+a@1.0.0", "+greet@1.0.0", "+plain@1.0.0"]);
  expect(first.published[2]).toMatchObject({ aliases: ["prod"], author: "ci", changelog: "First" });
  write("fragments/deep/z.md", "Y");
  expect(outcomes(json("publish --bump minor"))).toEqual(["+deep.z@1.1.0", "+a@1.1.0", "+greet@1.1.0", "=plain@1.0.0"]);

  expect(ok("pull acme/greet:prod --env prod")).toBe("Wrote dist/greet.pack.json (1 prompt, 0 tools)\n");
  expect(run("render greet --pack dist/greet.pack.json --var who=you").stdout.trim()).toBe("Hi you. A Z\nLive.");
  write("prompts/plain.md", "Plain, for {{who}}.");
  expect(call("publish prompts/plain.md --bump patch")).toMatchObject(failure("acme/plain was not published."));

  expect(outcomes(json("publish --pack --env prod"))).toEqual(["+demo@1.0.0"]);
  run("compile --env prod -o built.pack.json");
  expect(JSON.parse(ok("pull acme/demo -o -"))).toEqual(JSON.parse(read("built.pack.json")));
});

test("the example project is published whole, with its tools", async () => {
  const hub = await folderHub();
  const { json, run } = projectOn(hub);
  const config = resolve("promptpack.config.ts");
  const { published } = json(`publish -c ${config} --namespace acme`);
  const built = JSON.parse(run(`compile -c ${config} --env prod -o - --types types.d.ts`).stdout);
  expect(
    published
      .filter(({ kind }) => kind === "prompt")
      .map(({ name }) => name)
      .sort(),
  ).toEqual(Object.keys(built.prompts));
  await inspecting(hub, async (store) => {
    for (const [name, prompt] of Object.entries(built.prompts)) {
      const { pack } = await store.pull(`acme/${name}`, { env: "prod" });
      expect(pack.prompts[name].tools).toEqual(prompt.tools);
      for (const tool of prompt.tools ?? []) expect(pack.tools[tool]).toEqual(built.tools[tool]);
    }
  });
  expect(json(`publish -c ${config} --namespace acme`).published.filter(({ created }) => created)).toEqual([]);
});

test("a prompt takes its own files along, and nothing else", async () => {
  const hub = await folderHub();
  const own = `# Looks at a picture.
kind: PromptConfig
spec:
  task_type: look
  allowed_tools: [find]
  fragments: [{ name: part, path: "../../parts/{{size}}.md" }]
  variables: [{ name: size, default: big }]
  messages:
    - { role: system, content: "{{part}}" }
    - role: user
      content: [{ type: image, media: { file_path: dot.png, mime_type: image/png } }]
`;
  const tool = "kind: Tool\nmetadata: { name: find }\nspec: { description: Finds., http: { token: SECRET } }\n";
  const { json, ok } = projectOn(hub, {
    "app/promptpack.config.json": CONFIG["promptpack.config.json"],
    "app/prompts/all.yaml": `${tool}---\n${own}---\n${fragment("unrelated", "1.0.0", "SECRET")}`,
    "app/prompts/list.yaml": `- { kind: Tool, spec: { name: other, description: &text Listed., http: SECRET } }
- kind: PromptConfig
  spec: { task_type: listed, version: 1.10, system_template: Listed. }
- { kind: PromptConfig, spec: { task_type: aliased, system_template: *text } }
`,
    "app/prompts/dot.png": Buffer.from([0x89, 0, 255]),
    "app/prompts/hi.md": "Hi.",
    "app/prompts/hi.gpt.md": "---\nname: hi\nvariant: gpt-4o\n---\nHello.",
    "app/fragments/style/tone.md": "warm",
    "parts/big.md": "Big and {{> tone}}",
    "parts/small.md": "Small",
  });
  expect(outcomes(json("publish -c app/promptpack.config.json"))).toEqual(
    expect.arrayContaining(["+listed@1.10.0", "+aliased@1.0.0"]),
  );
  await inspecting(hub, async (store) => {
    const { files } = await store.resolve("acme/look");
    expect(files).toEqual({
      "_/prompts/all.yaml": own,
      "_/prompts/dot.png": { base64: "iQD/" },
      "parts/big.md": "Big and {{> tone}}\n",
      "parts/small.md": "Small\n",
      "tools/find.json": '{\n  "name": "find",\n  "description": "Finds."\n}\n',
    });
    for (const name of ["listed", "aliased"])
      expect(JSON.stringify(await store.resolve(`acme/${name}`))).not.toContain("SECRET");
    expect((await store.resolve("acme/hi")).models).toEqual(["gpt-4o"]);
  });
  expect(ok("hub render acme/look")).toContain("Big and warm");
});

test("a text attachment and a fragment named by path are not taken for prompts", async () => {
  const { ok } = projectOn(await folderHub(), {
    ...CONFIG,
    "prompts/read.yaml": `kind: PromptConfig
spec:
  fragments: [{ name: part, path: ../parts/read.md }]
  messages:
    - { role: system, content: "{{part}}" }
    - role: user
      content: [{ type: document, media: { file_path: ../data/read.txt, mime_type: text/plain } }]
`,
    "parts/read.md": "---\nfragment_type: policy\n---\nRead this.",
    "data/read.txt": "---\n{{#unclosed",
  });
  ok("publish");
  expect(ok("hub render acme/read")).toContain("Read this.");
});

test("publishes an Arena config's inline prompt without the rest of the config", async () => {
  const arena =
    "kind: Arena\nspec:\n  provider_specs: { p: { key: SECRET } }\n  prompt_specs:\n    inline: { system_template: Inline. }\n";
  const { ok } = projectOn(await folderHub(), { "config.arena.yaml": arena });
  ok("publish --namespace acme");
  expect(ok("hub render acme/inline")).toBe("Inline.");
  expect(ok("hub export")).not.toContain("SECRET");
});

test("a fragment's local versions go lowest first, each in its own line", async () => {
  const versions = (old) => `${fragment("tone", "2.0.0", "New")}---\n${fragment("tone", "1.0.0", old)}`;
  const { json, write } = projectOn(await folderHub(), {
    ...CONFIG,
    "fragments/tone.yaml": versions("Old"),
    "prompts/p.md": '{{ import "tone@^1" }} {{> tone}}',
  });
  expect(outcomes(json("publish"))).toEqual(["+tone@1.0.0", "+tone@2.0.0", "+p@1.0.0"]);
  expect(outcomes(json("publish"))).toEqual(["=tone@1.0.0", "=tone@2.0.0", "=p@1.0.0"]);
  write("fragments/tone.yaml", versions("Edited"));
  expect(outcomes(json("publish"))).toEqual(["+tone@1.0.1", "=tone@2.0.0", "+p@1.0.1"]);
});

test("paths bring the fragments that they need, and a fault anywhere in the selection sends nothing", async () => {
  const { json, call } = projectOn(await folderHub(), {
    ...CONFIG,
    "prompts/good.md": "{{> tone}}",
    "prompts/bad.md": 'One\n{{ import "absent@^1" }}',
    "fragments/tone.md": "Warm",
    "fragments/other.md": "Other",
  });
  expect(call("publish")).toMatchObject({ ...failure("prompts/bad.md:2:1"), stdout: "" });
  expect(outcomes(json("publish prompts/good.md"))).toEqual(["+tone@1.0.0", "+good@1.0.0"]);
  expect(call("publish prompts/godo.md")).toMatchObject(failure("file-missing"));
});

test("the hub's diagnostics point into the project's files", async () => {
  const { call } = projectOn(await folderHub(), {
    ...CONFIG,
    "fragments/all.yaml": `${fragment("a", "1.0.0", "A")}---\n${fragment("b", "1.0.0", "{{> absent}}")}`,
  });
  const { status, stdout } = call("publish --json");
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({
    ok: false,
    published: [],
    diagnostics: [{ file: "fragments/all.yaml", line: 7 }],
  });
});

test("refuses two things of one name, and a project without a namespace", async () => {
  const { call, cwd } = projectOn(await folderHub(), { "prompts/tone.md": "Hi", "fragments/tone.md": "Warm" });
  expect(call("publish")).toMatchObject(failure("Pass --namespace", 2));
  expect(call("publish --namespace acme")).toMatchObject({ ...failure("would be acme/tone"), stdout: "" });
  expect(call("pull acme/tone").status).toBe(1);
  expect(existsSync(join(cwd, "dist"))).toBe(false);
});
