import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import type { Subject } from "./measure.js";

const ROOT = join(import.meta.dirname, "..");

export const gzipped = (bytes: Uint8Array): number => gzipSync(bytes, { level: 9 }).length;

function bundled(contents: string): number {
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: ROOT },
    bundle: true,
    minify: true,
    platform: "browser",
    format: "esm",
    write: false,
  });
  return outputFiles.reduce((sum, file) => sum + gzipped(file.contents), 0);
}

/** The app and what it imports. The other scripts load when a feature is first used. */
function studioFirstScreen(): number {
  const names = new Set(["app.js"]);
  let bytes = 0;
  for (const name of names) {
    const source = readFileSync(join(ROOT, "dist/studio", name));
    bytes += gzipped(source);
    for (const [, imported = ""] of source.toString().matchAll(/(?:from|import)"\.\/([\w-]+\.js)"/g))
      names.add(imported);
  }
  return bytes;
}

export const sizes: Subject = {
  name: "sizes",
  work: "what a browser downloads, minified and gzipped",
  run: async () =>
    Object.entries({
      "the runtime": bundled('export * from "promptpack";'),
      "Registry alone": bundled('export { Registry } from "promptpack";'),
      dotprompt: bundled('export * from "dotprompt";'),
      "the studio at first": studioFirstScreen(),
    }).map(([name, bytes]) => `${name.padEnd(22)}${`${bytes} B`.padStart(11)}`),
};
