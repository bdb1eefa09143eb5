import { textOf } from "../../../engine/transcript.js";
import { type Exchange, hasFailed, type TestResult } from "../../../evaluate/tests/types.js";
import { dollars } from "../report.js";
import { type Content, excerpt, html, type Markup } from "./markup.js";

const LABELS = { passed: "pass", skipped: "skip", failed: "fail", error: "error" };
const LONGEST_PREVIEW = 120;

/** A browser drops one line break after `<pre>`, so it gets one to drop. */
const block = (label: string, text: string): Markup => html`<div class="label">${label}</div><pre>\n${text}</pre>`;
const json = (value: unknown): string => JSON.stringify(value, null, 2);

function exchange({ purpose, provider, request, response }: Exchange): Markup {
  const { messages, tools, toolPolicy, outputSchema } = request.prompt;
  const turns = messages.map((message) => {
    const { role, content: _content, metadata: _metadata, ...others } = message;
    const extras = Object.keys(others).length > 0 ? [json(others)] : [];
    return block(role, [textOf(message), ...extras].filter(Boolean).join("\n"));
  });
  const settings = { provider, model: request.model, ...request.settings, tools, toolPolicy, outputSchema };
  const isJudge = purpose === "judge";
  const cutOff = response.finishReason === "length" ? ", cut off by the token limit" : "";
  return html`<div class="exchange"><b>${isJudge ? "The judge's answer" : "Answer"}</b>${block(provider + cutOff, response.text)}
${response.toolCalls?.map((call) => block(`calls ${call.name}`, json(call.arguments)))}
<b>${isJudge ? "Request to the judge" : "Request"}</b>${turns}
<details><summary>Settings</summary><pre>${json(settings)}</pre></details></div>`;
}

function details({ failures, warnings, run, exchanges, repeat }: TestResult, isRepeated: boolean): Content {
  const figures = [
    run?.usage && `${run.usage.total_tokens} tokens`,
    run?.cost !== undefined && dollars(run.cost),
    run?.timing && `${Math.round(run.timing.total_ms)} ms`,
  ].filter(Boolean);
  return [
    isRepeated && html`<p><b>Run ${repeat}</b></p>`,
    failures.map((text) => html`<p class="failure">${text}</p>`),
    warnings.map((text) => html`<p>Warning: ${text}</p>`),
    exchanges.length > 0 ? exchanges.map(exchange) : html`<p class="label">No answer from a model.</p>`,
    figures.length > 0 && html`<p class="label">${figures.join(", ")}</p>`,
  ];
}

/** One case on one model, with each of its repeats. */
export function cell(repeats: TestResult[] = [], note?: string): Markup {
  const shown = repeats.find(hasFailed) ?? repeats[0];
  if (!shown) return html`<td class="label">not run</td>`;
  const isRepeated = repeats.length > 1;
  const passes = repeats.filter((result) => !hasFailed(result)).length;
  const calls = shown.run?.toolCalls?.map(({ name }) => `${name}()`).join(", ");
  const preview = shown.run?.text || calls || shown.failures[0] || "";
  return html`<td><details><summary><span class="badge ${shown.status}">${isRepeated ? `${passes}/${repeats.length}` : LABELS[shown.status]}</span>
${note && html`<b>${note}</b>`} <bdi>${excerpt(preview, LONGEST_PREVIEW)}</bdi></summary>${repeats.map((result) => details(result, isRepeated))}</details></td>`;
}
