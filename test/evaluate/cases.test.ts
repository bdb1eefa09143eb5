import { expect, test } from "vitest";
import { run as evaluate } from "../../src/cli/commands/eval.js";
import { compile } from "../../src/compiler/index.js";
import { outcomeOf } from "../support/in-process.js";
import { promptFile, testedProject } from "./project.js";

const variables = [
  { name: "zip", type: "string", required: true },
  { name: "amount", type: "number", required: true },
  { name: "vip", type: "boolean", default: false },
];

const withCases = (file, content, more = {}) =>
  testedProject({
    "prompts/p.md": promptFile(
      { variables, tests: [{ cases: file, response: { contains: "{{queue}}" }, ...more }] },
      "{{zip}} {{amount}} {{vip}}",
    ),
    [`prompts/${file}`]: content,
  });

const EXPECTED = [
  { vars: { zip: "02134", amount: 1.5, vip: true }, input: 'A "big", {{zip}}', response: { contains: "billing" } },
  { vars: { zip: "1.10", amount: 20 }, input: "Süß", response: { contains: "{{amount}}" } },
];
const CLEAN = 'zip,amount,vip,input,queue\n02134,1.5,true,"A ""big"", {{zip}}",billing\n1.10,20,,Süß,{{amount}}\n';
const LINES = [
  '{"zip": "02134", "amount": 1.5, "vip": true, "input": "A \\"big\\", {{zip}}", "queue": "billing"}',
  '{"Zip": 1.10, "amount": "20", "vip": null, "input": "Süß", "queue": "{{amount}}"}',
];

test.each([
  ["clean.csv", CLEAN],
  ["utf-16.csv", Buffer.from(`\ufeff${CLEAN}`, "utf16le")],
  [
    "excel.csv",
    '\ufeffTickets, May;;;;;\r\n;;;;;\r\nZIP;Amount ;VIP;Input;Queue;\r\n02134;1,5;WAHR;"A ""big"", {{zip}}";billing;\r\n;;;;;\r\n1.10;20;;Süß;{{amount}};\r\n\r\n',
  ],
  [
    "sheets.tsv",
    'zip\tamount\tvip\tinput\tqueue\n02134\t1.5\tTRUE\tA "big", {{zip}}\tbilling\n1.10\t020\t\tSüß\t{{amount}}',
  ],
  [
    "typed.csv",
    'zip, amount, vip, input, queue\n02134, 1.5, yes, "A ""big"", {{zip}}", billing\n1.10, 20, , Süß, {{amount}}',
  ],
  ["lines.jsonl", `${LINES.join("\n\n")}\n`],
  ["list.json", `[${LINES}]`],
  ["list.yaml", `- { zip: 02134, amount: 1.5, vip: yes, input: 'A "big", {{zip}}', queue: billing }\n- ${LINES[1]}\n`],
])("%s gives the same cases, and is no source", async (file, content) => {
  const { cases, root } = withCases(file, content);
  const tests = (await cases()).map(({ test: { vars, input, response } }) => ({ vars, input, response }));
  expect(tests).toEqual(EXPECTED);
  expect((await compile({ cwd: root })).diagnostics).toEqual([]);
});

