import type { Section } from "../../format/index.js";
import { messageOf } from "../../runtime/error.js";
import { Choice } from "../../sections/state.js";
import { unresolvable } from "../../sections/tokens.js";
import { sectionInvalid, tokenUnresolved } from "../diagnostics/catalogue/sections.js";
import type { Report } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import type { PromptCheck } from "./check.js";

/** Runs the saved state through the engine's own code, so that the two cannot disagree. */
function checkSavedState(name: string, section: Section, place: Place, report: Report): void {
  const attempt = (at: Place, step: () => unknown): void => {
    try {
      step();
    } catch (error) {
      const [problem = "", advice = "Remove it."] = messageOf(error).split(/(?<=\.) (?=The choices|There are none)/);
      report(sectionInvalid(at, { problem, advice }));
    }
  };
  attempt(place.at("selected"), () => new Choice(name, section, {}, 0));
  for (const field of Object.keys(section.array_modes ?? {})) {
    attempt(place.at("array_modes", field), () =>
      new Choice(name, { ...section, selected: undefined }, {}, 0).filter({}, field, []),
    );
  }
}

export const checkSections: PromptCheck = ({ source: { spec, place } }, { report }) => {
  if (!spec.sections && !spec.routes && !spec.assembly_order) return;
  const { sections = {}, routes = {} } = spec;
  if (
    spec.sections &&
    (spec.system_template || !["handlebars", "none"].includes(spec.template_format ?? "handlebars"))
  ) {
    const problem =
      "Sections make the system message, so this prompt cannot have another template or template language.";
    report(sectionInvalid(place.key("sections"), { problem, advice: "Move the text into an item of a section." }));
  }
  const orders = [
    { order: spec.assembly_order, at: place },
    ...Object.entries(routes).map(([name, route]) => ({ order: route.assembly_order, at: place.at("routes", name) })),
  ];
  for (const { order = [], at } of orders) {
    for (const [index, token] of order.entries()) {
      const unknown = unresolvable(token, sections);
      if (unknown) report(tokenUnresolved(at.at("assembly_order", index), { token, ...unknown }));
    }
  }
  const names = Object.keys(sections);
  for (const [name, section] of Object.entries(sections)) {
    checkSavedState(name, section, place.at("sections", name), report);
    for (const [item, { include_sections: included = [] }] of section.items.entries()) {
      for (const [index, token] of included.entries()) {
        const at = place.at("sections", name, "items", item, "include_sections", index);
        if (!names.includes(token)) report(tokenUnresolved(at, { token, name: token, names }));
      }
    }
  }
};
