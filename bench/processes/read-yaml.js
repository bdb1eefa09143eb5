import { readdirSync, readFileSync } from "node:fs";
import { quickYaml } from "../../src/compiler/data/quick-yaml.js";

const documents = ["prompts", "fragments"].flatMap((folder) =>
  readdirSync(folder).flatMap((name) => quickYaml(readFileSync(`${folder}/${name}`, "utf8")) ?? []),
);
console.log(documents.length);
