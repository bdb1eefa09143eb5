import { isRecord } from "../../runtime/values.js";
import { quote } from "../../support/wording.js";
import { schemaInvalid } from "../diagnostics/catalogue/manifests.js";
import { toolNameInvalid } from "../diagnostics/catalogue/references.js";
import { PUBLIC_NAME } from "../emit/prompt.js";
import type { ProjectCheck } from "./check.js";
import { checkSchema } from "./json-schema.js";

export const checkTools: ProjectCheck = ({ tools }, report) => {
  for (const { name, namePlace, spec, place: specPlace } of tools) {
    if (!PUBLIC_NAME.test(name)) {
      report(toolNameInvalid(namePlace, { name, better: name.replace(/\W+/g, "_").replace(/^(?=\d)/, "_") }));
    }
    const { input_schema: schema } = spec;
    const place = specPlace.at("input_schema");
    const owner = `the tool ${quote(name)}`;
    if (!schema || !checkSchema(schema, place, owner, report)) continue;
    if ((schema.type ?? "object") !== "object") {
      const advice = "A tool's arguments have names. Put this schema under properties.";
      report(schemaInvalid(place.at("type"), { owner, problem: 'type must be "object"', advice }));
    }
    for (const [argument, inner] of Object.entries(schema.properties ?? {})) {
      if (isRecord(inner)) continue;
      const facts = {
        owner,
        problem: `properties.${argument} must be a mapping`,
        advice: "Write {} to accept any value.",
      };
      report(schemaInvalid(place.at("properties", argument), facts));
    }
  }
};
