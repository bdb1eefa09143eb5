import { describe, expect, test } from "vitest";
import { ProjectService, Rename } from "../../src/compiler/service.js";
import { tempProject } from "../support/project.js";
import { openEditor } from "./editor.js";
import { SHOP } from "./shop.js";

const TRIAGE = "prompts/triage.md";
const REPLY = "prompts/reply.yaml";
const TONE = "fragments/tone.md";

async function renamed(files, file, around, newName, options) {
  const editor = await openEditor(files, options);
  return editor.applied(await editor.ask("rename", file, around, { newName }));
}

const replaced = (files, old, name, source = SHOP) =>
  Object.fromEntries(files.map((file) => [file, source[file].replaceAll(old, name)]));

describe("rename", () => {
  test("a variable changes in tests, every environment, its fragments, and the prompts that share those", async () => {
    const files = { ...SHOP, "prompts/other.md": "A company of its own: {{company}}" };
    expect(await renamed(files, TRIAGE, "{{com‸pany", "firm")).toEqual(
      replaced([TRIAGE, REPLY, TONE], "company", "firm"),
    );
  });

  test("a field, and a tool", async () => {
    expect(await renamed(SHOP, TRIAGE, "order.to‸tal", "sum")).toEqual(replaced([TRIAGE], "total", "sum"));
    expect(await renamed(SHOP, TRIAGE, "[look‸up", "find", { capabilities: {} })).toEqual(
      replaced([TRIAGE, "tools/lookup.yaml"], "lookup_order", "find"),
    );
  });

  test("a fragment takes its file along, and the paths that lead to it", async () => {
    const listed = "---\nfragments: [{ name: tone, path: ../fragments/tone.md }]\n---\n{{tone}}";
    const files = { ...SHOP, "prompts/listed.md": listed };
    expect(await renamed(files, REPLY, "> to‸ne", "voice")).toEqual({
      ...replaced([TRIAGE, REPLY, "prompts/listed.md"], "tone", "voice", files),
      [TONE]: null,
      "fragments/voice.md": SHOP[TONE],
    });
    await expect(renamed(SHOP, REPLY, "> to‸ne", "voice", { capabilities: {} })).rejects.toThrow("cannot rename files");
  });

  test("a prompt and its variables change in its variants", async () => {
    const files = {
      "prompts/a.md": "---\nname: greet\n---\n{{who}}",
      "prompts/b.md": "---\nname: greet\nvariant: o3\n---\n{{who}}!",
    };
    const both = Object.keys(files);
    expect(await renamed(files, both[0], "gr‸eet", "hail")).toEqual(replaced(both, "greet", "hail", files));
    expect(await renamed(files, both[1], "w‸ho", "guest")).toEqual(replaced(both, "who", "guest", files));
  });

  test("it reaches every project that shares the file", async () => {
    const files = {
      "a/promptpack.config.json": "{}",
      "a/prompts/p.md": "{{> sign}} {{who}}",
      "a/fragments/sign.md": "{{who}}",
      "b/promptpack.config.json": '{ "include": ["prompts", "../a/fragments"] }',
      "b/prompts/p.md": "{{who}} {{> sign}}",
    };
    const sources = Object.keys(files).filter((file) => file.endsWith(".md"));
    expect(await renamed(files, "b/prompts/p.md", "w‸ho", "me")).toEqual(replaced(sources, "who", "me", files));
  });

  test("the service renames a prompt that only its file names", async () => {
    const cwd = tempProject({ "prompts/greet.md": "Hello." });
    const service = new ProjectService({ cwd });
    const rename = new Rename(service.snapshots(await service.build()), { path: `${cwd}/prompts/greet.md` });
    expect(rename.to("hail")).toMatchObject([{ splices: [], movedTo: `${cwd}/prompts/hail.md` }]);
  });

  const P = "prompts/p.md";
  test.each([
    ["is a built-in helper", { [P]: "{{upper a}}" }, "up‸per", "b"],
    ["cannot name a variable", { [P]: "{{a}}" }, "‸a", "two words"],
    ["cannot name a fragment", { [P]: "{{> f}}", "fragments/f.md": "" }, "‸f", "../f"],
    ["already means something else", { [P]: "{{a}} {{> f}}", "fragments/f.md": "{{b}}" }, "‸a", "b"],
    ["already means something else", { [P]: "{{#each l as |x|}}{{x}} {{y}}{{/each}}" }, "|‸x", "y"],
    ["already means something else", { [P]: "{{a}}" }, "‸a", "history"],
    ["which exists", { [P]: "{{> f}}", "fragments/f.md": "1", "fragments/g.md": "2" }, "‸f", "g"],
    ["defined twice", { [P]: "{{> f}}", "fragments/f.md": "1", "fragments/g.txt": "2" }, "‸f", "g"],
    ["callers' values", { [P]: "{{> f_a}} {{> f_{{k}}}}", "fragments/f_a.md": "1" }, "f‸_a", "f_b"],
    ["config's vars", { [P]: "{{a}}", "promptpack.config.json": '{ "vars": { "a": 1 } }' }, "‸a", "b"],
    ["may hide a use", { [P]: "{{> sign}}", "fragments/sign.md": "1", "prompts/q.yaml": "a: [ sign" }, "s‸ign", "b"],
    [
      "does not edit tables",
      { [P]: "---\ntests: [{ cases: p.csv }]\n---\n{{who}}", "prompts/p.csv": "who\nAl\n" },
      "w‸ho",
      "b",
    ],
    ["the host's", { [P]: "---\nallowed_tools: [x]\n---\nHi" }, "[‸x", "y"],
    [
      "other projects may use",
      {
        [P]: "{{> f}} {{who}}",
        "node_modules/brand/fragments/f.md": "{{who}}",
        "promptpack.config.json": '{ "include": ["prompts", "brand"] }',
      },
      "w‸ho",
      "b",
    ],
    [
      "another file",
      {
        [P]: "---\nvariables: [{ name: u, type: object, schema: { $ref: ../u.json } }]\n---\n{{u.age}}",
        "u.json": '{ "type": "object", "properties": { "age": { "type": "number" } } }',
      },
      "u.a‸ge",
      "years",
    ],
  ])("it is refused: %s", async (reason, files, around, name) => {
    await expect(renamed(files, P, around, name)).rejects.toThrow(reason);
  });
});

