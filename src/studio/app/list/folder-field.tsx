import type { JSX } from "preact";
import { TextField } from "../panels/forms.js";
import { workspace } from "../state/session.js";

/** A hub has namespaces instead. */
const hasFolders = (): boolean => !workspace.value?.hasNamespaces;

/** A new item's name with the typed folder before it, as `pathFor` takes it. */
export function inFolder(folder: string, name: string): string {
  const steps = hasFolders() ? folder.split("/").map((step) => step.trim()) : [];
  return [...steps.filter(Boolean), name].join("/");
}

export const FolderField = (props: { value: string; onChange(folder: string): void }): JSX.Element | null =>
  hasFolders() ? <TextField label="Folder" placeholder="Optional, such as billing" {...props} /> : null;
