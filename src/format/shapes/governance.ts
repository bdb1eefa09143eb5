import { Type } from "typebox";
import { choice, fields, flag, list, map, matching, named, optional, text } from "./builders.js";

export const extensions = optional(map("Notes for a host's policy, under namespaced keys. Nothing here reads them."));

const term = (description: string) => text(`${description}, as a term such as eu-aiact:AIDeployer or as free text.`);
const terms = (description: string) => optional(list(`${description}, as terms or as free text.`));

const control = fields(
  "One way in which the obligation is met. Give exactly one field.",
  {
    field: optional(text("A field of this governance that is filled in.")),
    validator: optional(text("The id of a validator of the pack.")),
    eval: optional(text("The id of an eval of the pack.")),
    external: optional(text("A control outside the pack, in words.")),
  },
  { minProperties: 1, maxProperties: 1 },
);

const obligation = fields("A duty that follows from what the agent does.", {
  id: text("A name that is unique among the obligations."),
  obligation: term("The duty"),
  applies_to: optional(
    fields("What brings the duty about.", {
      capability: optional(term("A capability")),
      data_class: optional(term("A class of data")),
      risk_classification: optional(term("A class of risk")),
    }),
  ),
  controls: list("How the duty is met.", control, { minItems: 1 }),
  note: optional(text("Remarks, such as the article that it comes from.")),
  extensions,
});

const DURATION = "^P(?!$)(\\d+Y)?(\\d+M)?(\\d+W)?(\\d+D)?(T(?=\\d)(\\d+H)?(\\d+M)?(\\d+S)?)?$";

const review = fields("A check that recurs.", {
  id: text("A name that is unique among the reviews."),
  type: term("The kind of review"),
  cadence: text("The time between two reviews.", matching(DURATION, "an ISO 8601 duration, such as P3M")),
  owner: text("The team or role that carries it out."),
  satisfies: optional(list("The ids of the obligations that it serves.")),
  eval: optional(text("The id of an eval that it uses.")),
  extensions,
});

const AXES = ["model", "provider", "tools", "prompts", "accountable_owner"];
const AUTONOMY = ["suggests", "acts_with_approval", "acts_with_oversight", "acts_autonomously"];

export const governance = named(
  "Governance",
  fields("What people declare about the agent. It changes nothing that a model reads.", {
    vocabularies: optional(map("The address that each prefix of a term stands for.", Type.String({ format: "uri" }))),
    intended_purpose: optional(text("What the agent is built for.")),
    foreseeable_misuse: optional(list("Uses that are likely and not allowed.")),
    autonomy_level: optional(choice("How far it acts without a person.", AUTONOMY)),
    accountable_owner: optional(text("The team or role that answers for it.")),
    operator_role: optional(term("The organisation's role")),
    risk_classification: optional(term("Its class of risk")),
    intended_deployment_contexts: terms("The sectors that it is built for"),
    capabilities: terms("What it does that may bring duties"),
    approved_environments: optional(list("Where it may run.")),
    requires_ai_disclosure: optional(flag("Whether it must tell people that it is an AI.")),
    independent_of: optional(
      fields("What it must not share with whatever produces its input.", {
        axes: list("What must differ.", choice("One property.", AXES), { minItems: 1, uniqueItems: true }),
        enforcement: optional(choice("Whether a host refuses to run it otherwise.", ["strict", "advisory"])),
      }),
    ),
    obligations: optional(list("Its duties.", obligation)),
    reviews: optional(list("Its recurring checks.", review)),
    extensions,
  }),
);

export const toolAnnotations = {
  action_scope: optional(
    named(
      "ActionScope",
      fields("What a call of the tool can affect. A model never sees it.", {
        effect: optional(
          choice("Whether it reads, writes, or acts outside your systems.", ["read", "write", "external"]),
        ),
        reversibility: optional(choice("Whether a call can be undone.", ["reversible", "compensable", "irreversible"])),
        data_classes: terms("The kinds of data that it touches"),
        extensions,
      }),
    ),
  ),
  extensions,
};
