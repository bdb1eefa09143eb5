import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, realpathSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test, vi } from "vitest";
import { parse } from "yaml";
import { PromptEvaluator } from "../../src/evaluate/index.js";
import { tempProject } from "../support/project.js";
import { answers, column, message, modelServer, openGenerate, say } from "./chat.js";
import { editorText, eventually, openTab, replaceEditorText } from "./panels.js";
import { partsOf, SHOP } from "./shop.js";
import { visit } from "./support.js";

const FILES = {
  "prompts/triage.md": `---
# Sorts tickets.
variables:
  - { name: company, example: Acme }
output_policy: { strip_prefixes: ["Sure:"] }
validators:
  - { type: banned_words, enabled: true, fail_on_violation: true, params: { words: [refund] } }
---
Please sort the ticket for {{company}}.
`,
};

const verdict = (page) => page.locator(".verdict-line").innerText();

test("answers are judged and formatted, nothing in them loads, and they get a low window's pane", async (context) => {
  const answer = "It is **billing**. <img src=x onerror=alert(1)> ![a](/a.png) [b](javascript:alert(1))";
  const replies = { money: "You get a refund.", JSON: '{"id":12345678901234567890,"to":["a"]}' };
  const responder = (_text, { prompt }) => replies[prompt.messages.at(-1).content] ?? `Sure: ${answer}`;
  const viewport = { width: 1366, height: 650 };
  const { page, button, expectAccessible } = await openGenerate(
    context,
    FILES,
    "mock",
    { responder },
    { page: { viewport } },
  );
  await say(page, "I was charged twice.");
  await page.getByText("Accepted").waitFor();
  const shown = page.locator(".assistant > .answer");
  expect(await shown.locator("strong").innerText()).toBe("billing");
  expect(await shown.locator("img, a, [src], [href]").count()).toBe(0);
  await button("Raw").click();
  await eventually(() => answers(page)).toEqual([answer]);
  expect(await page.locator(".scores").isVisible()).toBe(false);
  await page.getByText(/\d+ in, \d+ out/).click();
  const question = "Please sort the ticket for Acme.\n\nI was charged twice.";
  const { weightedScore } = new PromptEvaluator().evaluate(question, answer);
  expect(await page.locator(".scores").innerText()).toContain(`weighted\n${weightedScore.toFixed(2)}`);
  expect((await page.getByRole("region", { name: "Conversation" }).boundingBox()).height).toBeGreaterThan(400);

  await say(page, "JSON");
  await eventually(() => answers(page)).toContain('{\n  "id": 12345678901234567890,\n  "to": [\n    "a"\n  ]\n}');
  await button("Start over").click();
  await say(page, "money");
  await page.getByText('Rejected: banned_words: contains "refund"').waitFor();
  await button("Runs (2)").click();
  const compared = page.getByRole("row", { name: /^Answer/ }).getByRole("cell");
  await eventually(() => compared.allInnerTexts()).toEqual([replies.JSON, replies.money]);
  await expectAccessible();
  await button("Close").click();

  await page.setViewportSize({ width: 700, height: 900 });
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(700);
  const [editor, side] = await Promise.all(
    [".editor-pane", ".side-pane"].map((name) => page.locator(name).boundingBox()),
  );
  expect(side.y).toBeGreaterThanOrEqual(editor.y + editor.height);
});

