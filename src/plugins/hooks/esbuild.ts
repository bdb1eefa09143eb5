import type { Location, PartialMessage } from "esbuild";
import type { UnpluginOptions } from "unplugin";
import type { Diagnostic } from "../../compiler/index.js";
import { hasLocation, type Location as Position } from "../../compiler/service.js";
import { errorsOf, type Project, warningsOf } from "../project.js";

/** esbuild counts columns in bytes, from 0. */
function locationOf({ file, line, column, length, lineText }: Position): Partial<Location> {
  const bytes = (from: number, to: number): number => Buffer.byteLength(lineText.slice(from, to));
  return { file, line, lineText, column: bytes(0, column - 1), length: bytes(column - 1, column - 1 + length) };
}

const messageOf = (diagnostic: Diagnostic): PartialMessage => ({
  id: diagnostic.code,
  text: diagnostic.message,
  location: hasLocation(diagnostic) ? locationOf(diagnostic) : null,
  notes: [
    ...diagnostic.notes.map((note) => ({ text: note.message, location: locationOf(note) })),
    { text: diagnostic.hint },
  ],
});

export const esbuildHooks = (open: (root?: string) => Project, ids: RegExp): UnpluginOptions["esbuild"] => ({
  onResolveFilter: ids,
  onLoadFilter: ids,
  setup(hooks) {
    const root = hooks.initialOptions.absWorkingDir ?? process.cwd();
    const project = open(root);
    hooks.onStart(async () => {
      const warnings: PartialMessage[] = [];
      const build = await project.refresh((text) => warnings.push({ text }));
      return { errors: errorsOf(build).map(messageOf), warnings: [...warnings, ...warningsOf(build).map(messageOf)] };
    });
    // unplugin would resolve the module's own imports from the process's folder, which need not be the root.
    hooks.onLoad({ filter: ids }, async ({ path }) => {
      const { files, folders } = (await project.current()).inputs();
      const watched = { watchFiles: files, watchDirs: folders };
      return project.moduleFor(path).then(
        (contents) => ({ ...watched, contents, resolveDir: root }),
        (error: Error) => ({ ...watched, errors: [{ text: error.message }] }),
      );
    });
  },
});
