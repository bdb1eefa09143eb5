import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { EdgeVM } from "@edge-runtime/vm";
import { describe, expect, test, vi } from "vitest";
import { installedApp, typeErrors } from "../support/app.js";
import { tempProject, writeFiles } from "../support/project.js";
import { BUNDLERS } from "./bundlers.js";

const HOSTILE =
  "'\"` \\ */ </script> \u2028 process.env.NODE_ENV import.meta.env.MODE __VITE_ASSET__a__ //# sourceMappingURL=a";

const APP = {
  "promptpack.config.json": '{ "id": "app" }',
  "prompts/greet.md": "Hello, {{name}}.",
  "main.js": `import app from "~promptpack/app";
    console.log(app.listTaskTypes().map((type) => app.loadWithVars(type, { name: "Acme" }).systemPrompt).join("|"));`,
};

const SEVERAL = {
  "config/packs.json": JSON.stringify(["a", "b"].map((id) => ({ id, include: [id] }))),
  "config/a/shout.jinja": "{{ name | upper }}",
  "config/b/odd.json": JSON.stringify({
    kind: "PromptConfig",
    spec: {
      task_type: "odd",
      system_template: `${HOSTILE} {{data}}`,
      variables: [{ name: "data", type: "object", default: JSON.parse('{ "__proto__": { "x": 1 } }') }],
    },
  }),
  "main.js": `import a from "~promptpack/a";
    import b from "~promptpack/b";
    console.log(a.loadWithVars("shout", { name: "acme" }).systemPrompt + b.load("odd").systemPrompt);`,
};

const bundleOf = (root) => readFileSync(join(root, "out/main.mjs"), "utf8");

/** In a folder of its own, where no package and no source can be found. */
const run = (code) =>
  execFileSync(process.execPath, ["--disallow-code-generation-from-strings", "app.mjs"], {
    cwd: tempProject({ "app.mjs": code }),
    encoding: "utf8",
  }).trimEnd();

