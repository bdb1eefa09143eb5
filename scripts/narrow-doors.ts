import { readFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import type { Plugin } from "esbuild";

/*
 * esbuild makes a chunk load every module that a list of re-exports names, used or not. So `promptpack --version` would
 * load the whole compiler. This gives each importer a copy of the compiler's door with only the names that it takes.
 */

export const DOORS = ["compiler/index.ts", "compiler/service.ts"];

const DOOR_PATHS = DOORS.map((door) => resolve("src", door));

/** The names of values in each `import {…} from` or `export {…} from`, with their module. */
function namedIn(file: string, keyword: "import" | "export"): { names: string[]; from: string }[] {
  const statements = readFileSync(file, "utf8").matchAll(new RegExp(`^${keyword} \\{([^}]*)\\} from "(.*)";`, "gm"));
  return Array.from(statements, ([, list = "", from = ""]) => ({
    names: list
      .split(",")
      .map((name) => name.trim())
      .filter((name) => name !== "" && !name.startsWith("type ")),
    from,
  }));
}

function narrowed(door: string, importer: string, specifier: string): string {
  const taken = namedIn(importer, "import")
    .filter(({ from }) => from === specifier)
    .flatMap(({ names }) => names.map((name) => name.split(" as ")[0]));
  return namedIn(door, "export")
    .flatMap(({ names, from }) =>
      names
        .filter((name) => taken.includes(name.split(" as ").at(-1)))
        .map((name) => `export { ${name} } from "${from}";`),
    )
    .join("\n");
}

export const narrowDoors: Plugin = {
  name: "narrow-doors",
  setup(build) {
    build.onResolve({ filter: /\/compiler\/\w+\.js$/ }, ({ path, resolveDir, importer, kind }) => {
      const door = resolve(resolveDir, path).replace(/\.js$/, ".ts");
      if (kind !== "import-statement" || !DOOR_PATHS.includes(door)) return undefined;
      const pluginData = { contents: narrowed(door, importer, path), resolveDir: dirname(door) };
      return { namespace: "door", path: `${relative(".", door)} for ${relative(".", importer)}`, pluginData };
    });
    build.onLoad({ filter: /./, namespace: "door" }, ({ pluginData }) => pluginData);
  },
};
