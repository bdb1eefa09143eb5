import { readdirSync, rmSync } from "node:fs";
import { build } from "esbuild";

// The folder is not emptied first, so a studio that starts during a build still finds its files.
export const studio = await build({
  entryPoints: {
    index: "src/studio/app/index.html",
    icon: "src/studio/app/icon.svg",
    app: "src/studio/app/main.tsx",
    styles: "src/studio/app/styles/index.css",
  },
  outdir: "dist/studio",
  loader: { ".html": "copy", ".svg": "copy" },
  bundle: true,
  splitting: true,
  minify: true,
  metafile: true,
  format: "esm",
  target: ["es2023", "chrome120", "firefox121", "safari17.5"],
  logLevel: "warning",
});

// A chunk's name holds its hash, so those of earlier builds would pile up.
for (const path of readdirSync("dist/studio").map((name) => `dist/studio/${name}`)) {
  if (!(path in studio.metafile.outputs)) rmSync(path);
}
