import type { JSX } from "preact";
import type { PublishResult } from "../../../../client/api.js";
import { Badge, Notice } from "../../components/layout.js";
import { Changes, Grade } from "./changes.js";
import { refOf, textsOf } from "./listing.js";

function ReviewedItem({ result: { created, version, diff, warnings } }: { result: PublishResult }): JSX.Element {
  const isFirst = created && !diff;
  return (
    <li class="card stack" aria-label={refOf(version)}>
      <div class="row">
        <b>{refOf(version)}</b>
        <span class="muted">{version.kind}</span>
        <span class="push">{diff ? `${diff.from.version} → ${version.version}` : version.version}</span>
        {diff ? (
          <Grade bump={diff.bump} />
        ) : (
          <Badge tone={isFirst ? "success" : undefined}>{isFirst ? "new" : "unchanged"}</Badge>
        )}
      </div>
      {warnings.map((warning) => (
        <Notice key={warning} tone="warning">
          {warning}
        </Notice>
      ))}
      {diff && <Changes diff={diff} />}
      {isFirst && (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it.
        <div class="first-sources stack" tabIndex={0}>
          {textsOf(version.files).map(([path, text]) => (
            <div key={path}>
              <p class="field-note">{path}</p>
              <pre class="code word-diff">{text}</pre>
            </div>
          ))}
        </div>
      )}
    </li>
  );
}

/** The results of a dry run. A hub lists an item after its fragments, but the item is what the user came for. */
export const Review = ({ results, isStale }: { results: PublishResult[]; isStale: boolean }): JSX.Element => (
  <ol class="review stack" aria-label="What will be published" aria-busy={isStale}>
    {results.toReversed().map((result) => (
      <ReviewedItem key={`${refOf(result.version)}@${result.version.version}`} result={result} />
    ))}
  </ol>
);
