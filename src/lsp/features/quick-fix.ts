import { type CodeAction, CodeActionKind } from "vscode-languageserver";
import { quickFixes } from "../../compiler/service.js";
import { distinct, type Feature } from "../feature.js";
import { workspaceEdit } from "../workspace-edit.js";
import { editorDiagnostic } from "./diagnostics.js";

export const quickFix: Feature = (server) => {
  const { connection, workspace } = server;
  connection.onCodeAction(async ({ textDocument, range }) => {
    const actions = (await workspace.builtSources(textDocument)).flatMap(({ snapshot, file, document }) => {
      const asked = { start: document.offsetAt(range.start), end: document.offsetAt(range.end) };
      return quickFixes(snapshot, file, asked).flatMap(({ title, diagnostic, changes }): CodeAction[] => {
        const edit = workspaceEdit(changes, server);
        const diagnostics = [editorDiagnostic(diagnostic, snapshot.root, workspace.open)];
        return edit ? [{ title, kind: CodeActionKind.QuickFix, diagnostics, edit }] : [];
      });
    });
    return distinct(actions);
  });
  return { codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] } };
};
