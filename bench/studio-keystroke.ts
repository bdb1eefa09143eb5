import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as delay } from "node:timers/promises";
import type { Page } from "playwright-core";
import { launchChromium, NO_CHROMIUM } from "../scripts/chromium.js";
import { CLI, compare, env, type Subject } from "./measure.js";
import { coldBuild, generateProject } from "./project.js";

/** By the page's clock, from the key's event to the first frame whose preview holds the typed text. */
async function keystroke(page: Page, typed: string): Promise<number> {
  await page.evaluate(`void (globalThis.elapsed = new Promise((resolve) => {
    addEventListener("keydown", ({ timeStamp }) => {
      const look = () => document.querySelector(".message pre").textContent.includes("${typed}")
        ? resolve(performance.now() - timeStamp)
        : requestAnimationFrame(look);
      look();
    }, { once: true, capture: true });
  }))`);
  await page.keyboard.press(typed.slice(-1));
  const elapsed = await page.evaluate<number>("elapsed");
  await delay(300);
  return elapsed;
}

export const studioKeystroke: Subject = {
  name: "studio-keystroke",
  work: "in the studio with 1,000 prompts, from a keystroke to the new preview",
  async run() {
    if (NO_CHROMIUM) return [`Skipped: ${NO_CHROMIUM}`];
    const [cwd, coldRoot] = [generateProject(1000, 200), generateProject(1000, 200)];
    const child = spawn(process.execPath, [CLI, "studio", "--no-open", "--id", "bench"], { cwd, env });
    const address = once(child.stdout, "data");
    const browser = await launchChromium();
    try {
      const page = await browser.newPage({ viewport: { width: 1440, height: 1400 } });
      await page.goto(String(await address).trim());
      await page.locator(".message pre").waitFor();
      await page.locator(".cm-line", { hasText: "You work" }).click();
      await page.keyboard.press("End");
      let typed = "";
      const type = (): Promise<number> => {
        typed += "q";
        return keystroke(page, typed);
      };
      return await compare({ "a keystroke": type, "cold build": coldBuild(coldRoot) }, 11);
    } finally {
      await browser.close();
      child.kill();
    }
  },
};
