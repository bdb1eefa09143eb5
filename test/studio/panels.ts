import { expect } from "vitest";

export const eventually = (read) => expect.poll(read);

export const openTab = (page, name) => page.getByRole("tab", { name }).click();

/** What the chosen tab shows below the inputs. */
export const panelText = (page) => page.locator(".tab-body").innerText();

export const editorText = (page) => page.locator(".cm-content").innerText();

/**
 * Use this, not `fill`, whose selection CodeMirror drops if it redraws just after the focus.
 * It pastes, as typing over coloured text makes Chromium add a style, which the page's policy blocks and logs.
 */
export async function replaceEditorText(page, text) {
  await page.locator(".cm-content").click();
  await page.keyboard.press("Control+a");
  await page.locator(".cm-content").evaluate((editor, pasted) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", pasted);
    editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, text);
}

export async function startSectioned(page) {
  await page.getByRole("button", { name: "New", exact: true }).click();
  await page.getByRole("radio", { name: "Sectioned" }).check();
}
