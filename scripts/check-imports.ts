import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, relative, resolve, sep } from "node:path";
import { build, type ImportKind } from "esbuild";

const ENGINE = ["format", "template", "runtime", "dialects", "adapters", "sections"];
const COMPILER = [...ENGINE, "engine", "evaluate"];
const HUB = [...COMPILER, "compiler", "plugins", "client"];

/** The folders that each folder may import. Any of them may also import the types of `format`. */
const MAY_IMPORT = new Map<string, string[]>([
  ["format", []],
  ["template", []],
  ["runtime", ["template"]],
  ["sections", ["template", "runtime"]],
  ["dialects", ["runtime"]],
  ["adapters", ["runtime"]],
  ["engine", ENGINE],
  ["evaluate", [...ENGINE, "engine"]],
  ["compiler", COMPILER],
  ["plugins", ["compiler"]],
  ["client", ["runtime"]],
  ["hub", HUB],
  ["studio", [...HUB, "hub"]],
  ["cli", [...HUB, "hub", "studio"]],
]);

interface Import {
  file: string;
  specifier: string;
  kind: ImportKind;
}

const root = resolve(process.argv[2] ?? "src");
const folderOf = (path: string): string => relative(root, path).split(sep)[0] as string;

/** Asks a parser, so that an import in a string or a comment does not count. */
async function importsOf(files: string[], prepare: (source: string) => string): Promise<Import[]> {
  const imports: Import[] = [];
  await build({
    entryPoints: files.map((file, index) => ({ in: file, out: `${index}` })),
    bundle: true,
    write: false,
    outdir: root,
    format: "esm",
    logLevel: "silent",
    tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: true } },
    plugins: [
      {
        name: "list-imports",
        setup(hooks) {
          hooks.onResolve({ filter: /./ }, ({ importer, path, kind }) => {
            if (kind === "entry-point") return { path };
            imports.push({ file: importer, specifier: path, kind });
            return { external: true };
          });
          hooks.onLoad({ filter: /./ }, ({ path }) => ({
            contents: prepare(readFileSync(path, "utf8")),
            loader: path.endsWith("x") ? "tsx" : "ts",
          }));
        },
      },
    ],
  });
  return imports;
}

/** esbuild drops imports of types, so this respells them as imports that it keeps. */
const keepingTypes = (source: string): string =>
  source.replace(/^(?:import|export) type (?:\{[^}]*\}|\*(?: as \w+)?|\w+) from /gm, "import ");

function faultOf({ file, specifier, kind }: Import, hasValues: boolean): string | undefined {
  const from = folderOf(file);
  if (/^promptpack(\/|$)/.test(specifier)) return "sources import each other by relative path";
  if (!specifier.startsWith(".")) {
    if (from !== "runtime") return;
    if (!isBuiltin(specifier)) return "runtime has no dependencies";
    return kind === "dynamic-import" ? undefined : "runtime has no static import of a Node built-in";
  }
  const to = folderOf(resolve(dirname(file), specifier));
  if (to === from || MAY_IMPORT.get(from)?.includes(to)) return;
  if (to === "format") return hasValues ? `${from} may import only types from format` : undefined;
  return `${from} may not import ${to === ".." ? "from outside the sources" : to}`;
}

const files = readdirSync(root, { recursive: true, encoding: "utf8" })
  .filter((name) => /\.[cm]?[jt]sx?$/.test(name) && !name.endsWith(".d.ts"))
  .map((name) => join(root, name));
const faults = new Set<string>();
const report = (file: string, fault: string): unknown => faults.add(`${relative(".", file)}: ${fault}`);

for (const file of files) {
  if (!MAY_IMPORT.has(folderOf(file))) report(file, "its folder has no row in scripts/check-imports.ts");
}
for (const hasValues of [true, false]) {
  for (const found of await importsOf(files, hasValues ? (source) => source : keepingTypes)) {
    const fault = faultOf(found, hasValues);
    if (fault) report(found.file, `imports "${found.specifier}", but ${fault}`);
  }
}

for (const fault of [...faults].sort()) console.error(fault);
if (faults.size > 0) process.exit(1);
console.log(`The imports of ${files.length} files point the right way.`);