describe("quick fixes", () => {
  /** Each fix by its title, as the files that it gives. */
  async function fixes(file, text, around) {
    const editor = await openEditor(SHOP);
    await editor.type(file, text);
    const actions = await editor.ask("codeAction", file, around, { context: { diagnostics: [] } });
    return { editor, found: Object.fromEntries(actions.map(({ title, edit }) => [title, editor.applied(edit)])) };
  }

  test.each([
    [TRIAGE, "{{company}}", "{{com‸pny}}", "company"],
    [TRIAGE, "order.total", "order.to‸tol", "total"],
    [TRIAGE, "upper company", "up‸er company", "upper"],
    [TRIAGE, "default: free", "def‸alt: free", "default"],
    [TRIAGE, "[lookup_order]", "[look‸up_ordr]", "lookup_order"],
    [REPLY, "> tone", "> to‸me", "tone"],
  ])("take the suggested name: %s %s", async (file, right, wrong, name) => {
    const { found } = await fixes(file, SHOP[file].replace(right, wrong.replace("‸", "")), wrong);
    expect(found[`Change to "${name}"`]).toEqual({ [file]: SHOP[file] });
  });

  test("declare a fragment's variable in each prompt that lacks it, with its line ends", async () => {
    const { found } = await fixes(TONE, "{{#each rules}}{{this}}{{/each}}", "ru‸les");
    expect(found[`Declare "rules" in ${REPLY}`]).toEqual({
      [REPLY]: `${SHOP[REPLY]}    - name: rules\r\n      type: array\r\n      required: false\r\n`,
    });
    expect(found[`Declare "rules" in ${TRIAGE}`][TRIAGE]).toContain("  - name: rules\n");
  });

  test.each([
    ["p.md", "---\nvariables: [{ name: a }]\n---\n{{a}} {{z‸ip}}", "{ name: a }, { name: zip, type: string }]"],
    ["p.md", "---\nvariables:\n- { name: a } # Mine\n---\n{{a}} {{z‸ip}}", "# Mine\n- name: zip\n  type: string\n---"],
    ["p.md", "```vue\n{{ z‸ip }}\n```", "---\nvariables:\n  - name: zip\n"],
    [
      "p.json",
      '{"kind": "PromptConfig", "spec": {"system_template": "{{a}} {{z‸ip}}", "variables": [{"name": "a"}]}}',
      '{"name": "a"}, {"name":"zip","type":"string"}]',
    ],
  ])("declare a variable in the list's own style: %s %j", async (name, text, expected) => {
    const file = `prompts/${name}`;
    const { editor, found } = await fixes(file, text.replace("‸", ""), text);
    const mended = found[`Declare "zip" in ${file}`][file];
    expect(mended).toContain(expected);
    await editor.type(file, mended);
    expect(await editor.faults()).toEqual({});
  });

  test("create the fragment", async () => {
    const { found } = await fixes(TONE, "{{> legal/footer}}", "foo‸ter");
    expect(found).toEqual({ "Create fragments/legal/footer.md": { "fragments/legal/footer.md": "" } });
  });

  test.each([
    ["tag", "Use {{ a ‸| b }} here.", "Use {{{{raw}}}}{{ a | b }}{{{{/raw}}}} here."],
    ["tag", "{{a ‸b c}}} here.", "{{{{raw}}}}{{a b c}}}{{{{/raw}}}} here."],
    ["code", "```vue\n<p>{{ git‸hub.sha }}\n```\n", "{{{{raw}}}}```vue\n<p>{{ github.sha }}\n```{{{{/raw}}}}\n"],
  ])("make the %s a raw block", async (what, text, mended) => {
    const { editor, found } = await fixes("prompts/new.md", text.replace("‸", ""), text);
    expect(found[`Make this ${what} a raw block`]).toEqual({ "prompts/new.md": mended });
    await editor.type("prompts/new.md", mended);
    expect(await editor.faults()).toEqual({});
  });
});