test.each([
  ["zip,amount,queue\n\n", "has no rows"],
  ["", "has no rows"],
  ['zip,amount,queue\n1,2,a\n\n1,"1,234",a', 'Row 4, column "amount", holds "1,234", which may mean 1234 or 1.234'],
  ["zip;amount;queue\n1;1.234;a", "may mean 1234 or 1.234"],
  ["zip,amount,queue\n1,$5,a", 'Row 2, column "amount", holds "$5", which is no number'],
  ["zip,amount,vip,queue\n1,2,maybe,a", 'column "vip", holds "maybe"'],
  ["zip,amount,queue\n1,2, ", 'Row 2, column "queue", has no value'],
  ["zip,amount,queue\n1,2,a, b", 'Row 2 has " b" in column 4'],
  ["zip,amount,queue\n1,2", 'Row 2 has 2 cells, and none for the column "queue"'],
  ['zip,amount,queue\n1,2,"a\n3,4,b', "Row 2 has a quote that is not closed"],
  ['zip,amount,queue\n1,2,"a\n3,4,"b" c', "Row 2 has a quote that is not closed"],
  ["zip,zip,queue\n1,2,a", 'column 2, names "zip" again'],
  ["Zip,ZIP,queue\n1,2,a", 'could each be "zip"'],
  ["zip,amount,queu\n1,2,a", 'Did you mean "queu"?'],
  ["zip,amount,queue\n1,2,a\nTotal,2,", "Row 3 looks like a row of totals"],
  ["zip,amount,queue\n1,,a", 'Row 2, column "amount", has no value, and the prompt requires one'],
  ["zip,queue\n1,a", 'has no column "amount"'],
  ["1,2,a\n", "has no column that is read"],
])("the table %j is refused", async (content, message) => {
  const { status, stderr } = await withCases("c.csv", content).run({ renderOnly: true });
  expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
});

test("a fault points at its cell, and a misspelt column draws a warning", async () => {
  const { run, write } = withCases("c.csv", 'zip,amount,queue\n"ä\nö",1,a\né,x,a\n');
  expect((await run()).stderr).toContain("c.csv:4:3");
  write({ "prompts/c.csv": "zip,amount,vips,notes,queue\n1,2,true,,a\n" });
  const { status, stderr } = await run({ renderOnly: true });
  expect([status, stderr]).toEqual([
    0,
    'warning: prompts/c.csv: nothing reads the column "vips". Did you mean "vip"?\n',
  ]);
});

test("a cell is text inside a pattern, and a block makes an expectation optional", async () => {
  const response = { matches: ["^{{queue}}$", "{{pattern}}"], not_contains: ["{{#if never}}{{never}}{{/if}}", "\\{{"] };
  const table = "name,zip,amount,queue,pattern,never\nfirst,1,1,C++,^C,\n,1,1,a,.,b";
  const cases = await withCases("c.csv", table, { response }).cases();
  expect(cases.map(({ name, test }) => [name, test.response])).toEqual([
    ["c.csv, first", { matches: ["^C\\+\\+$", "^C"], not_contains: ["{{"] }],
    ["c.csv, row 3", { matches: ["^a$", "."], not_contains: ["b", "{{"] }],
  ]);
});

test("a prompt builds without its cases, with a warning, and test stops", async () => {
  const { root, run } = withCases("c.csv", CLEAN, { cases: "d.csv" });
  expect((await compile({ cwd: root })).diagnostics).toMatchObject([
    { code: "test-cases-invalid", severity: "warning" },
  ]);
  expect((await run()).stderr).toMatch(/"prompts\/d.csv" does not exist.*Did you mean "prompts\/c.csv"/s);
});

test("values and expectations are read as they were written", async () => {
  const source = `---
tests:
  - vars: { zip: 02134, ver: 1.10, to: { zip: 00501 } }
    prompt: { equals: 02134 1.10 00501, contains: 02134 }
  - prompt:
      contains: ## Rules
  - input: Hello
---
{{zip}} {{ver}} {{to.zip}}`;
  const { stdout, stderr } = await testedProject({ "prompts/p.md": source }).run();
  expect(stdout).toMatch(/^pass p: test 1\nERROR p: test 2\n +prompt.contains is empty/);
  expect(stderr).toMatch(/test-expectation-empty.*test-checks-nothing/s);
});

test.each([
  ["pairs.csv", "Scores\nPrompt;Response\nrésumé café;re\u0301sume\u0301 cafe\u0301\n"],
  ["pairs.jsonl", '{"prompt": "re\u0301sume\u0301", "response": "résumé"}\n'],
])("eval reads %s, and either spelling of an accent", async (file, content) => {
  const { root } = testedProject({ [file]: content });
  const { stdout } = await outcomeOf(() => evaluate({ json: true }, [`${root}/${file}`]));
  expect(JSON.parse(stdout).results).toMatchObject([{ scores: { relevance: 1 } }]);
});
