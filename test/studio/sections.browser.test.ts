import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { hydrate } from "../../src/engine/index.js";
import { editorText, eventually, openTab, panelText, startSectioned } from "./panels.js";
import { openStudio } from "./support.js";

const HOST = `kind: PromptConfig
spec:
  task_type: host
  # The scene comes first.
  assembly_order: [scene, personas.context, personas.habits, sentiment.scale, notes]
  sections:
    scene:
      template_vars: [place]
      template_var_defaults: { place: the shop }
      items: [{ text: "You greet visitors to {place}." }]
    personas:
      items:
        - { id: shy, context: You are shy., habits: [Speak softly., Pause often.] }
        - { id: loud, context: You are loud., habits: [Cheer., Boast., Laugh.] }
    sentiment:
      items: [{ id: positive, context: Be glad. }]
    notes:
      required: false
      items: [{ id: rain, text: It is raining. }]
`;

const REGISTRY = `{ "registry": { "version": 22, "title": "Guide", "editor": { "zoom": 2 },
  "assembly_order": ["personas.context"],
  "personas": { "colour": "red", "items": [{ "id": "calm", "context": "Be calm." }, { "id": "bold", "context": "Be <b>bold</b>." }] } } }`;

async function exported(page) {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: "Export" }).click(),
  ]);
  return JSON.parse(readFileSync(await download.path(), "utf8"));
}

async function add(scope, noun, name) {
  await scope.getByLabel(`New ${noun}`).fill(name);
  await scope.getByRole("button", { name: `Add ${noun}` }).click();
}

/** The builder's changes reach the editor a moment later, so this saves until the file has them. */
const savedAs = (page, file, read) =>
  eventually(async () => {
    await page.keyboard.press("Control+s");
    return read(readFileSync(file, "utf8"));
  });

test("the controls drive the preview, and an export has their state", async (context) => {
  const { page, expectAccessible } = await openStudio(context, { "prompts/host.yaml": HOST });
  await page.getByLabel("Item of personas").selectOption("loud");
  await page.getByLabel("habits").selectOption("index:1");
  await page.getByLabel("place").fill("the fair");
  await page.getByLabel("Intensity").fill("9");
  await page.getByLabel("rain").check();
  const parts = [
    "You greet visitors to the fair.",
    "You are loud.\nBoast.",
    "On a scale of 1-10, intensity is 9 on excited.",
    "It is raining.",
  ];
  for (const part of parts) await eventually(() => panelText(page)).toContain(part);
  expect(hydrate(await exported(page))).toBe(parts.join("\n\n"));
  await expectAccessible();
  await page.locator(".message .from-section", { hasText: "It is raining." }).click();
  await eventually(() => page.locator(".cm-activeLine").textContent()).toContain("id: rain");
  await page.locator(".message .from-section", { hasText: "You are loud." }).click();
  await eventually(() => page.locator(".cm-activeLine").textContent()).toContain("id: loud");

  await page.getByRole("group", { name: "personas" }).getByLabel("Random").check();
  await page.getByLabel("Roll").check();
  const random = await exported(page);
  expect(random.registry).toMatchObject({ personas: { section_random: true }, sentiment: { slider_random: true } });
  const texts = [1, 2, 3].map((seed) => hydrate(random, {}, { seed }));
  expect(new Set(texts).size).toBeGreaterThan(1);
  for (const [index, text] of texts.entries()) {
    await page.getByLabel("Seed", { exact: true }).fill(`${index + 1}`);
    for (const part of text.split("\n\n")) await eventually(() => panelText(page)).toContain(part);
  }
  await page.getByRole("button", { name: "Reset" }).click();
  await eventually(() => panelText(page)).toContain("to the shop.");
});

test("renaming and removing follow through, and keep comments", async (context) => {
  const { page, cwd } = await openStudio(context, { "prompts/host.yaml": HOST });
  await page.getByLabel("Item of personas").selectOption("loud");
  await page.getByLabel("rain").check();
  await openTab(page, "Builder");
  await page.getByRole("button", { name: "choices the defaults" }).click();
  await eventually(() => editorText(page)).toContain("selected: loud");
  await page.getByRole("button", { name: "notes", exact: true }).click();
  await page.getByLabel("Remove section notes").click();
  await page.getByRole("button", { name: "personas", exact: true }).click();
  await page.getByRole("region", { name: "Item loud" }).locator("summary").click();
  await page.getByLabel("Remove item loud").click();
  await page.getByRole("button", { name: "scene", exact: true }).click();
  await page.getByLabel("Section name").fill("personas");
  await page.getByText('The name "personas" is taken.').waitFor();
  await page.getByLabel("Section name").fill("setting");
  await page.keyboard.press("Enter");
  const file = join(cwd, "prompts/host.yaml");
  await savedAs(page, file, (text) => parse(text).spec.assembly_order).toEqual([
    "setting",
    "personas.context",
    "personas.habits",
    "sentiment.scale",
  ]);
  expect(readFileSync(file, "utf8")).toContain("# The scene comes first.");
  expect(Object.keys(parse(readFileSync(file, "utf8")).spec.sections)).toEqual(["setting", "personas", "sentiment"]);
  await openTab(page, "Preview");
  await eventually(() => panelText(page)).toContain("You are shy.");

  await openTab(page, "Builder");
  await page.locator(".cm-content").click();
  await page.keyboard.press("Control+End");
  await page.keyboard.insertText("  routes: { quick: {} }");
  await page.getByRole("radio", { name: "Routes" }).check();
  await page.getByRole("region", { name: "Route quick" }).waitFor();
});

