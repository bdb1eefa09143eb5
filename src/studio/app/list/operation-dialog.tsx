import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { FileStep, Item, Operated, Operation } from "../../api.js";
import { call } from "../api.js";
import { Notice } from "../components/layout.js";
import { useAnswer } from "../components/use-answer.js";
import { counted } from "../components/words.js";
import { FormDialog, TextField } from "../panels/forms.js";
import { unsaved } from "../state/documents.js";
import { carryOver } from "../state/memory.js";
import { notify } from "../state/notices.js";
import { items, itemsById, open, openedKey, place } from "../state/session.js";
import { refresh } from "../state/sync.js";
import { NEW_ITEMS } from "./starters.js";

const TYPING_MS = 250;

const WORDS = {
  rename: { verb: "Rename", done: "Renamed", field: "New name" },
  duplicate: { verb: "Duplicate", done: "Duplicated", field: "Name of the copy" },
  move: { verb: "Move", done: "Moved", field: "Folder" },
  delete: { verb: "Delete", done: "Deleted", field: undefined },
};

const FATES = { created: "Creates", edited: "Edits", moved: "Moves", deleted: "Deletes" };

interface Props {
  action: Operation["action"];
  target: Item;
  onClose(): void;
}

function firstValue({ action, target: { name, files } }: Props): string {
  if (action === "move") return files[0]?.replace(/\/?[^/]*$/, "") ?? "";
  return action === "duplicate" ? `${name}_copy` : name;
}

function hintOf({ action, target }: Props): string | undefined {
  if (action === "move")
    return "From the project's root. Paths in the file, as to a table of cases or an image, follow.";
  if (action !== "rename") return undefined;
  if (target.kind === "fragment") return "Every use follows. A name such as shared/tone puts it in a folder.";
  return "Every use in the project follows. Your services' code and the hub keep the old name.";
}

/** Opens what an operation or its undoing has left, or else any item. */
async function show(isWanted: (item: Item) => boolean): Promise<void> {
  await refresh();
  const next = items.value.find(isWanted) ?? items.value[0];
  if (next) open(next);
  else place.value = undefined;
}

function Users({ of: { usedBy, kind }, broken }: { of: Item; broken: string[] }): JSX.Element {
  const names = [
    ...new Set([
      ...usedBy.map((id) => itemsById.value.get(id)?.name ?? id),
      ...broken.map((path) => items.value.find(({ files }) => files.includes(path))?.name ?? path),
    ]),
  ];
  if (names.length === 0)
    return (
      <p>{kind === "prompt" ? "Code that asks for it will no longer find it." : "Nothing in the project uses it."}</p>
    );
  return (
    <Notice tone="warning">
      It is used by {counted(names.length, "item")}, which will miss it: {names.join(", ")}.
    </Notice>
  );
}

const Steps = ({ steps }: { steps: FileStep[] }): JSX.Element => (
  <ul class="changes" aria-label="Files">
    {steps.map(({ fate, path, movedTo }) => (
      <li key={path}>
        <span class="muted">{FATES[fate]}</span> <code>{movedTo ? `${path} → ${movedTo}` : path}</code>
      </li>
    ))}
  </ul>
);

/** Shows which files an operation would touch, and then does it. */
export function OperationDialog(props: Props): JSX.Element {
  const { action, target, onClose } = props;
  const { verb, done, field } = WORDS[action];
  const [typed, setTyped] = useState(firstValue(props));
  const to = typed.trim();
  const operation = { action, id: target.id, to };
  const plan = async (): Promise<Operated> => {
    const rule = target.kind === "file" || target.kind === "pack" ? undefined : NEW_ITEMS[target.kind];
    // Other tools' prompts have names such as shop/hello.formal, and the server judges the name of a copy of one.
    if (action === "duplicate" && rule?.name.test(target.name) && !rule.name.test(to)) throw new Error(rule.rule);
    const isUntouched = action !== "delete" && action !== "duplicate" && (!to || to === firstValue(props));
    return isUntouched ? { steps: [] } : call("operate", { ...operation, dryRun: true });
  };
  const { value: planned, failure, isCurrent } = useAnswer(plan, [to], TYPING_MS);
  const { steps = [], broken = [] } = planned ?? {};
  // An operation works on what is saved, and unsaved text may hold a use that a rename would miss.
  const inTheWay = unsaved.value.filter(
    ({ path, text }) =>
      target.files.includes(path) ||
      steps.some((step) => step.path === path) ||
      (action === "rename" && text.value.includes(target.name)),
  );

  async function submit(): Promise<void> {
    const oldKey = openedKey.value;
    const { undo = "" } = await call("operate", operation);
    const name = action === "move" ? target.name : to;
    await show((each) => each.kind === target.kind && (action === "delete" || each.name === name));
    const newKey = openedKey.value;
    if (action === "rename") carryOver(oldKey, newKey);
    notify(`${done} ${target.name}`, "success", {
      label: "Undo",
      async run() {
        await call("undo", { id: undo });
        if (action === "rename") carryOver(newKey, oldKey);
        await show(({ id }) => id === target.id);
      },
    });
  }

  return (
    <FormDialog
      title={`${verb} ${target.name}`}
      action={verb}
      isDangerous={action === "delete"}
      isBlocked={!isCurrent || failure !== undefined || steps.length === 0 || inTheWay.length > 0}
      onSubmit={submit}
      onClose={onClose}
    >
      {field ? (
        <TextField label={field} isRequired hint={hintOf(props)} value={typed} onChange={setTyped} />
      ) : (
        <Users of={target} broken={broken} />
      )}
      {failure ? <Notice tone="error">{failure}</Notice> : <Steps steps={steps} />}
      {inTheWay.length > 0 && (
        <Notice tone="warning">First save or revert {inTheWay.map(({ path }) => path).join(", ")}.</Notice>
      )}
    </FormDialog>
  );
}