describe.each(Object.entries(BUNDLERS))("%s", (_name, { build, watch }) => {
  test("an app runs after its sources are deleted, and has no dialects that it does not need", async () => {
    const root = installedApp(APP);
    expect(await build(root)).toEqual({ errors: [], warnings: [] });
    expect(readFileSync(join(root, "promptpack-env.d.ts"), "utf8")).toContain('declare module "~promptpack/app"');
    const code = bundleOf(root);
    rmSync(root, { recursive: true });
    expect(run(code)).toBe("Hello, Acme.");
    expect(code).not.toContain("endfor");
  });

  test("a prompt's named export leaves the other prompts out of the bundle", async () => {
    const root = installedApp({
      ...APP,
      "prompts/other-one.md": "Never imported.",
      "main.js": 'import { greet } from "~promptpack/app"; console.log(greet({ name: "Acme" }).systemPrompt);',
    });
    // webpack and Rspack leave dead code to their minifier.
    expect(await build(root, undefined, { minimize: true })).toEqual({ errors: [], warnings: [] });
    expect(run(bundleOf(root))).toBe("Hello, Acme.");
    expect(bundleOf(root)).not.toContain("Never imported.");
  });

  test("several packs keep their dialects and every character, in Node and in an edge sandbox", async () => {
    const root = installedApp(SEVERAL);
    expect((await build(root, { config: "config/packs.json" })).errors).toEqual([]);
    const [code, expected] = [bundleOf(root), `ACME${HOSTILE} {"__proto__":{"x":1}}`];
    expect(code).toContain("endfor");
    expect(run(code)).toBe(expected);

    const log = vi.fn();
    const edge = new EdgeVM({
      codeGeneration: { strings: false, wasm: false },
      extend: (context) => Object.assign(context, { console: { log } }),
    });
    expect(() => edge.evaluate('new Function("")')).toThrow(/Code generation/);
    edge.evaluate(code);
    expect(log.mock.calls).toEqual([[expected]]);
  });

  test("diagnostics are its own errors and warnings, with their positions", async () => {
    const { errors, warnings } = await build(
      installedApp({
        ...APP,
        "prompts/bad.md": "Hello.\nSee {{> nowhere}}",
        "prompts/vague.md": "---\nvariables: [{ name: a, type: string }]\n---\n{{a}} {{other}}",
      }),
    );
    const at = (file, word, line, column) => [
      { file: expect.stringContaining(file), text: expect.stringContaining(word), line, column },
    ];
    expect(errors).toMatchObject(at("prompts/bad.md", "nowhere", 2, 8));
    expect(warnings).toMatchObject(at("prompts/vague.md", "other", 4, 8));
  });

  test("an unknown pack is an error that names the known ones", async () => {
    const { errors } = await build(installedApp({ ...APP, "main.js": 'import "~promptpack/ap";' }));
    expect(errors).toMatchObject([{ text: expect.stringContaining("~promptpack/app") }]);
  });

  test("watching recovers from an error, and follows new, nested and deleted files", async () => {
    const root = installedApp({ ...APP, "prompts/greet.md": "{{> outer}}" });
    const results = [];
    await watch(root, (result) => results.push(result));
    const until = (check) => vi.waitFor(check, { timeout: 10_000, interval: 100 });
    const after = async (change, expected) => {
      // A bundler reports a build before its watcher is ready, and does not say when that is.
      await delay(300);
      let tried = results.length;
      change();
      await until(() => {
        // Running the app blocks this process, and the bundler with it, so each build is tried once.
        if (tried === results.length) throw new Error(`No build has printed "${expected}".`);
        tried = results.length;
        expect(results.at(-1).errors).toEqual([]);
        expect(run(bundleOf(root))).toBe(expected);
      });
    };
    await until(() => expect(results.at(-1)?.errors).toHaveLength(1));
    await after(() => writeFiles(root, { "fragments/inner.md": "one", "fragments/outer.md": "{{> inner}}" }), "one");
    await after(() => writeFiles(root, { "fragments/inner.md": "two" }), "two");
    await after(() => writeFiles(root, { "prompts/new/added.md": "added" }), "added|two");
    await after(() => rmSync(join(root, "prompts/greet.md")), "added");
  }, 60_000);
});

test.each(["vite", "rollup"])(
  "%s builds again for a new folder, whose first file its watcher can miss",
  async (name) => {
    const root = installedApp(APP);
    const results = [];
    await BUNDLERS[name].watch(root, (result) => results.push(result));
    await expect.poll(() => results).not.toEqual([]);
    // One folder at each try, because the bundler does not say when its watcher is ready.
    let folders = 0;
    const buildsAfterNewFolder = () => {
      mkdirSync(join(root, `prompts/empty${folders++}`));
      return results.length;
    };
    await expect.poll(buildsAfterNewFolder, { interval: 500 }).toBeGreaterThan(3);
  },
);

test.each(["nodenext", "preserve"])("the module's declarations check calls, with module %s", async (module) => {
  const use = `import a, { type Prompts } from "~promptpack/a";
    import b from "~promptpack/b";
    a.loadWithVars("shout", { name: "x" } satisfies Prompts["shout"]["vars"]);
    b.load("odd");
    // @ts-expect-error
    a.loadWithVars("shout", {});
    // @ts-expect-error
    a.load("odd");`;
  const root = installedApp({ ...SEVERAL, "use.ts": use });
  await BUNDLERS.esbuild.build(root, { config: "config/packs.json" });
  expect(typeErrors(root, ["use.ts", "config/promptpack-env.d.ts"], { module })).toBe("");
});

test("a promptpack-env.d.ts that we did not generate stays, with a warning", async () => {
  const root = installedApp({ ...APP, "promptpack-env.d.ts": "// Mine." });
  const warnings = [{ text: expect.stringContaining("did not generate") }];
  expect(await BUNDLERS.esbuild.build(root)).toMatchObject({ errors: [], warnings });
  expect(readFileSync(join(root, "promptpack-env.d.ts"), "utf8")).toBe("// Mine.");
});