test("a new prompt is built without typing JSON", async (context) => {
  const { page, cwd, expectAccessible } = await openStudio(context, { "prompts/hello.md": "Hello." });
  await startSectioned(page);
  await page.getByLabel("Name").fill("guide");
  await page.getByLabel("Folder").fill("walks");
  await page.getByRole("button", { name: "Create" }).click();
  await page.getByLabel("text", { exact: true }).fill("");
  await page.keyboard.type("{{#if");
  await page.locator(".cm-lintRange-error").waitFor();
  await page.keyboard.press("Control+a");
  await page.keyboard.type("You guide: walkers.");
  await add(page, "variable", "weather");
  await page.getByLabel("Default of {weather}").fill("wet");
  await page.getByRole("button", { name: "Conditional sentence" }).click();
  await page.getByLabel("Condition of sentence 1").selectOption("weather");
  await page.getByLabel("Sentence 1", { exact: true }).fill("It is {weather}.");
  await page.getByLabel("Kind of field").selectOption("List");
  await add(page, "field", "rules");
  await page.getByLabel("rules 1", { exact: true }).fill("Stay on the path.");
  await page.getByLabel("rules 2", { exact: true }).fill("Shut gates.");
  await expectAccessible();
  await add(page, "section", "runtime_injections");
  await add(page, "item", "storm");
  const storm = page.getByRole("region", { name: "Item storm" });
  await storm.getByLabel("text", { exact: true }).fill("Turn back.");
  await storm.getByLabel("base_context").check();
  await storm.getByLabel("Move storm up").click();

  await page.getByRole("radio", { name: "Order" }).check();
  await page.getByLabel("Part to add").selectOption("base_context.rules");
  await page.getByRole("button", { name: "Add part" }).click();
  await page.getByLabel("Move base_context.rules up").click();
  await page.getByRole("radio", { name: "Routes" }).check();
  await add(page, "route", "brief");
  await page.getByLabel("Has its own order").check();
  await page.getByLabel("Remove base_context.rules").click();
  await page.getByText("Generation", { exact: true }).click();
  await page.getByLabel("Most tokens").fill("40");
  await expectAccessible();
  await page.getByRole("radio", { name: "Output" }).check();
  await page.getByLabel("Top p").fill("7");
  await page.getByLabel("Most characters").fill("200");
  await page.getByLabel("Forbidden text 1", { exact: true }).fill("sorry");

  await savedAs(page, join(cwd, "prompts/walks/guide.yaml"), (text) => parse(text).spec).toEqual({
    task_type: "guide",
    assembly_order: ["base_context.rules", "base_context"],
    sections: {
      base_context: {
        template_vars: ["weather"],
        template_var_defaults: { weather: "wet" },
        items: [
          {
            id: "default",
            text: "You guide: walkers.",
            fragments: [{ if_var: "weather", text: "It is {weather}." }],
            rules: ["Stay on the path.", "Shut gates."],
          },
        ],
      },
      runtime_injections: {
        required: false,
        items: [
          { id: "storm", text: "Turn back.", include_sections: ["base_context"] },
          { id: "default", text: "" },
        ],
      },
    },
    routes: { brief: { assembly_order: ["base_context"], generation: { max_tokens: 40 } } },
    output_policy: { max_length: 200, forbidden_substrings: ["sorry"] },
  });
  await openTab(page, "Preview");
  await eventually(() => panelText(page)).toContain("You guide: walkers. It is wet.");
});

test("promptlibretto's JSON is checked, saved as it is, edited and exported with nothing lost", async (context) => {
  const { page, cwd, allowStatus } = await openStudio(context, { "prompts/hello.md": "Hello." });
  const upload = async (text) => {
    await page
      .getByRole("dialog")
      .getByLabel("File")
      .setInputFiles({ name: "Guide.json", mimeType: "application/json", buffer: Buffer.from(text) });
    await page.getByRole("button", { name: "Import" }).click();
  };
  allowStatus(422);
  await startSectioned(page);
  await page.getByLabel("Import promptlibretto JSON").check();
  await upload('{ "name": "a package" }');
  await page.getByText('It has neither "registry" nor "assembly_order".').waitFor();
  await upload('{ "assembly_order": 5 }');
  await page.getByText(/cannot be imported.*list/).waitFor();
  await upload(REGISTRY);
  await page.getByLabel("Item of personas").selectOption("bold");
  expect(readFileSync(join(cwd, "prompts/guide.json"), "utf8")).toBe(REGISTRY);
  await eventually(() => panelText(page)).toContain("Be <b>bold</b>.");

  await openTab(page, "Builder");
  await add(page, "section", "title");
  await page.getByText('The name "title" is taken.').waitFor();
  await page.getByRole("region", { name: "Item calm" }).getByLabel("context", { exact: true }).fill("Be still.");
  await page.getByLabel("Section name").fill("voices");
  await page.keyboard.press("Enter");
  await eventually(() => editorText(page)).toContain("voices.context");
  await openTab(page, "Preview");
  await page.getByLabel("Item of voices").selectOption("bold");
  const { registry } = JSON.parse(REGISTRY.replace("Be calm.", "Be still.").replaceAll("personas", "voices"));
  expect(await exported(page)).toEqual({ registry: { ...registry, voices: { ...registry.voices, selected: "bold" } } });
});
