import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The text that a package ships, else the one that we keep for a package that ships none. */
function licenceText(folder: string, name: string): string {
  const shipped = readdirSync(folder)
    .filter((entry) => /^licen[cs]e/i.test(entry))
    .map((entry) => join(folder, entry));
  const kept = join(import.meta.dirname, "licences", `${name}.txt`);
  const text = [...shipped, kept]
    .filter((file) => existsSync(file))
    .map((file) => readFileSync(file, "utf8").trim())
    .find((content) => content !== "");
  if (text) return text;
  throw new Error(`${name} is bundled, but ships no licence text. Put its text in scripts/licences/${name}.txt.`);
}

/** The licence of each package that went into a bundle, as those licences ask. `inputs` are the bundles' source paths. */
export function licencesOf(inputs: string[]): string {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    return `== ${name} ${version} (${license})\n\n${licenceText(folder, name)}\n`;
  });
  return `The built files of promptpack include parts of these packages.\n\n${notices.join("\n")}`;
}
