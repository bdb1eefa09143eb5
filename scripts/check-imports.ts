import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, relative, resolve, sep } from "node:path";
import { build, type ImportKind } from "esbuild";
import { DOORS } from "./narrow-doors.js";

/** The folders of `src/`, from the top. A folder may import those on a lower line. */
const LAYERS = [
  ["cli"],
  ["studio", "lsp"],
  ["hub", "plugins"],
  ["compiler"],
  ["evaluate", "client"],
  ["engine"],
  ["sections", "adapters", "dialects", "module"],
  ["schemas"],
  ["support"],
  ["runtime"],
  ["template"],
  ["format"],
];

/** These ship to users' services and browsers, so they take neither our Node helpers nor the generated validators. */
const LEAN = ["template", "runtime", "sections", "adapters", "dialects", "module", "schemas", "client"];

interface Import {
  /** From the root of the sources, with forward slashes. */
  file: string;
  specifier: string;
  kind: ImportKind;
  isTypeOnly: boolean;
}

const root = resolve(process.argv[2] ?? "src");
const fromRoot = (path: string): string => relative(root, path).split(sep).join("/");
const folderOf = (file: string): string => file.split("/")[0] as string;
const layerOf = (folder: string): number | undefined =>
  LAYERS.flatMap((folders, layer) => (folders.includes(folder) ? layer : []))[0];

const files = readdirSync(root, { recursive: true, encoding: "utf8" })
  .filter((name) => /\.[cm]?[jt]sx?$/.test(name) && !name.endsWith(".d.ts"))
  .map((name) => fromRoot(join(root, name)))
  .sort();

/** The source file that a relative import names. */
function targetOf({ file, specifier }: Import): string {
  const target = fromRoot(resolve(root, dirname(file), specifier)).replace(/\.js$/, ".ts");
  return files.includes(`${target}x`) ? `${target}x` : target;
}

/** esbuild drops imports of types, so this respells them as imports that it keeps, with a mark before the path. */
const keepingTypes = (source: string): string =>
  source.replace(/^(?:import|export) type (?:\{[^}]*\}|\*(?: as \w+)?|\w+) from (["'])/gm, "import $1type:");

/** Asks a parser, so that an import in a string or a comment does not count. */
async function allImports(): Promise<Import[]> {
  const imports: Import[] = [];
  await build({
    entryPoints: files.map((file, index) => ({ in: join(root, file), out: `${index}` })),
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
            const specifier = path.replace(/^type:/, "");
            imports.push({ file: fromRoot(importer), specifier, kind, isTypeOnly: specifier !== path });
            return { external: true };
          });
          hooks.onLoad({ filter: /./ }, ({ path }) => ({
            contents: keepingTypes(readFileSync(path, "utf8")),
            loader: path.endsWith("x") ? "tsx" : "ts",
          }));
        },
      },
    ],
  });
  return imports;
}

const isSourceParser = (file: string): boolean => /^template\/(?:source|editing)\//.test(file);
const runsAnywhere = (file: string): boolean =>
  ["runtime", "template"].includes(folderOf(file)) && !isSourceParser(file);

function packageFault({ file, specifier, kind }: Import): string | undefined {
  if (/^promptpack(\/|$)/.test(specifier)) return "sources import each other by relative path";
  if (!runsAnywhere(file)) return undefined;
  const from = folderOf(file);
  if (!isBuiltin(specifier)) return `${from} has no dependencies`;
  if (from === "template") return "template has no import of a Node built-in";
  return kind === "dynamic-import" ? undefined : "runtime has no static import of a Node built-in";
}

function fileFault(found: Import): string | undefined {
  const { file, isTypeOnly } = found;
  const target = targetOf(found);
  const from = folderOf(file);
  const to = folderOf(target);
  if (runsAnywhere(file) && isSourceParser(target) && !isTypeOnly)
    return `${dirname(target)} may have dependencies, so code that has none takes only its types`;
  if (to === from) return undefined;
  if (to === "..") return `${from} may not import from outside the sources`;
  const isDownward = (layerOf(to) ?? 0) > (layerOf(from) ?? 0);
  if (!isDownward || (to === "support" && LEAN.includes(from))) return `${from} may not import ${to}`;
  if (to === "format" && LEAN.includes(from) && !isTypeOnly) return `${from} may import only types from format`;
  if (to === "compiler" && !DOORS.includes(target))
    return `${from} reaches the compiler only through ${DOORS.join(" and ")}`;
  return undefined;
}

/** Each way by which a file comes to import itself, if only for a type. */
function cyclesIn(imports: Import[]): string[][] {
  const imported = new Map(files.map((file) => [file, new Set<string>()]));
  for (const found of imports) if (found.specifier.startsWith(".")) imported.get(found.file)?.add(targetOf(found));
  const cycles: string[][] = [];
  const done = new Set<string>();
  const visit = (file: string, way: string[]): void => {
    if (way.includes(file)) cycles.push([...way.slice(way.indexOf(file)), file]);
    else if (!done.has(file)) {
      for (const next of [...(imported.get(file) ?? [])].sort()) visit(next, [...way, file]);
      done.add(file);
    }
  };
  for (const file of files) visit(file, []);
  return cycles;
}

const faults = new Set<string>();
const report = (file: string, fault: string): unknown => faults.add(`${relative(".", join(root, file))}: ${fault}`);

for (const file of files) {
  if (layerOf(folderOf(file)) === undefined) report(file, "its folder has no row in scripts/check-imports.ts");
}
const imports = await allImports();
for (const found of imports) {
  const fault = found.specifier.startsWith(".") ? fileFault(found) : packageFault(found);
  if (fault) report(found.file, `imports "${found.specifier}", but ${fault}`);
}
for (const cycle of cyclesIn(imports)) report(cycle[0] as string, `is in a cycle: ${cycle.join(" -> ")}`);

for (const fault of [...faults].sort()) console.error(fault);
if (faults.size > 0) process.exit(1);
console.log(`The imports of ${files.length} files point the right way.`);
