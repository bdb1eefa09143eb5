import type { JSX } from "preact";
import type { Comparison } from "../../../../evaluate/tests/comparison.js";
import { Button } from "../../components/controls.js";
import { Empty, Notice } from "../../components/layout.js";
import { listed } from "../../components/words.js";
import { NothingCompiled } from "../../preview/states.js";
import { RUN_SHORTCUT } from "../../shell/shortcuts.js";
import { answer, compiled } from "../../state/compiled.js";
import { report } from "../../state/notices.js";
import { testRun } from "../../state/playground.js";
import { ownReview, promptHash, reviews } from "../../state/reviews.js";
import { hasModels, openedKey } from "../../state/session.js";
import { Check } from "../forms.js";
import { RetryNotice } from "../generate/figures.js";
import { LaneRows } from "../generate/lane-rows.js";
import { Grid } from "./grid.js";
import { baseline, running, runTests, wantsComparison, wantsFreshAnswers } from "./running.js";

const VERDICTS = {
  better: "is better, by more than noise",
  worse: "is worse, by more than noise",
  noise: "has changed by no more than noise",
};

function Verdict({ comparison }: { comparison: Comparison }): JSX.Element {
  const { models, fixed, broke, stillFailing, added, incomparable, errors } = comparison;
  const apart = added.length + incomparable.length + errors.length;
  return (
    <Notice tone={broke.length + errors.length > 0 ? "warning" : "info"}>
      Against {baseline.value}: {fixed.length} fixed, {broke.length} broke, {stillFailing.length} still failing
      {apart > 0 && `, ${apart} not comparable`}.{added.length > 0 && " The prompt is new."}
      {models.map(
        ({ model, cases, unchanged, paired }) =>
          paired && (
            <p key={model}>
              {unchanged === cases
                ? `No request to ${model} changed.`
                : `The pass rate of ${model} ${VERDICTS[paired.verdict]}.`}
            </p>
          ),
      )}
    </Notice>
  );
}

function Notices(): JSX.Element {
  const run = testRun.value;
  const leftOut = ownReview.value?.leftOut ?? [];
  const isOutdated = !!run?.results.length && run.promptHash !== promptHash.value;
  return (
    <>
      {answer.value?.isStale && (
        <Notice tone="warning">
          {answer.value.failure ?? "The prompt has an error now."} These are the last results.
        </Notice>
      )}
      {isOutdated && <Notice>The prompt has changed since the last run against models.</Notice>}
      {running.value?.retry && <RetryNotice retry={running.value.retry} />}
      {run?.failure && <Notice tone="error">{run.failure}</Notice>}
      {run?.warnings.map((warning) => (
        <Notice key={warning} tone="warning">
          {warning}
        </Notice>
      ))}
      {leftOut.length > 0 && (
        <Notice>
          Tables of cases and functions stay in the project, so only there can you run{" "}
          {listed(leftOut.map((name) => `“${name}”`))}.
        </Notice>
      )}
      {run?.comparison && <Verdict comparison={run.comparison} />}
    </>
  );
}

function Head(): JSX.Element {
  const run = running.value;
  return (
    <div class="tests-head">
      <LaneRows isForTests>
        <Button
          tone={run ? undefined : "primary"}
          icon={run ? "close" : "play"}
          title={run ? undefined : RUN_SHORTCUT}
          disabled={!run && answer.value?.isStale}
          onClick={run ? run.stop : () => runTests().catch(report)}
        >
          {run ? "Stop" : "Run all"}
        </Button>
      </LaneRows>
      <div class="row">
        <Check
          label={`Compare with ${baseline.value}`}
          value={wantsComparison.value}
          onChange={(isOn) => (wantsComparison.value = isOn)}
        />
        <Check
          label="Fresh answers"
          value={wantsFreshAnswers.value}
          onChange={(isOn) => (wantsFreshAnswers.value = isOn)}
        />
      </div>
    </div>
  );
}

export function Tests(): JSX.Element {
  const review = ownReview.value;
  const failure = reviews.value?.failure ?? review?.diagnostics.find(({ severity }) => severity === "error")?.message;
  if (!compiled.value) return <NothingCompiled />;
  if (failure) {
    return (
      <Empty icon="error" title="The tests cannot be run">
        <p>{failure}</p>
      </Empty>
    );
  }
  if (!review) return <p class="empty loading">Testing…</p>;
  if (review.cases.length === 0 && !review.leftOut?.length) {
    return (
      <Empty icon="check" title="No tests yet">
        <p>
          Make one in Generate, or add <code>tests</code> to the prompt's file.
        </p>
      </Empty>
    );
  }
  return (
    <>
      {hasModels.value && review.cases.length > 0 && <Head />}
      <div class="panel">
        <Notices />
        {review.cases.length > 0 && <Grid key={openedKey.value} review={review} />}
      </div>
    </>
  );
}
