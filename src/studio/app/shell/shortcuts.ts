import { useEffect } from "preact/hooks";

const IS_APPLE = /Mac|iPhone|iPad/.test(navigator.userAgent);

export const shortcutLabel = (key: string): string => `${IS_APPLE ? "⌘" : "Ctrl "}${key.toUpperCase()}`;

export const RUN_SHORTCUT = `${IS_APPLE ? "⌘" : "Ctrl"}-Enter`;

/** Ctrl-Enter or Command-Enter, wherever the focus is. In a form it submits that form, and a dialog blocks `act`. */
export function useRunShortcut(act: () => void): void {
  useEffect(() => {
    const listener = (event: KeyboardEvent): void => {
      if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey) || event.altKey || event.shiftKey) return;
      event.preventDefault();
      // The editor would add a line.
      event.stopPropagation();
      if (event.repeat || event.isComposing) return;
      const form = document.activeElement?.closest("form");
      if (form) form.requestSubmit();
      else if (!document.querySelector("dialog[open]")) act();
    };
    addEventListener("keydown", listener, { capture: true });
    return () => removeEventListener("keydown", listener, { capture: true });
  }, []);
}

/** A letter with Ctrl, or on a Mac with Command, wherever the focus is. `act` is taken once, so it reads signals. */
export function useShortcut(key: string, act: () => void): void {
  useEffect(() => {
    const listener = (event: KeyboardEvent): void => {
      const isHeld = (IS_APPLE ? event.metaKey : event.ctrlKey) && !event.altKey && !event.shiftKey;
      if (!isHeld || event.key.toLowerCase() !== key) return;
      event.preventDefault();
      act();
    };
    addEventListener("keydown", listener);
    return () => removeEventListener("keydown", listener);
  }, [key]);
}