test("a tool's result goes on with the loop, a turn is edited, and the conversation becomes a test", async (context) => {
  const call = { id: "c1", type: "function", function: { name: "find_order", arguments: '{"id":"A7"}' } };
  const { requests, options } = await modelServer(context, ({ messages }) => {
    const { role, content } = messages.at(-1);
    return role === "tool"
      ? { content: `It is ${content}.` }
      : content === "Hi"
        ? { content: "Hello." }
        : { tool_calls: [call] };
  });
  const greet = SHOP["prompts/greet.md"].replace(
    "allowed_tools",
    "tool_policy: { tool_choice: required }\nallowed_tools",
  );
  const files = { ...SHOP, "prompts/greet.md": greet };
  const { page, cwd, button, expectAccessible } = await openGenerate(context, files, "openai", options);
  await say(page, "Hi");
  await page.getByText("Which model should answer?").waitFor();
  await eventually(() => page.evaluate("document.activeElement.ariaLabel")).toBe("Model");
  await page.keyboard.insertText("small");
  await page.keyboard.press("Control+Enter");
  await eventually(() => answers(page)).toEqual(["Hello."]);
  await say(page, "Where is A7?");
  await page.getByLabel("Result of find_order").fill("late");
  await expectAccessible();
  await page.keyboard.press("Control+Enter");
  await eventually(() => answers(page)).toEqual(["Hello.", "It is late."]);
  expect(requests.map(({ tool_choice }) => tool_choice)).toEqual(["required", "required", "auto"]);
  expect(requests[2].messages.slice(1)).toMatchObject([
    { role: "user", content: "Hi" },
    { role: "assistant", content: "Hello." },
    { role: "user", content: "Where is A7?" },
    { role: "assistant", tool_calls: [call] },
    { role: "tool", tool_call_id: "c1", content: "late" },
  ]);

  await page.locator(".turn.tool").getByRole("button", { name: "Edit" }).click();
  await page.getByLabel("The edited turn").fill("lost");
  await button("Run from here").click();
  await eventually(() => answers(page)).toEqual(["Hello.", "It is lost."]);
  await button("Make this a test").click();
  await page.getByText("Saved the test").waitFor();
  expect(parse(readFileSync(join(cwd, "prompts/greet.md"), "utf8").split("---")[1]).tests).toMatchObject([
    {
      name: "Where is A7?",
      vars: { company: "Acme" },
      response: { calls_tools: ["find_order"], contains: "It is lost." },
    },
  ]);

  await openTab(page, "Tests");
  await button("Run all").click();
  await page.getByRole("columnheader", { name: "openai · small 1 of 1 pass" }).waitFor();
  // The runner sends what the conversation sent.
  const sent = ({ messages, tools, tool_choice }) => ({ messages, tools, tool_choice });
  expect(requests.slice(4).map(sent)).toEqual([requests[1], requests[3]].map(sent));
  await button("Load Where is A7? into the form").click();
  await eventually(() => answers(page)).toEqual(["Hello."]);
  expect(await message(page).inputValue()).toBe("Where is A7?");
});

test("a call says when it waits on a retry, streams in, hangs up on Stop, and shows its failure", async (context) => {
  const closed = [];
  const { requests, options } = await modelServer(context, (_body, response) => {
    if (requests.length === 1) response.writeHead(429, { "retry-after": "40" }).end("{}");
    else if (requests.length > 2) response.writeHead(404).end('{"error":{"message":"No such model."}}');
    else {
      response.on("close", () => closed.push(true)).writeHead(200, { "content-type": "text/event-stream" });
      response.write(`data: ${JSON.stringify({ choices: [{ index: 0, delta: { content: "First words" } }] })}\n\n`);
    }
  });
  const { page, button } = await openGenerate(context, FILES, "openai", options);
  await page.getByLabel("Model", { exact: true }).fill("gpt-4o");
  for (const sign of ["The provider answered 429. Waiting 40.0 s to retry (try 2).", "First words"]) {
    await button("Run").click();
    await page.getByText(sign).waitFor();
    await button("Stop").click();
    await page.getByText("Stopped").waitFor();
  }
  await eventually(() => closed).toEqual([true]);
  await button("Run").click();
  await page.getByText(/No such model/).waitFor();
});

