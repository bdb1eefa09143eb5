import { resolve } from "node:path";
import { expect, test } from "vitest";
import { project } from "./project.js";

test("a built pack reads an app's own values, and names each that it cannot", () => {
  const { run, exec } = project({
    "prompts/p.md": "{{#if u.vip}}VIP {{/if}}{{#each tags}}{{this}}{{@../root.mark}} {{/each}}{{order}}",
    "prompts/crlf.json": JSON.stringify({
      kind: "PromptConfig",
      spec: { task_type: "crlf", system_template: "A\r\n{{#if t}}\r\nx\r\n{{else}}\r\ny\r\n{{/if}}\r\nZ" },
    }),
    "app.mjs": `
      import { loadPack } from ${JSON.stringify(resolve("dist/lib/runtime.js"))};
      const pack = await loadPack("out.json");
      const u = new (class { get vip() { return true; } })();
      const calls = [
        ["p", { u, tags: new Set(["a", "b"]), mark: "!", order: new Map([["id", 10n]]) }],
        ["p", { u: { vip: Promise.resolve(false) }, tags: () => [], order: new Error("a") }],
        ["crlf", { t: true }],
      ];
      console.log(JSON.stringify(calls.map((call) => {
        try { return pack.loadWithVars(...call).systemPrompt; } catch (error) { return [error.code, ...error.variables]; }
      })));`,
  });
  expect(run("compile --strict --out out.json")).toMatchObject({ status: 0 });
  expect(JSON.parse(exec(process.execPath, ["app.mjs"]).stdout)).toEqual([
    'VIP a! b! {"id":10}',
    ["variable-invalid", "u.vip", "tags", "order"],
    "A\r\nx\r\nZ",
  ]);
});

test.each([
  ["{{#each l}}{{company}}{{/each}}", '[{"a":1}]', "{{../company}}"],
  ["{{#each l}}{{#with a}}{{upper company}}{{/with}}{{/each}}", '[{"a":{}}]', "{{../../company}}"],
])("render has one message for a variable that %s looks up in an item", (template, list, advice) => {
  const { status, stderr } = project({ "prompts/p.md": template }).run(`render p --var l=${list} --var company=Acme`);
  expect(status).toBe(1);
  expect(stderr).toContain(advice);
  expect(stderr).not.toContain("takes no variable");
});

test("a caret covers the name at fault, not its tag", () => {
  const lines = {
    plann: "{{#if (eq plann 2)}}x{{/if}}",
    tier: "{{#if plan}}x{{else if (not  tier.name)}}y{{/if}}",
    shout: "{{upper (shout plan)}}",
    "@index": "{{add 1 @index}}",
    heading: "{{> card title=heading}}",
    crad: "{{> crad title=plan}}",
    photo: "{{media url=photo}}",
    '"usr"': '{{role "usr"}}',
  };
  const front = "---\nvariables: [{ name: plan, type: number }]\n---\n";
  const files = Object.values(lines).map((line, index) => [`prompts/p${index}.md`, `${front}{{plan}}\n${line}\n`]);
  const { stderr } = project({ ...Object.fromEntries(files), "fragments/card.md": "{{title}}" }).run("compile");
  const covered = Array.from(stderr.matchAll(/^(.*)\n(.*?)(\^+)/gm), ([, line, before, carets]) =>
    line.slice(before.length, before.length + carets.length),
  );
  expect(covered.sort()).toEqual(Object.keys(lines).sort());
});

test("diff finds no break where a value is only printed another way", () => {
  const { run, write } = project({ "prompts/p.md": "{{d}}" });
  run("compile --out old.json");
  write("prompts/p.md", "{{json d}}");
  run("compile --out new.json");
  expect(run("diff old.json new.json")).toMatchObject({ status: 0, stdout: expect.stringContaining("patch") });
});
