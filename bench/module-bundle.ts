import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { compare, node, processRound, type Subject, script } from "./measure.js";
import { COMPILE, generateProject, PACK_FILE } from "./project.js";
import { gzipped } from "./sizes.js";

const VARS = JSON.stringify({ company: "Acme", customer: "a new customer", plan: "team", max_words: 90 });

/** Writes app.mjs, a minified bundle that renders one prompt of the project's module. */
function bundleApp(root: string, flags: string[] = []): Buffer {
  node([...COMPILE, "--module", "module", ...flags], root);
  const contents = `import { task500 } from "./module/index.js"; console.log(task500(${VARS}).systemPrompt);`;
  const outfile = join(root, "app.mjs");
  buildSync({ stdin: { contents, resolveDir: root }, bundle: true, minify: true, format: "esm", outfile });
  assert.equal(node([outfile]), node([script("load-and-render.js"), PACK_FILE, "task-500", VARS], root));
  return readFileSync(outfile);
}

export const moduleSize: Subject = {
  name: "module-size",
  work: "one prompt out of 1,000, minified and gzipped; the target is 3,000 B beside its own text",
  async run() {
    const root = generateProject(1000, 200);
    const text = gzipped(Buffer.from(node([script("parse-json.js"), PACK_FILE, "task-500"], root)));
    return Object.entries({ "--module": [], "--standalone": ["--standalone"] }).map(([name, flags]) => {
      const bytes = gzipped(bundleApp(root, flags));
      return `${name.padEnd(22)}${`${bytes - text} B`.padStart(11)}   ${bytes} B with its text`;
    });
  },
};

export const moduleFirstRender: Subject = {
  name: "module-first-render",
  work: "a new process runs that bundle; the target is 1.1 times a bare start",
  run() {
    const root = generateProject(1000, 200);
    bundleApp(root);
    writeFileSync(join(root, "bare.mjs"), 'console.log("");\n');
    return compare({ module: processRound(["app.mjs"], root), "bare Node": processRound(["bare.mjs"], root) }, 61);
  },
};
