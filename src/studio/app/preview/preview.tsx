import type { JSX } from "preact";
import { transcript } from "../../../engine/transcript.js";
import { print } from "../../../runtime/values.js";
import { CopyButton } from "../components/controls.js";
import { Badge } from "../components/layout.js";
import { answer, compiled } from "../state/compiled.js";
import { model } from "../state/inputs.js";
import { openedKey } from "../state/session.js";
import { Messages } from "./messages.js";
import { isComparing, secondModel } from "./pickers.js";
import { type Rendering, renderingFor } from "./rendering.js";
import { NothingCompiled, RenderFailure, StaleNotice } from "./states.js";
import { TokenBar, useCosts } from "./token-bar.js";

const first = renderingFor(model);
const second = renderingFor(secondModel);

function Rendered({ traced, isStale }: Required<Pick<Rendering, "traced">> & { isStale: boolean }): JSX.Element {
  const costs = useCosts(traced);
  const { prompt, settings } = traced;
  const facts = Object.entries({ ...settings, model: undefined, tools: prompt.allowedTools.join(", ") || undefined });
  return (
    <div class={isStale ? "rendered stale" : "rendered"}>
      <TokenBar costs={costs} />
      <Messages traced={traced} tokens={costs.byMessage} />
      <div class="rendered-foot">
        <dl class="settings">
          {facts
            .filter(([, value]) => value !== undefined)
            .map(([name, value]) => (
              <div key={name} class="truncate" title={print(value)}>
                <dt>{name}</dt> <dd>{print(value)}</dd>
              </div>
            ))}
        </dl>
        <CopyButton text={transcript(prompt.messages)} label="Copy text" />
      </div>
    </div>
  );
}

function Column({ rendering, name = "Default" }: { rendering: Rendering; name?: string }): JSX.Element {
  const { traced, failure } = rendering;
  const override = traced?.prompt.override;
  return (
    <section class="preview-column" aria-label={`Preview for ${name}`}>
      {(isComparing.value || override) && (
        <div class="row">
          <h2 class="truncate">{name}</h2>
          {override ? <Badge tone="info">variant {override}</Badge> : <Badge>no variant</Badge>}
        </div>
      )}
      <RenderFailure of={rendering} />
      {traced && <Rendered key={openedKey.value} traced={traced} isStale={!!failure || !!answer.value?.isStale} />}
    </section>
  );
}

export function Preview(): JSX.Element {
  if (!compiled.value) return <NothingCompiled />;
  return (
    <div class="panel result">
      <div class={isComparing.value ? "preview-columns two" : "preview-columns"}>
        <Column rendering={first.value} name={model.value ?? first.value.traced?.settings.model} />
        {isComparing.value && <Column rendering={second.value} name={secondModel.value} />}
      </div>
      <StaleNotice />
    </div>
  );
}
