import type { InlayHint } from "vscode-languageserver";
import { ENCODING, promptTokens } from "../../compiler/service.js";
import { plural } from "../../support/wording.js";
import type { Feature } from "../feature.js";
import { previewOf } from "../previews.js";

/** At the end of the line that names a prompt or a fragment, or of its file's first line. */
export const tokenCounts: Feature = ({ connection, workspace }) => {
  connection.languages.inlayHint.on(async ({ textDocument, range }) => {
    const [source] = await workspace.builtSources(textDocument);
    if (!source) return null;
    const { document, symbols, file } = source;
    return symbols.entriesIn(file).flatMap((definition): InlayHint[] => {
      const rest = document
        .getText()
        .slice(definition.end)
        .search(/[\r\n]|$/);
      const position = document.positionAt(definition.end + rest);
      if (position.line < range.start.line || position.line > range.end.line) return [];
      const { pack, name, variant } = previewOf(source, definition) ?? {};
      if (!pack || name === undefined) return [];
      const { fixed, prefix } = promptTokens(pack, name, variant);
      const tooltip = `The text around the values, with its fragments, in ${ENCODING}. A provider can cache the first ${prefix}.`;
      return [{ position, label: plural(fixed, "token"), tooltip, paddingLeft: true }];
    });
  });
  return { inlayHintProvider: true };
};
