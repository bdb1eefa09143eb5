import { literalTemplate } from "../../../dialects/literal.js";
import type { PromptdbSpec } from "../../../format/index.js";
import { messageOf } from "../../../runtime/error.js";
import { fieldInvalid } from "../../diagnostics/catalogue/manifests.js";
import type { Report } from "../../diagnostics/finding.js";
import { type Place, pathText } from "../../diagnostics/place.js";
import { dialects } from "../../dialects.js";

/**
 * Each example as literal text in the prompt's own dialect. An example sees only its own values, so it is rendered now.
 * With a separator, the texts go before a template; without one, each is a whole message.
 */
export function renderExamples(
  spec: PromptdbSpec,
  template: string,
  place: Place,
  separator: string | undefined,
  report: Report,
): string[] {
  const format = spec.template_format ?? "f-string";
  return (spec.few_shot?.examples ?? []).map((values, index) => {
    try {
      const text = dialects[format](template)(values) + (separator ?? "");
      // Jinja2 drops a template's last line break.
      return (
        literalTemplate(text, format) +
        (format === "jinja2" && separator === undefined && text.endsWith("\n") ? "\n" : "")
      );
    } catch (error) {
      const problem = `cannot render example ${index + 1}: ${messageOf(error).replace(/\.$/, "")}`;
      report(
        fieldInvalid(place, {
          field: pathText(place.path),
          problem,
          advice: "An example's template sees only that example's values.",
        }),
      );
      return "";
    }
  });
}