test("invalid values are not sent, a variant's file previews it, and a fragment shows what it breaks", async (context) => {
  const responder = vi.fn(() => "Yes.");
  const files = {
    "prompts/reply.md": `---
variables: [{ name: items, type: array, example: [a] }]
tests: [{ name: is brief, vars: { items: [b] }, prompt: { contains: brief } }]
---
Reply to {{items}}. {{> tone}}
`,
    "prompts/reply.small.md": "---\nname: reply\nvariant: small\n---\nShort: {{items}}\n",
    "fragments/tone.md": "Be brief.\n",
  };
  const { page, button, editor, messages, open: openItem } = await openGenerate(context, files, "mock", { responder });
  await openTab(page, "Preview");
  await page.getByLabel("items", { exact: true }).fill('["x"]');
  await page.getByLabel("items", { exact: true }).fill('["x",');
  await editor.press("Control+Enter");
  await page.getByText("Mend items before you send the prompt.").waitFor();
  expect([await button("Run").isDisabled(), await editorText(page)]).toEqual([true, expect.stringMatching(/^---/)]);
  await page.getByLabel("items", { exact: true }).fill('["y"]');
  await editor.press("Control+Enter");
  await eventually(() => answers(page)).toEqual(["Yes."]);
  expect(responder.mock.calls.map(([text]) => text)).toEqual([expect.stringContaining("y")]);

  await openTab(page, "Preview");
  await page.getByLabel("File", { exact: true }).selectOption("reply.small.md");
  await eventually(messages).toEqual([expect.stringMatching(/^Short/)]);
  await page.getByLabel("File", { exact: true }).selectOption("reply.md");
  await eventually(messages).toEqual([expect.stringMatching(/^Reply/)]);

  await openItem("tone");
  await eventually(() => editorText(page)).toContain("Be brief.");
  await eventually(() => verdict(page)).toBe("No problems");
  await replaceEditorText(page, "Be {{mood}}.");
  await eventually(() => verdict(page)).toBe("1 warning, 1 failing test");
  await button("reply: is brief").click();
  await page.getByRole("row", { name: /^is brief Error/ }).waitFor();
});

test("models and versions answer side by side, and tests are compared with the last commit", async (context) => {
  const { requests, options } = await modelServer(context, ({ model, messages }) => ({
    content: `${model}: ${messages[0].content}`,
  }));
  const source = (body) => `---\ntests: [{ cases: sort.csv, response: { contains: "{{queue}}" } }]\n---\n${body}`;
  const cwd = realpathSync(
    tempProject({
      "prompts/sort.md": source("billing"),
      "prompts/sort.csv": "name,input,queue\npay,Charged,billing\npost,Late,delivery\n",
    }),
  );
  const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"];
  for (const command of ["init -q", "add .", "commit -qm First"])
    execFileSync("git", [...identity, ...command.split(" ")], { cwd });
  const flags = ["studio", "--no-open", "--provider", "openai", "--base-url", options.baseUrl];
  const child = spawn(process.execPath, [resolve("dist/lib/cli.js"), ...flags], {
    cwd,
    env: { ...process.env, OPENAI_API_KEY: "test" },
  });
  context.onTestFinished(() => void child.kill());
  const { page, expectAccessible } = await visit(context, String(await once(child.stdout, "data")).trim());
  const { button, editor, append } = partsOf(page);
  await editor.press("Control+End");
  await page.keyboard.press("Control+Backspace");
  await append("delivery");
  await openTab(page, "Generate");
  await page.getByLabel("Model", { exact: true }).fill("one");
  await button("Add a column to compare").click();
  await page.getByLabel("Model 2").fill("two");
  await page.getByLabel("Version 2").selectOption("Last commit");
  await button("Settings 2").click();
  for (const [label, value] of Object.entries({ temperature: "0.25", "Input price": "2", "Output price": "10" }))
    await page.getByLabel(label).fill(value);
  await button("Done").click();
  await say(page, "Hi");
  await eventually(() => answers(page)).toEqual(["one: delivery", "two: billing"]);
  expect(Object.fromEntries(requests.map(({ model, temperature }) => [model, temperature]))).toEqual({ two: 0.25 });
  expect(await column(page, 2).innerText()).toMatch(/1,000 in, 100 out · \$0\.003 · \d/);
  await column(page, 2).locator(".turn.user").getByRole("button", { name: "Edit" }).click();
  await page.getByLabel("The edited turn").fill("Bye");
  await button("Run from here").click();
  await eventually(() => requests.slice(2).map(({ messages }) => messages.slice(1))).toEqual(
    Array(2).fill([{ role: "user", content: "Bye" }]),
  );

  await openTab(page, "Tests");
  await page.getByRole("button", { name: /^Run .*post/ }).click();
  await eventually(() => page.getByRole("row").last().innerText()).toMatch(/one: delivery.*two: delivery/s);
  expect(await page.getByText("Not run").count()).toBe(2);
  await page.getByLabel("Compare with the last commit").check();
  await page.keyboard.press("Control+Enter");
  await page.getByText("Against the last commit: 2 fixed, 2 broke, 0 still failing.").waitFor();
  expect(await page.locator(".cell > b").allInnerTexts()).toEqual(["broke", "broke", "fixed", "fixed"]);
  expect(await verdict(page)).toBe("1 failing test");
  await expectAccessible();
  await page.getByRole("button", { name: /broke/ }).first().click();
  await eventually(() => page.getByRole("dialog").locator(".answer").allInnerTexts()).toEqual([
    "one: delivery",
    "one: billing",
  ]);
});

