import { signal } from "@preact/signals";
import { messageOf } from "../../../runtime/error.js";

export interface Toast {
  text: string;
  tone: "success" | "warning" | "error";
  action?: { label: string; run(): Promise<void> };
}

const SHOWN_MS = 3000;

export const toasts = signal<Toast[]>([]);

export function dismiss(toast: Toast): void {
  toasts.value = toasts.peek().filter((other) => other !== toast);
}

/** Good news fades, unless it offers an action. Anything else stays until it is dismissed. */
export function notify(text: string, tone: Toast["tone"] = "success", action?: Toast["action"]): void {
  const toast = { text, tone, action };
  // Only the latest action is on offer, or they would pile up over the page.
  toasts.value = [...toasts.peek().filter((other) => other.text !== text && !(action && other.action)), toast];
  if (tone === "success" && !action) setTimeout(() => dismiss(toast), SHOWN_MS);
}

/** For a failure that has no better place to show: `work().catch(report)`. */
export const report = (error: unknown): void => notify(messageOf(error), "error");
