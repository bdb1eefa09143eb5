import { join } from "node:path";
import { run } from "../../src/cli/commands/test.js";
import { outcomeOf } from "../support/in-process.js";
import { tempProject } from "../support/project.js";

export const MARKUP = `</pre></td><script>document.title="ran"</script><img src=x onerror="alert(1)"> &amp;`;

/** Runs a test that passes and one that fails, with `--html`. */
export async function reported(files = {}) {
  const tests = [
    { name: "good", vars: { text: "yes" }, response: { contains: "yes" } },
    { name: MARKUP, vars: { text: MARKUP }, response: { contains: "yes" } },
  ];
  const root = tempProject({
    "promptpack.config.json": "{}",
    "prompts/p.md": `---\ntests: ${JSON.stringify(tests)}\n---\n{{text}}`,
    ...files,
  });
  const html = join(root, "report.html");
  const config = join(root, "promptpack.config.json");
  const flags = { config, html, provider: "mock", model: ["a", "<b>"], price: ["a=1,1", "<b>=5,5"] };
  return { html, again: () => outcomeOf(() => run(flags, [])), ...(await outcomeOf(() => run(flags, []))) };
}