test("the inputs are saved as a test, and an optimisation is previewed before it applies", async (context) => {
  const { page, cwd, expectAccessible } = await openGenerate(context, FILES, "mock", {});
  const onDisk = () => readFileSync(join(cwd, "prompts/triage.md"), "utf8");
  await message(page).fill("I was charged twice.");
  await page.getByRole("button", { name: "Save as test" }).click();
  await page.getByLabel("What it shows").fill("names a queue");
  await page.getByLabel("Also check a model's answer").check();
  await page.getByLabel("The answer contains 1", { exact: true }).fill("billing");
  await expectAccessible("save-test");
  await page.getByRole("button", { name: "Save test" }).click();
  await page.getByText("Saved the test").waitFor();
  expect(parse(onDisk().split("---")[1]).tests).toEqual([
    {
      name: "names a queue",
      vars: { company: "Acme" },
      input: "I was charged twice.",
      response: { contains: ["billing"] },
    },
  ]);
  expect(onDisk()).toContain("# Sorts tickets.");

  await page.getByRole("button", { name: "Optimise" }).click();
  await page.getByText("+Sort the ticket").waitFor();
  await expectAccessible();
  await page.getByRole("radio", { name: "Examples" }).check();
  await page.getByLabel("Input 1").fill("Late parcel");
  await page.getByLabel("Output 1").fill("delivery");
  await page.getByText(/^\+.*Late parcel/).waitFor();
  await page.getByRole("radio", { name: "Concise" }).check();
  expect(await editorText(page)).toContain("Please sort");
  await page.getByRole("button", { name: "Apply" }).click();
  await eventually(() => editorText(page)).toContain("Sort the ticket for {{company}}.");
  expect(onDisk()).toContain("Please sort");
});

test.for([
  ["a.prompty", "---\nmodel: gpt-4o\n---\nsystem:\nBe kind.\n", true],
  ["a.prompty", "---\nmodel: { api: chat }\n---\nsystem:\nBe kind.\n", false],
  ["a.prompt.yml", "messages:\n  - { role: system, content: Be kind. }\n", true],
])(
  "a conversation with %s becomes a test, saved unless its own tool would refuse it",
  async ([file, text, isSaved], context) => {
    const options = { responder: () => "Hello." };
    const { page, button, cwd } = await openGenerate(context, { [`prompts/${file}`]: text }, "mock", options);
    await say(page, "Hi?");
    await eventually(() => answers(page)).toEqual(["Hello."]);
    await button("Make this a test").click();
    await page.getByText(isSaved ? "Saved the test" : "Prompty 1's own loader refuses").waitFor();
    expect(readFileSync(join(cwd, "prompts", file), "utf8").includes("contains: Hello.")).toBe(isSaved);
    await openTab(page, "Tests");
    await button("Run all").click();
    await page.getByRole("columnheader", { name: "mock 1 of 1 pass" }).waitFor();
  },
);
