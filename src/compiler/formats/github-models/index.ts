import { promptSpec } from "../../../format/generated/validate-sources.js";
import type { PromptSpec } from "../../../format/index.js";
import { compact, unlessEmpty } from "../../../runtime/objects.js";
import { own } from "../../../runtime/values.js";
import { quote, suggest } from "../../../support/wording.js";
import { conform } from "../../data/shape.js";
import { fieldIgnored } from "../../diagnostics/catalogue/github-models.js";
import { fieldMissing } from "../../diagnostics/catalogue/manifests.js";
import { isError, type Report } from "../../diagnostics/finding.js";
import { Place } from "../../diagnostics/place.js";
import { type PromptSource, stemOf } from "../entries.js";
import type { DataFormat, DataInput } from "../format.js";
import { type LiteralTemplate, literalTemplate } from "../literal-template.js";
import { manifestFormat } from "../manifest.js";
import { asMapping, asMappings, asText, fieldOf, type Mapping, modelOf, neededText, refuse } from "./fields.js";
import { placeholdersIn, warnOfSpaces } from "./placeholders.js";
import { type Parameters, readOutputSchema, readParameters } from "./settings.js";
import { readTests } from "./tests.js";

const TELLING_FIELDS = ["model", "modelParameters", "responseFormat", "jsonSchema", "testData", "evaluators"];
const FIELDS = ["name", "description", "messages", "tests", ...TELLING_FIELDS];
const ROLES = ["system", "user", "assistant"];

interface Message extends LiteralTemplate {
  role: string;
  variables: string[];
  place: Place;
}

function readMessage(message: Mapping, columns: Set<string>, report: Report): Message | undefined {
  const role = neededText(message, "role", report)?.toLowerCase();
  const content = neededText(message, "content", report);
  if (role === undefined || content === undefined) return;
  if (!ROLES.includes(role))
    return void refuse(fieldOf(message, "role"), `cannot be ${quote(role)}`, suggest(role, ROLES), report);
  warnOfSpaces(content, message.place.at("content"), columns, report);
  const slots = placeholdersIn(content, columns);
  return { ...literalTemplate(content, slots), role, variables: slots.map(({ name }) => name), place: message.place };
}

/** Where the file has what a place in our spec stands for. */
function originOf(
  { path, part }: Place,
  root: Place,
  messages: Message[],
  { spellings }: Parameters,
  rows: number,
): Place {
  const [field, step, inner] = path;
  const message = field === "messages" ? messages[Number(step)] : undefined;
  if (message && typeof part === "object") return message.place.at("content").within(message.originOf(part));
  if (message) return inner === undefined ? message.place : message.place.at(inner);
  if (field === "parameters") return root.at("modelParameters", spellings.get(String(step)) ?? "");
  if (field === "tests" && Number(step) >= rows)
    return new Place(root.source, [...root.path, "tests", Number(step) - rows, ...path.slice(2)], part);
  if (field === "tests") return root.at("testData", step ?? 0);
  if (field === "output_schema") return root.key("jsonSchema");
  return field === "generation" ? root.at("model") : root.at(...path);
}

function warnOfUnknownFields({ value, place }: Mapping, report: Report): void {
  for (const name of Object.keys(value)) {
    if (FIELDS.includes(name) || name === "$schema") continue;
    const advice = suggest(name, FIELDS, "Remove it, or make it a comment.");
    report(fieldIgnored(place.key(name), { name, reason: "GitHub Models has no such field", advice }));
  }
}

function readPrompt(file: Mapping, given: Report): PromptSource[] {
  let isDamaged = false;
  const report: Report = (finding) => {
    isDamaged ||= isError(finding);
    given(finding);
  };
  const { place: root } = file;
  const list = fieldOf(file, "messages");
  if (list.value === undefined) report(fieldMissing(root, { name: "messages", owner: "A GitHub Models prompt" }));
  warnOfUnknownFields(file, report);
  const rows = asMappings(fieldOf(file, "testData"), report);
  const columns = new Set(rows.flatMap(({ value }) => Object.keys(value)));
  const messages = asMappings(list, report).flatMap((message) => readMessage(message, columns, report) ?? []);
  const parameters = readParameters(file, report);
  const model = asText(fieldOf(file, "model"), report);
  const title = asText(fieldOf(file, "name"), report) || undefined;
  const value = compact({
    description: asText(fieldOf(file, "description"), report),
    messages: messages.map(({ role, template }) => ({ role, content: template })),
    parameters: unlessEmpty(parameters.values),
    generation: model ? modelOf(model) : undefined,
    output_schema: readOutputSchema(file, report),
    tests: unlessEmpty([
      ...readTests(file, rows, new Set(messages.flatMap(({ variables }) => variables)), report),
      ...asMappings(fieldOf(file, "tests"), report).map((test) => test.value),
    ]),
    metadata: unlessEmpty(compact({ title, model })),
  });
  if (isDamaged && messages.length === 0) return [];
  const { source } = root;
  const place = new Place({
    file: source.file,
    text: source.text,
    locate: (inSpec) => source.locate(originOf(inSpec, root, messages, parameters, rows.length)),
  });
  const spec = conform<PromptSpec>(promptSpec, { value, place }, report)?.value;
  return spec
    ? [
        {
          kind: "prompt",
          name: stemOf(source.file),
          namePlace: root,
          metadata: {},
          spec,
          place,
          sampleTests: rows.length,
          isDamaged,
        },
      ]
    : [];
}

const isManifest = (value: unknown): boolean =>
  ["kind", "apiVersion", "spec", "task_type", "system_template"].some((field) => own(value, field) !== undefined);

function matches({ value, file }: DataInput): boolean {
  if (isManifest(value) || own(value, "messages") === undefined) return false;
  return /\.prompt\.ya?ml$/i.test(file) || TELLING_FIELDS.some((field) => own(value, field) !== undefined);
}

/** The prompt files of GitHub Models, `gh models` and `actions/ai-inference`. A prompt is named after its file. */
export const githubModelsFormat: DataFormat = {
  name: "github-models",
  takes: "data",
  matches,
  read(input, report) {
    // The format may be named for a whole project, which still has fragments.
    if (input.expected === "fragment") return manifestFormat.read(input, report);
    const file = asMapping(input, report);
    return file ? readPrompt(file, report) : [];
  },
};
