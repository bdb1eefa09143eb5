import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { parseReference } from "../../../../client/reference.js";
import type { Item, Release, Released } from "../../../api.js";
import { call } from "../../api.js";
import { Button } from "../../components/controls.js";
import { Empty } from "../../components/layout.js";
import { type HubWorkspace, hubReference, hubWorkspace } from "../../hub-workspace.js";
import { unsaved } from "../../state/documents.js";
import { notify } from "../../state/notices.js";
import { item, items, open, place, project, workspace } from "../../state/session.js";
import { refresh } from "../../state/sync.js";
import { FormDialog } from "../forms.js";
import { History } from "./history.js";
import { byline, refOf } from "./listing.js";
import { PublishDialog } from "./publish.js";
import { MergeDialog } from "./stale-draft.js";

const Status = (props: { title: string; note: string; children?: ComponentChildren }): JSX.Element => (
  <div class="card hub-status">
    <div>
      <h3>{props.title}</h3>
      <p class="field-note">{props.note}</p>
    </div>
    {props.children && <div class="row">{props.children}</div>}
  </div>
);

function DraftStatus({ home, shown }: { home: HubWorkspace; shown: Item }): JSX.Element {
  const [dialog, setDialog] = useState<{ name: "publish" | "discard"; draft: typeof draft }>();
  const { id: ref, files } = shown;
  const draft = home.drafts.value.find((each) => refOf(each) === ref);
  const latest = home.versions.value.find((each) => refOf(each) === ref);
  const onClose = (): void => setDialog(undefined);
  const edited = () => unsaved.value.filter(({ path }) => files.includes(path));
  // Saving first means that no save is still to come, and that the draft in the dialog is the one on the screen.
  const ask = async (name: "publish" | "discard"): Promise<void> => {
    await Promise.all(edited().map((document) => document.save()));
    await refresh();
    setDialog({ name, draft: home.drafts.value.find((each) => refOf(each) === ref) });
  };
  const ifMatch = dialog?.draft?.etag ?? "";
  const discard = async (): Promise<void> => {
    await home.hub.removeDraft(ref, { ifMatch });
    for (const document of edited()) document.discard();
    const [other] = items.value.filter(({ id }) => id !== ref);
    if (!latest && other) open(other);
    else if (!latest) place.value = undefined;
    await refresh();
    notify("Discarded the draft");
  };
  const publish = async ({ etag: reviewed, ...options }: Release): Promise<Released> => {
    const etag = reviewed ?? (await home.hub.getDraft(ref)).etag;
    return { results: [await home.hub.publishDraft(ref, { ...options, ifMatch: etag })], files, etag };
  };
  if (latest?.kind === "pack")
    return <Status title="A whole pack" note="It has no sources to edit. The preview shows its first prompt." />;
  if (!home.canWrite(parseReference(ref).namespace))
    return <Status title="Read only" note="This key can browse and preview here, but not edit or publish." />;
  return (
    <Status
      title={!draft ? "No draft" : draft.behind ? `Unpublished draft, behind ${draft.behind}` : "Unpublished draft"}
      note={draft ? byline(draft.author, draft.updatedAt) : "An edit starts one, and it saves itself."}
    >
      <Button disabled={!draft} onClick={() => ask("discard")}>
        Discard…
      </Button>
      <Button tone="primary" disabled={!draft} onClick={() => ask("publish")}>
        Publish…
      </Button>
      {dialog?.name === "publish" &&
        (draft?.behind ? (
          <MergeDialog
            key={draft.etag + draft.behind}
            hub={home.hub}
            draft={draft}
            onMerged={() => setDialog({ name: "publish", draft })}
            onClose={onClose}
          />
        ) : (
          <PublishDialog home={home} reference={ref} publish={publish} onClose={onClose} />
        ))}
      {dialog?.name === "discard" && (
        <FormDialog title="Discard the draft?" action="Discard" isDangerous onSubmit={discard} onClose={onClose}>
          <p>
            The draft of {ref} goes for everyone, and cannot be brought back.{" "}
            {latest ? `Version ${latest.version} stays.` : "It was never published, so nothing of it stays."}
          </p>
        </FormDialog>
      )}
    </Status>
  );
}

function ProjectStatus({
  home,
  reference,
  shown,
}: {
  home: HubWorkspace;
  reference: string;
  shown: Item;
}): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  return (
    <Status title={reference} note={project.value?.hub?.url ?? ""}>
      <Button tone="primary" onClick={() => setOpen(true)}>
        Publish…
      </Button>
      {isOpen && (
        <PublishDialog
          reference={reference}
          home={home}
          publish={(release) => call("publish", { id: shown.id, ...release })}
          onClose={() => setOpen(false)}
        />
      )}
    </Status>
  );
}

export function HubPanel(): JSX.Element | null {
  const home = hubWorkspace();
  const shown = item.value;
  const reference = hubReference();
  if (!home || !shown) return null;
  const isInHub = workspace.value === home;
  if (!reference) {
    return (
      <Empty title="No namespace to publish to">
        <p>
          Set <code>hub.namespace</code> in the project's config.
        </p>
      </Empty>
    );
  }
  return (
    <div class="panel" key={reference}>
      {isInHub ? (
        <DraftStatus home={home} shown={shown} />
      ) : (
        <ProjectStatus home={home} reference={reference} shown={shown} />
      )}
      <History home={home} reference={reference} />
    </div>
  );
}
