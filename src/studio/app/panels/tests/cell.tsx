import type { JSX } from "preact";
import { hasFailed } from "../../../../evaluate/tests/types.js";
import { print } from "../../../../runtime/values.js";
import type { CellResult } from "../../../api.js";
import { Badge, Dialog, Notice } from "../../components/layout.js";
import { counted } from "../../components/words.js";
import { AnswerText } from "../generate/answer-text.js";
import { dollars, duration } from "../generate/figures.js";
import { baseline } from "./running.js";

/** What one model, or the text alone, did with one case. */
export interface Cell {
  title: string;
  result: CellResult;
  /** Of the version that the run was compared with. */
  old?: CellResult;
}

const LABELS = { passed: "Pass", skipped: "Pass", failed: "Fail", error: "Error" };

export const StatusBadge = ({ result }: { result: CellResult }): JSX.Element => (
  <Badge tone={hasFailed(result) ? "error" : "success"}>{LABELS[result.status]}</Badge>
);

/** An error on either side says nothing of which version is better. */
export function changeOf({ result, old }: Omit<Cell, "title">): string | undefined {
  if (!old || result.status === "error" || old.status === "error" || hasFailed(old) === hasFailed(result)) return;
  return hasFailed(result) ? "broke" : "fixed";
}

function Outcome({ result }: { result: CellResult }): JSX.Element {
  const { run, failures, warnings, isReused } = result;
  const figures = [
    run?.usage && counted(run.usage.total_tokens, "token"),
    dollars(run?.cost),
    duration(run?.timing?.total_ms),
    isReused && "the answer of an earlier request",
  ];
  return (
    <>
      <p class="row">
        <StatusBadge result={result} />
        <span class="muted">{figures.filter(Boolean).join(" · ")}</span>
      </p>
      {failures.map((failure, index) => (
        <Notice key={index} tone="error">
          {failure}
        </Notice>
      ))}
      {warnings.map((warning, index) => (
        <Notice key={index} tone="warning">
          {warning}
        </Notice>
      ))}
      {run?.toolCalls?.map(({ name, arguments: given }, index) => (
        <pre key={index} class="code">{`${name}(${print(given)})`}</pre>
      ))}
      {run?.text && (
        <div class="card">
          <AnswerText text={run.text} />
        </div>
      )}
    </>
  );
}

export const CellDialog = ({ cell, onClose }: { cell: Cell; onClose(): void }): JSX.Element => (
  <Dialog title={cell.title} isWide onClose={onClose}>
    <Outcome result={cell.result} />
    {cell.old && <h3>With {baseline.value}</h3>}
    {cell.old && <Outcome result={cell.old} />}
  </Dialog>
);
