import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { Extractor, ExtractorConfig, ExtractorLogLevel } from "@microsoft/api-extractor";
import { declarationFiles } from "./manifest.js";

const namespaceOf = (entryPoint: string): string => entryPoint.replace(/\W/g, "_");

/** Every export of the built package with its signature, and the types that those lead to. One namespace is one entry point. */
export function apiReport(): string {
  const folder = mkdtempSync(resolve("dist/api-"));
  const entryPoint = join(folder, "index.d.ts");
  const lines = Array.from(declarationFiles, ([name, file]) => {
    const path = `../../${file.replace(/\.d\.ts$/, ".js")}`;
    return `import * as ${namespaceOf(name)} from "${path}";\nexport { ${namespaceOf(name)} };\n`;
  });
  writeFileSync(entryPoint, lines.join(""));
  const silent = { default: { logLevel: ExtractorLogLevel.None } };
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: resolve("package.json"),
    configObject: {
      projectFolder: resolve("."),
      mainEntryPointFilePath: entryPoint,
      newlineKind: "lf",
      compiler: {
        overrideTsconfig: {
          compilerOptions: { module: "nodenext", strict: true, skipLibCheck: true, types: ["node"] },
          files: [entryPoint],
        },
      },
      apiReport: { enabled: true, includeForgottenExports: true, reportFolder: folder, reportTempFolder: folder },
      messages: { extractorMessageReporting: silent, tsdocMessageReporting: silent },
    },
  });
  try {
    Extractor.invoke(config, { localBuild: true, messageCallback: (message) => (message.handled = true) });
    const report = readFileSync(join(folder, "promptpack.api.md"), "utf8");
    return `${/```ts\n(.*)```/s
      .exec(report)?.[1]
      ?.replace(/^(?: *\/\/.*)?\n/gm, "")
      .trim()}\n`;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
