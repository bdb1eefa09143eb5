import { expect, test } from "vitest";
import { startStudio } from "../../src/studio/server/index.js";
import { answers, column, modelServer, openGenerate, say } from "./chat.js";
import { eventually, openTab } from "./panels.js";

const textsOf = ({ messages }) => messages.map(({ content }) => content);

test("turns are edited and asked again, columns come and go, and an old run reopens in the next studio", async (context) => {
  const { requests, options } = await modelServer(context, () => ({ content: `Answer ${requests.length}` }));
  const studio = await openGenerate(context, { "prompts/help.md": "Help." }, "openai", options);
  const { page, cwd, url, button, append, expectAccessible } = studio;
  const press = (role, nth, name) => page.locator(`.turn.${role}`).nth(nth).getByRole("button", { name }).click();
  await page.getByLabel("Model", { exact: true }).fill("o3");
  await say(page, "One");
  await eventually(() => answers(page)).toEqual(["Answer 1"]);
  await say(page, "Two");
  await eventually(() => answers(page)).toEqual(["Answer 1", "Answer 2"]);

  await press("assistant", 1, "Ask again");
  await eventually(() => answers(page)).toEqual(["Answer 1", "Answer 3"]);
  expect(requests[2]).toEqual(requests[1]);

  await press("user", 0, "Edit");
  await page.getByLabel("The edited turn").fill("Uno");
  await page.keyboard.press("Control+Enter");
  await eventually(() => answers(page)).toEqual(["Answer 4"]);
  expect(textsOf(requests[3])).toEqual(["Help.", "Uno"]);

  await press("assistant", 0, "Edit");
  await page.getByLabel("The edited turn").fill("My own words");
  await button("Go on from here").click();
  await page.getByText("Written").waitFor();

  await append(" Be brief.");
  await button("Add a column to compare").click();
  await page.getByLabel("Version 2").selectOption("As saved");
  await button("Settings 2").click();
  await page.getByLabel("reasoning").selectOption("high");
  await expectAccessible("settings");
  await button("Done").click();
  await say(page, "Dos");
  await eventually(() => answers(page)).toEqual([
    "My own words",
    expect.any(String),
    "My own words",
    expect.any(String),
  ]);
  const sent = requests.slice(4).map((request) => [...textsOf(request), request.reasoning_effort]);
  expect(sent.sort()).toEqual([
    ["Help. Be brief.", "Uno", "My own words", "Dos", undefined],
    ["Help.", "Uno", "My own words", "Dos", "high"],
  ]);

  const second = await answers(column(page, 2));
  await button("Remove column 1").click();
  await eventually(() => answers(page)).toEqual(second);
  expect(await page.getByLabel("Version").inputValue()).toBe("saved");

  await page.reload();
  await eventually(() => answers(page)).toEqual(second);
  const reopen = async (number) => {
    await button("Runs (5)").click();
    await page.getByRole("button", { name: `Run ${number}` }).click();
  };
  await reopen(4);
  await eventually(() => answers(column(page, 2))).toEqual(second);
  expect(await page.getByLabel("Version 2").inputValue()).toBe("saved");

  await eventually(studio.kept).toContain('"shown":4');
  const next = await startStudio({ cwd, provider: "openai", providerOptions: { openai: options } });
  context.onTestFinished(() => next.close());
  expect(new URL(next.url).port).not.toBe(new URL(url).port);
  studio.allowOrigin(next.url);
  await page.goto(next.url.replace("#", "?prompt=help&tab=generate#"));
  await reopen(1);
  await eventually(() => answers(page)).toEqual(["Answer 1", "Answer 2"]);
  await say(page, "Three");
  await eventually(() => answers(page)).toEqual(["Answer 1", "Answer 2", "Answer 7"]);
  expect(textsOf(requests[6]).slice(1)).toEqual(["One", "Answer 1", "Two", "Answer 2", "Three"]);
});

test("tests reuse answers until fresh ones are wanted, tell of a retry, and mark their prompts in the list", async (context) => {
  const { requests, options } = await modelServer(context, (_body, response) => {
    if (requests.length < 3) return { content: requests.length === 1 ? "yes" : "no" };
    response.writeHead(503, { "retry-after": "40" }).end("{}");
  });
  const files = {
    "prompts/ask.md": "---\ntests: [{ name: agrees, response: { contains: 'yes' } }]\n---\nAgree.",
    "prompts/sign.md": "---\ntests: [{ name: signs, prompt: { contains: Regards } }]\n---\n{{> end}}",
    "fragments/end.md": "Bye.",
  };
  const { page, button, list, open, append, expectAccessible } = await openGenerate(context, files, "openai", options);
  const marked = () =>
    list
      .getByRole("option")
      .filter({ has: page.getByRole("img", { name: "1 failing test" }) })
      .locator(".truncate")
      .allTextContents();
  const runAll = async (outcome) => {
    await Promise.all([page.waitForResponse("**/api/test"), button("Run all").click()]);
    await page.getByRole("button", { name: outcome }).waitFor();
    await button("Run all").waitFor();
  };
  await eventually(marked).toEqual(["sign"]);
  await openTab(page, "Tests");
  await page.getByLabel("Model", { exact: true }).fill("gpt-4o");
  await runAll("Pass yes");
  await runAll("Pass yes");
  await page.getByRole("button", { name: "Pass yes" }).click();
  await page.getByText("the answer of an earlier request").waitFor();
  await expectAccessible("cell");
  await button("Close").click();
  expect(requests).toHaveLength(1);

  await page.getByLabel("Fresh answers").check();
  await runAll('Fail The response lacks "yes".');
  await eventually(marked).toEqual(["ask", "sign"]);
  await open("end");
  await page.getByRole("textbox", { name: "Source of fragments/end.md" }).waitFor();
  await append(" Regards.");
  await eventually(marked).toEqual(["ask"]);

  await open("ask");
  await button("Run all").click();
  await page.getByText("The provider answered 503. Waiting 40.0 s to retry (try 2).").waitFor();
  await button("Stop").click();
  await page.getByText("Not run").waitFor();
});
