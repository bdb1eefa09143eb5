import { computed, signal } from "@preact/signals";
import type { JSX } from "preact";
import { AssembledPrompt } from "../../../runtime/assembled-prompt.js";
import { messageOf } from "../../../runtime/error.js";
import { CopyButton, Field, Select } from "../components/controls.js";
import { Notice } from "../components/layout.js";
import { listed } from "../components/words.js";
import { compiled } from "../state/compiled.js";
import { inputs, model, route, setInputs } from "../state/inputs.js";
import { renderingFor, unfilled } from "./rendering.js";
import { SDKS } from "./sdks.js";
import { NothingCompiled, RenderFailure, StaleNotice } from "./states.js";

const sdk = signal(SDKS[0]);

const requestModel = computed(
  () => model.value ?? compiled.value?.hydrator.settings({ route: route.value }).model ?? sdk.value.model,
);
const rendering = renderingFor(requestModel);

const request = computed((): { text?: string; failure?: string; notes: string[] } => {
  const { prompt, settings } = rendering.value.traced ?? {};
  const notes: string[] = [];
  if (!prompt || !settings) return { notes };
  const maxTokens = settings.max_tokens === undefined ? sdk.value.maxTokens : undefined;
  if (maxTokens) notes.push(`This API needs max_tokens, and the prompt sets none. ${maxTokens} stands in.`);
  try {
    const text = sdk.value.request(
      // The engine's settings hold the route's too.
      new AssembledPrompt({ ...prompt, generation: settings }, prompt.systemPrompt, prompt.messages),
      {
        model: requestModel.value,
        input: inputs.value.input || undefined,
        maxTokens,
        onUnsupported: ({ message }) => notes.push(`Left out: ${message}`),
      },
    );
    return { text, notes };
  } catch (error) {
    return { failure: messageOf(error), notes: [] };
  }
});

/** A line that wraps goes on below its own indent. */
const Json = ({ text }: { text: string }): JSX.Element => (
  <pre class="code request">
    {text.split("\n").map((line, index) => {
      const [, indent = "", key, rest] = /^( *)("(?:[^"\\]|\\.)*"(?=:))?(.*)$/s.exec(line) ?? [];
      return (
        <span key={index} class="request-line" style={{ "--indent": `${indent.length + 2}ch` }}>
          {indent}
          <span class="syntax-key">{key}</span>
          {`${rest}\n`}
        </span>
      );
    })}
  </pre>
);

export function Requests(): JSX.Element {
  if (!compiled.value) return <NothingCompiled />;
  const { text, failure, notes } = request.value;
  const choose = (label: string): void => {
    sdk.value = SDKS.find((each) => each.label === label) ?? SDKS[0];
  };
  return (
    <div class="panel result">
      <div class="request-head">
        <Field label="SDK">
          {(control) => (
            <Select {...control} value={sdk.value.label} options={SDKS.map(({ label }) => label)} onChange={choose} />
          )}
        </Field>
        <Field label="User's turn">
          {(control) => (
            <textarea
              {...control}
              rows={1}
              placeholder="Optional"
              value={inputs.value.input}
              onInput={(event) => setInputs({ input: event.currentTarget.value })}
            />
          )}
        </Field>
      </div>
      <RenderFailure of={rendering.value} />
      {failure && <Notice tone="error">{failure}</Notice>}
      {text && unfilled.value.length > 0 && <Notice>Still to fill in: {listed(unfilled.value)}.</Notice>}
      {notes.map((note) => (
        <Notice key={note} tone="warning">
          {note}
        </Notice>
      ))}
      {text && (
        <>
          <div class="request-target">
            <code class="muted truncate">{sdk.value.target}</code>
            <CopyButton text={text} label="Copy request" />
          </div>
          <Json text={text} />
        </>
      )}
      <StaleNotice />
    </div>
  );
}
