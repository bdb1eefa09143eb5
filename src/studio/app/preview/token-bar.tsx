import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Traced } from "../../../engine/tracer.js";
import { counted, number } from "../components/words.js";
import { coalesced } from "../state/latest.js";
import { workspace } from "../state/session.js";
import { type Costs, countCosts, estimateCosts } from "./costs.js";

/** The key of the part that is pointed at, whose text stands out. */
export const spotlight = signal<string>();

/** An estimate at first. After that the last count stays until the next arrives, so that the figures do not flicker. */
export function useCosts(traced: Traced): Costs {
  const [costs, setCosts] = useState(() => estimateCosts(traced));
  const latest = useRef(traced);
  const recount = useMemo(
    () =>
      coalesced(async () => {
        const asked = latest.current;
        // The bar says when it shows an estimate, and the page says when the server is gone.
        setCosts(await countCosts(asked, workspace.peek()).catch(() => estimateCosts(asked)));
      }),
    [],
  );
  useLayoutEffect(() => {
    latest.current = traced;
    void recount();
  }, [traced]);
  return costs;
}

function pointAt(key: string) {
  const show = (value?: string) => (): void => {
    spotlight.value = value;
  };
  return { onPointerEnter: show(key), onPointerLeave: show() };
}

export function TokenBar({ costs: { total, parts, isEstimate } }: { costs: Costs }): JSX.Element {
  const method = isEstimate ? "At four characters to a token" : "Exact for OpenAI's models, and close for others";
  return (
    <div class="tokens">
      <p>
        <strong>{counted(total, "token")}</strong>{" "}
        <span class="muted" title={`${method}. Providers add a few for each message, and more for media.`}>
          {isEstimate ? "estimated" : "in o200k"}
        </span>
      </p>
      <div class="token-bar" aria-hidden="true">
        {parts
          .filter(({ tokens }) => tokens > 0)
          .map(({ key, kind, name, tokens }) => (
            <span
              key={key}
              class={`from-${kind} ${spotlight.value === key ? "lit" : ""}`}
              title={`${name}: ${counted(tokens, "token")}, ${Math.round((tokens / total) * 100)}%`}
              style={{ flexGrow: tokens }}
              {...pointAt(key)}
            />
          ))}
      </div>
      <ul class="legend" aria-label="Tokens by part">
        {parts.map(({ key, kind, name, tokens }) => (
          <li key={key} class={`from-${kind}`} title={kind === "schema" ? "Counted as JSON" : kind} {...pointAt(key)}>
            <span class="truncate">{name}</span> <span class="muted">{number(tokens)}</span>
          </li>
        ))}
      </ul>
    </div>
  );
}
