import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { Button } from "../components/controls.js";
import { Icon } from "../components/icon.js";
import { shortcutLabel, useShortcut } from "../shell/shortcuts.js";
import { ItemList, navigate } from "./item-list.js";
import { NewItem, startNewItem } from "./new-item.js";
import { Relations } from "./relations.js";
import { found, query } from "./search.js";

export function Sidebar(): JSX.Element {
  const field = useRef<HTMLInputElement>(null);
  useShortcut("k", () => {
    field.current?.focus();
    field.current?.select();
  });
  return (
    <nav class="sidebar" aria-label="Items">
      <div class="sidebar-head">
        <div class="search">
          <Icon name="search" />
          <input
            ref={field}
            type="search"
            aria-label="Search"
            placeholder="Search"
            spellcheck={false}
            value={query.value}
            onInput={(event) => {
              query.value = event.currentTarget.value;
            }}
            onKeyDown={navigate}
          />
          {!query.value && <kbd>{shortcutLabel("k")}</kbd>}
        </div>
        <div class="row">
          <Button icon="plus" onClick={startNewItem}>
            New
          </Button>
        </div>
      </div>
      {found.value.length > 0 ? (
        <ItemList />
      ) : (
        <p class="item-list no-items" role="status">
          {query.value && `No name, description, path or text has “${query.value}”.`}
        </p>
      )}
      <Relations />
      <NewItem />
    </nav>
  );
}
