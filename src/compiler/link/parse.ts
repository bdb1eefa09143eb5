import type { SyntaxFault } from "../../template/source/faults.js";
import type { InclusionNode, SourceNode } from "../../template/source/nodes.js";
import { parseIn, type SyntaxName } from "../../template/source/syntaxes.js";
import { dotpromptDiffers } from "../diagnostics/catalogue/dotprompt.js";
import { limitExceeded } from "../diagnostics/catalogue/project.js";
import {
  blockUnclosed,
  blockUnexpected,
  blockUnknown,
  directiveInvalid,
  helperArguments,
  helperUnknown,
  tagInvalid,
  tagUnclosed,
} from "../diagnostics/catalogue/templates.js";
import type { Finding } from "../diagnostics/finding.js";
import type { Place, Range } from "../diagnostics/place.js";
import type { FragmentSource } from "../formats/entries.js";
import { AS_TEXT, codeSpans } from "./code-spans.js";

export interface Parsed {
  nodes: SourceNode[];
  findings: Finding[];
}

function findingOf(fault: SyntaxFault, template: Place): Finding {
  const place = template.within(fault.range);
  switch (fault.code) {
    case "tag-invalid":
      return tagInvalid(place, fault);
    case "tag-unclosed":
      return tagUnclosed(place, fault);
    case "helper-unknown":
      return helperUnknown(place, fault);
    case "dotprompt-differs":
      return dotpromptDiffers(place, fault);
    case "helper-arguments":
      return helperArguments(place, fault);
    case "block-unknown":
      return blockUnknown(place, fault);
    case "block-unclosed":
      return blockUnclosed(place, fault);
    case "block-unexpected": {
      const related = fault.openBlock && { message: "the open block", place: template.within(fault.openBlock) };
      return blockUnexpected(place, fault, related);
    }
    case "directive-invalid":
      return directiveInvalid(place, fault);
    case "limit-exceeded":
      return limitExceeded(place, fault);
  }
}

/** A template's tree, with its faults as findings. With any finding, the tree is only good for finding more. */
export function parseTemplate(text: string, place: Place, syntax?: SyntaxName): Parsed {
  const { nodes, faults } = parseIn(syntax, text);
  const spans = faults.length > 0 ? codeSpans(text) : [];
  // Advice on mending a tag is no help if the braces belong to a workflow, a style or another language's template.
  const isCode = ({ start }: Range): boolean =>
    spans.some((span) => span.start <= start && start < span.end) ||
    /[$=]\{\{[^{}]*$/.test(text.slice(Math.max(0, start - 200), start + 2));
  const findings = faults.map((fault) => {
    const finding = findingOf(fault, place);
    return !syntax && isCode(fault.range) ? { ...finding, hint: `${AS_TEXT} Otherwise: ${finding.hint}` } : finding;
  });
  return { nodes, findings };
}

/** A fragment is parsed once for each way that its text can end, however many prompts use it. */
const parsedFragments = new WeakMap<FragmentSource, Map<string, Parsed>>();

export function parseFragment(
  fragment: FragmentSource,
  { isVerbatim, line }: Pick<InclusionNode, "isVerbatim" | "line">,
): Parsed {
  const { content } = fragment.spec;
  const ending = isVerbatim || fragment.syntax || content === "" ? "as-is" : line?.hasBreak ? "\n" : "";
  const forms = parsedFragments.get(fragment) ?? new Map<string, Parsed>();
  const ended = (): string => content.replace(/\r?\n$/, "") + (ending && content.endsWith("\r\n") ? "\r\n" : ending);
  const parsed =
    forms.get(ending) ?? parseTemplate(ending === "as-is" ? content : ended(), fragment.body, fragment.syntax);
  parsedFragments.set(fragment, forms.set(ending, parsed));
  return parsed;
}

/** A fragment's own faults, which are reported even if no prompt uses it. */
export const fragmentFaults = (fragment: FragmentSource): Finding[] =>
  parseFragment(fragment, { isVerbatim: true }).findings;
