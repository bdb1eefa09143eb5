import { copyFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { licencesOf } from "../../scripts/licences.js";

const { metafile } = await build({
  entryPoints: ["src/extension.ts"],
  outfile: "dist/extension.js",
  bundle: true,
  minify: true,
  metafile: true,
  platform: "node",
  target: "node20",
  external: ["vscode"],
});
writeFileSync("dist/LICENSES.txt", licencesOf(Object.keys(metafile.inputs)));
copyFileSync("../../LICENSE", "LICENSE");
