import { createServer } from "vite";
import { onTestFinished } from "vitest";
import promptpack from "../../dist/lib/vite.js";
import { installedApp } from "../support/app.js";
import { writeFiles } from "../support/project.js";

const APP = {
  "promptpack.config.json": '{ "id": "app", "vars": { "shop": "Acme" } }',
  "prompts/greet.md": "{{> tone}} from {{shop}}",
  "fragments/tone.md": "Hello",
  "index.html": '<output></output><script type="module" src="/main.js"></script>',
  "main.js": `import app from "~promptpack/app";
    document.querySelector("output").textContent = app.load("greet").systemPrompt;
    import.meta.hot.accept();`,
};

/** Vite's development server on a small app, with these files added. */
export async function serve(files) {
  const root = installedApp({ ...APP, ...files });
  const options = { root, configFile: false, logLevel: "silent", server: { host: "127.0.0.1", port: 0 } };
  const server = await createServer({ ...options, plugins: [promptpack()] });
  onTestFinished(() => server.close());
  await server.listen();
  return { server, url: server.resolvedUrls.local[0], write: (changed) => writeFiles(root, changed) };
}
