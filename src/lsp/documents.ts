import { fileURLToPath, pathToFileURL } from "node:url";
import { type Range, TextDocuments } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";

export interface Offsets {
  start: number;
  end: number;
}

/** Undefined for a buffer that is no file, such as an untitled one or the old side of a diff. */
export function pathOf(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}

export const rangeIn = (document: TextDocument, { start, end }: Offsets): Range => ({
  start: document.positionAt(start),
  end: document.positionAt(end),
});

/** The editor's open files, by absolute path. Clients spell one file's URI in different ways. */
export class OpenFiles {
  readonly documents = new TextDocuments(TextDocument);
  private readonly byPath = new Map<string, TextDocument>();

  constructor(onChange: (path: string) => void) {
    const follow = (document: TextDocument, isOpen: boolean): void => {
      const path = pathOf(document.uri);
      if (path === undefined) return;
      if (isOpen) this.byPath.set(path, document);
      else this.byPath.delete(path);
      onChange(path);
    };
    this.documents.onDidChangeContent(({ document }) => follow(document, true));
    this.documents.onDidClose(({ document }) => follow(document, false));
  }

  get all(): ReadonlyMap<string, TextDocument> {
    return this.byPath;
  }

  uriOf(path: string): string {
    return this.byPath.get(path)?.uri ?? pathToFileURL(path).href;
  }

  /** The open document at a path, or else one that holds what `read` gives. */
  documentAt(path: string, read: () => string): TextDocument {
    return this.byPath.get(path) ?? TextDocument.create(this.uriOf(path), "", 0, read());
  }
}
