import { computed, signal, useComputed } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Item } from "../../api.js";
import { Icon } from "../components/icon.js";
import { counted, number } from "../components/words.js";
import { focusEditor } from "../editor/editor.js";
import { unsaved } from "../state/documents.js";
import { failingCounts } from "../state/failing.js";
import { item } from "../state/session.js";
import { folderOf, found, groups, openFound, query } from "./search.js";

/** In pixels. Rows are all as high, so only those in view need to exist. */
const ROW = 28;
const SPARE_ROWS = 10;

interface FolderRow {
  key: string;
  folder: string;
  count: number;
}

type Row = FolderRow | (Item & { under?: string });

/** By their keys. */
const closedFolders = signal<string[]>([]);

function toggle({ key }: FolderRow): void {
  const closed = closedFolders.value;
  closedFolders.value = closed.includes(key) ? closed.filter((each) => each !== key) : [...closed, key];
}

/** A search has an order of its own, and one folder for all says nothing. */
function inFolders(title: string, items: Item[]): Row[] {
  const byFolder = new Map<string, Item[]>();
  for (const each of items) {
    const folder = folderOf(each);
    if (!byFolder.get(folder)?.push(each)) byFolder.set(folder, [each]);
  }
  if (query.value.trim() || byFolder.size < 2) return items;
  return [...byFolder].flatMap(([folder, members]): Row[] => {
    if (folder === "") return members;
    const key = `${title}/${folder}`;
    // The open item always shows, so the arrow keys also lead through a closed folder.
    const shown = closedFolders.value.includes(key) ? members.filter(({ id }) => id === item.value?.id) : members;
    return [{ key, folder, count: members.length }, ...shown.map((each) => ({ ...each, under: folder }))];
  });
}

/** A name need not repeat the folder that it stands under. */
const shortName = ({ name, under }: Item & { under?: string }): string =>
  under && name.startsWith(`${under}/`) ? name.slice(under.length + 1) : name;

const rows = computed(() => groups.value.flatMap((group) => [group, ...inFolders(group.title, group.items)]));

/** A string, so that the list renders again only when a file becomes unsaved, and not with each keystroke. */
const unsavedKey = computed(() => unsaved.value.map(({ path }) => path).join("\n"));

const STEPS: Record<string, number> = { ArrowDown: 1, ArrowUp: -1, PageDown: 15, PageUp: -15 };
const ENDS: Record<string, number> = { Home: -Infinity, End: Infinity };

/** The keys that work both in the list and in the search field. */
export function navigate(event: KeyboardEvent): void {
  const isInField = event.target instanceof HTMLInputElement;
  const step = STEPS[event.key] ?? (isInField ? undefined : ENDS[event.key]);
  if (step === undefined && event.key !== "Enter") return;
  event.preventDefault();
  const position = found.value.findIndex(({ id }) => id === item.value?.id);
  const next = found.value[Math.max(0, Math.min(found.value.length - 1, position + (step ?? 0)))];
  if (next) openFound(next);
  if (next && step === undefined) focusEditor();
}

function Marks({ of: { id, errors, warnings, usedBy, kind, files } }: { of: Item }): JSX.Element {
  // The counts are made anew with each keystroke, and a row renders again only if its own has changed.
  const failing = useComputed(() => failingCounts.value.get(id) ?? 0).value;
  const isUnsaved = unsavedKey.value.split("\n").some((path) => files.includes(path));
  const problems = errors > 0 ? counted(errors, "error") : counted(warnings, "warning");
  const users = `used by ${number(usedBy.length)}`;
  return (
    <span class="item-marks">
      {isUnsaved && <span class="dot" role="img" aria-label="unsaved" title="Unsaved" />}
      {failing > 0 && (
        <span role="img" aria-label={counted(failing, "failing test")} title={counted(failing, "failing test")}>
          <Icon name="flask" />
        </span>
      )}
      {errors + warnings > 0 && (
        <span role="img" aria-label={problems} title={problems}>
          <Icon name={errors > 0 ? "error" : "warning"} />
        </span>
      )}
      {(kind === "fragment" || kind === "tool") && (
        <span role="img" aria-label={users} title={users}>
          {number(usedBy.length)}
        </span>
      )}
    </span>
  );
}

export function ItemList(): JSX.Element {
  const list = useRef<HTMLDivElement>(null);
  const [top, setTop] = useState(0);
  const all = rows.value;
  const chosen = all.findIndex((row) => "id" in row && row.id === item.value?.id);

  useLayoutEffect(() => {
    const element = list.current;
    if (!element) return;
    const least = (chosen + 2) * ROW - element.clientHeight;
    element.scrollTop = Math.min(Math.max(element.scrollTop, least), (chosen - 1) * ROW);
    setTop(element.scrollTop);
  }, [chosen, query.value]);

  const first = Math.floor(top / ROW) - SPARE_ROWS;
  const last = first + Math.ceil(screen.height / ROW) + 2 * SPARE_ROWS;
  const shown = [...all.entries()].filter(([index]) => index === chosen || (index >= first && index <= last));
  return (
    <div
      ref={list}
      class="item-list"
      role="listbox"
      aria-label="Prompts, fragments and tools"
      aria-activedescendant={chosen < 0 ? undefined : `item-${chosen}`}
      tabIndex={0}
      onScroll={(event) => setTop(event.currentTarget.scrollTop)}
      onKeyDown={navigate}
    >
      <div style={{ height: `${all.length * ROW + 8}px`, "--row": `${ROW}px` }}>
        {shown.map(([index, row]) =>
          "id" in row ? (
            // biome-ignore lint/a11y: the list has the focus and takes the keys.
            <div
              key={row.id}
              id={`item-${index}`}
              class={row.under ? "item in-folder" : "item"}
              role="option"
              aria-selected={index === chosen}
              aria-setsize={found.value.length}
              aria-posinset={found.value.findIndex(({ id }) => id === row.id) + 1}
              title={row.description ?? row.files[0]}
              style={{ top: `${index * ROW}px` }}
              onClick={() => openFound(row)}
            >
              <Icon name={row.kind} />
              <span class="truncate">{shortName(row)}</span>
              <span class="visually-hidden">{row.kind}</span>
              <Marks of={row} />
            </div>
          ) : "folder" in row ? (
            <div
              key={row.key}
              class={`item-heading item-folder ${closedFolders.value.includes(row.key) ? "" : "open"}`}
              aria-hidden="true"
              style={{ top: `${index * ROW}px` }}
              onClick={() => toggle(row)}
            >
              <Icon name="chevron" />
              <b class="truncate">{row.folder}</b> <span>{number(row.count)}</span>
            </div>
          ) : (
            <div key={row.title} class="item-heading" aria-hidden="true" style={{ top: `${index * ROW}px` }}>
              {row.title} <span>{number(row.items.length)}</span>
            </div>
          ),
        )}
      </div>
    </div>
  );
}
