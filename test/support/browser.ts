import { launchChromium, NO_CHROMIUM } from "../../scripts/chromium.js";

/** A page in headless Chromium, which closes with the test whose context this is. Only CI must have a browser. */
export async function openPage({ skip, onTestFinished, task }, options = {}) {
  if (NO_CHROMIUM) {
    if (process.env.CI) throw new Error(NO_CHROMIUM);
    process.stderr.write(`Skipped "${task.name}": ${NO_CHROMIUM}\n`);
    skip(NO_CHROMIUM);
  }
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage(options);
  page.setDefaultTimeout(15_000);
  return page;
}

let launching: ReturnType<typeof launchChromium> | undefined;

/** As `openPage`, in one browser for all the tests of a file. Each page has storage of its own. */
export async function openSharedPage(context, options = {}) {
  if (NO_CHROMIUM) return openPage(context);
  launching ??= launchChromium();
  const page = await (await launching).newPage(options);
  context.onTestFinished(() => page.close());
  page.setDefaultTimeout(15_000);
  return page;
}

export async function closeSharedBrowser() {
  await (await launching)?.close();
  launching = undefined;
}
