import { RequestType, type TextDocumentPositionParams } from "vscode-languageserver";
import { formatDiagnostics } from "../../compiler/index.js";
import { variablesIn } from "../../compiler/service.js";
import { dialects } from "../../dialects/index.js";
import { Hydrator } from "../../engine/hydrator.js";
import { textOf } from "../../engine/transcript.js";
import { PromptPackError } from "../../runtime/error.js";
import { Registry } from "../../runtime/registry.js";
import type { Feature } from "../feature.js";
import { type Previewed, previewOf } from "../previews.js";

/** The answer to `promptpack/preview`: the messages, or why there are none. */
type Rendered = { name: string; messages: { role: string; text: string }[] } | { name: string; failure: string };

const PREVIEW = new RequestType<TextDocumentPositionParams, Rendered | null, void>("promptpack/preview");

/** Values come from the first test, then from the defaults and the examples. A variable with none shows as its tag. */
function render({ pack, name, diagnostics, definition, variant, tests }: Previewed): Rendered {
  const shown = definition.symbol.name;
  if (!pack || name === undefined) return { name: shown, failure: formatDiagnostics(diagnostics) };
  const examples = [...variablesIn(pack, name).values()]
    .filter((variable) => variable.example !== undefined && variable.default === undefined)
    .map((variable) => [variable.name, variable.example]);
  const { state, vars } = tests?.[0] ?? {};
  const values = { ...Object.fromEntries(examples), ...state?.vars, ...vars };
  try {
    const hydrator = new Hydrator(new Registry(pack, { onMissing: "keep", dialects }), name);
    const { messages } = hydrator.assemble({ ...state, vars: values }, { model: variant, seed: 0 });
    return { name: shown, messages: messages.map((message) => ({ role: message.role, text: textOf(message) })) };
  } catch (error) {
    if (error instanceof PromptPackError) return { name: shown, failure: error.message };
    throw error;
  }
}

/** Renders the prompt or the fragment at a position. The protocol has no such request, so this one is our own. */
export const preview: Feature = ({ connection, workspace }) => {
  connection.onRequest(PREVIEW, async ({ textDocument, position }) => {
    const [source] = await workspace.builtSources(textDocument);
    if (!source) return null;
    const { symbols, file, document, snapshot } = source;
    const entries = symbols.entriesIn(file);
    const definition = entries.findLast(({ start }) => start <= document.offsetAt(position)) ?? entries[0];
    const previewed = definition && previewOf(source, definition);
    if (previewed) return render(previewed);
    // The file may be too broken for the build to find a prompt in it.
    const faults = snapshot.diagnostics().filter((diagnostic) => diagnostic.file === file);
    return faults.length > 0 ? { name: file, failure: formatDiagnostics(faults) } : null;
  });
  return {};
};
