import { Fragment, type JSX } from "preact";
import type { Traced } from "../../../engine/tracer.js";
import type { Stretch } from "../../../template/stretches.js";
import { counted } from "../components/words.js";
import { openOrigin } from "../list/open-origin.js";
import { report } from "../state/notices.js";
import { keyOf } from "./costs.js";
import { spotlight } from "./token-bar.js";

function Text({ spans }: { spans: Stretch[] }): JSX.Element {
  const named = new Set<string>();
  return (
    <pre>
      {spans.map(({ text, origin }, index) => {
        const key = keyOf(origin);
        const name = "name" in origin ? origin.name : undefined;
        // A fragment that values interrupt is named once.
        const isFirst = origin.kind !== "value" && !named.has(key) && text.trim() !== "";
        if (isFirst) named.add(key);
        // Its name belongs on the line where its words start.
        const breaks = (isFirst && name && /^\n*/.exec(text)?.[0]) || "";
        return (
          <Fragment key={index}>
            {breaks}
            {/* biome-ignore lint/a11y: the keyboard reaches the same sources by the list and the editor. */}
            <span
              onClick={() => getSelection()?.isCollapsed !== false && openOrigin({ text, origin }).catch(report)}
              class={`from-${origin.kind} ${spotlight.value === key ? "lit" : ""}`}
              title={name && `${origin.kind} ${name}`}
              data-name={isFirst ? name : undefined}
            >
              {text.slice(breaks.length)}
            </span>
          </Fragment>
        );
      })}
    </pre>
  );
}

export const Messages = ({ traced, tokens }: { traced: Traced; tokens: number[] }): JSX.Element => (
  <ol class="messages" aria-label="Messages">
    {traced.prompt.messages.map((message, index) => (
      <li key={index} class="message">
        <div class="message-head">
          {/* A placeholder's messages are whatever the user typed. */}
          <span class="message-role">{String(message.role ?? "no role")}</span>
          {message.name && <span class="truncate">{String(message.name)}</span>}
          <span class="push">{tokens[index] !== undefined && counted(tokens[index], "token")}</span>
        </div>
        <Text spans={traced.spans[index] ?? []} />
      </li>
    ))}
  </ol>
);
