import { resolve } from "node:path";
import { DiagnosticSeverity, type Diagnostic as EditorDiagnostic, type Range } from "vscode-languageserver";
import type { Diagnostic } from "../../compiler/index.js";
import { checkOutcome, configIn, hasLocation, isError, type Location } from "../../compiler/service.js";
import type { OpenFiles } from "../documents.js";
import { distinct, type Feature } from "../feature.js";

const FILE_START: Range = { start: { line: 0, character: 0 }, end: { line: 0, character: 0 } };

function editorLocation({ file, line, column, length }: Location, root: string, open: OpenFiles) {
  const path = resolve(root, file);
  // The compiler does not count a byte-order mark, and a few editors keep it in the buffer.
  const hasMark = line === 1 && open.all.get(path)?.getText().startsWith("\ufeff");
  const start = { line: line - 1, character: hasMark ? column : column - 1 };
  return { uri: open.uriOf(path), range: { start, end: { ...start, character: start.character + length } } };
}

export function editorDiagnostic(diagnostic: Diagnostic, root: string, open: OpenFiles): EditorDiagnostic {
  const { code, message, hint, notes } = diagnostic;
  return {
    range: hasLocation(diagnostic) ? editorLocation(diagnostic, root, open).range : FILE_START,
    severity: isError(diagnostic) ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    source: "promptpack",
    code,
    message: `${message}\n${hint}`,
    relatedInformation: notes.map((note) => ({ location: editorLocation(note, root, open), message: note.message })),
  };
}

/** What `promptpack check` would say if every buffer were saved, for every file of every project. */
export const diagnostics: Feature = ({ connection, workspace }) => {
  const { open } = workspace;
  let published = new Map<string, string>();
  let logged = new Set<string>();

  workspace.onChange(() => {
    const byUri = new Map<string, EditorDiagnostic[]>(Array.from(published.keys(), (uri) => [uri, []]));
    const homeless = new Set<string>();
    for (const { root, build } of workspace.projects) {
      for (const diagnostic of build ? checkOutcome(build).diagnostics : []) {
        // A fault of the whole project goes to its config.
        const file = diagnostic.file ?? configIn(root);
        if (file === undefined) {
          homeless.add(`${root}: ${diagnostic.message} ${diagnostic.hint}`);
          continue;
        }
        const uri = open.uriOf(resolve(root, file));
        byUri.set(uri, [...(byUri.get(uri) ?? []), editorDiagnostic(diagnostic, root, open)]);
      }
    }
    for (const line of homeless) if (!logged.has(line)) connection.console.warn(line);
    logged = homeless;

    const before = published;
    published = new Map();
    for (const [uri, found] of byUri) {
      const version = open.documents.get(uri)?.version;
      // An editor moves its marks along with an edit, so each new version needs them again.
      const signature = JSON.stringify([version, found]);
      if (found.length > 0) published.set(uri, signature);
      if (signature !== before.get(uri))
        connection.sendDiagnostics({ uri, version, diagnostics: distinct(found) }).catch(workspace.onError);
    }
  });
  return {};
};
