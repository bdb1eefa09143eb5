import type { JSX } from "preact";
import { useId, useState } from "preact/hooks";
import type { Item, Operation } from "../../api.js";
import { Button, IconButton } from "../components/controls.js";
import { report } from "../state/notices.js";
import { item, workspace } from "../state/session.js";

export type Action = Operation["action"] | "variant";

const LABELS: Record<Action, string> = {
  rename: "Rename…",
  duplicate: "Duplicate…",
  move: "Move to a folder…",
  variant: "Add a variant…",
  delete: "Delete…",
};

function isOffered(action: Action, { kind, files: [file] }: Item): boolean {
  const home = workspace.value;
  if (!home || file === undefined || kind === "file" || kind === "pack" || home.isReadOnly?.(file)) return false;
  if (action === "variant") return kind === "prompt";
  // A fragment's folder is a part of its name, so renaming moves it.
  return !home.hasNamespaces && (action !== "move" || kind !== "fragment");
}

/** What can be done with the open item. The dialogs load when one is chosen. */
export function ItemActions(): JSX.Element | null {
  const id = useId();
  const [dialog, setDialog] = useState<JSX.Element>();
  const shown = item.value;
  const offered = (Object.keys(LABELS) as Action[]).filter((action) => shown && isOffered(action, shown));
  const choose = async (action: Action, target: Item): Promise<void> => {
    document.getElementById(id)?.hidePopover();
    const props = { target, onClose: () => setDialog(undefined) };
    if (action === "variant") {
      const { VariantDialog } = await import("./variant-dialog.js");
      setDialog(<VariantDialog {...props} />);
    } else {
      const { OperationDialog } = await import("./operation-dialog.js");
      setDialog(<OperationDialog action={action} {...props} />);
    }
  };
  const placeMenu = ({ currentTarget }: { currentTarget: HTMLElement }): void => {
    const { bottom, left } = currentTarget.getBoundingClientRect();
    document
      .getElementById(id)
      ?.style.setProperty("inset", `${bottom + 4}px auto auto ${Math.min(left, innerWidth - 190)}px`);
  };
  return (
    <>
      {shown && offered.length > 0 && (
        <>
          <IconButton icon="more" label={`Manage ${shown.name}`} popovertarget={id} onClick={placeMenu} />
          <div id={id} popover="auto" class="item-menu">
            {offered.map((action) => (
              <Button key={action} tone="quiet" onClick={() => choose(action, shown).catch(report)}>
                {LABELS[action]}
              </Button>
            ))}
          </div>
        </>
      )}
      {dialog}
    </>
  );
}
