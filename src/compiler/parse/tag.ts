import validRange from "semver/ranges/valid.js";
import { quote } from "../../support/wording.js";
import { blockUnknown, directiveInvalid } from "../diagnostics/catalogue/templates.js";
import { invalid, parseSubject, parseValue, TagError } from "./expression.js";
import type { RawTag } from "./scan.js";
import {
  BLOCK_NAMES,
  type BlockName,
  type Conditional,
  type Expression,
  type Inclusion,
  SIMPLE_NAME,
} from "./syntax.js";

export interface Opening {
  name: BlockName;
  subject: Expression;
  parameters: string[];
}

/** What one tag means, before blocks are matched up. */
export type Tag =
  | { kind: "value"; expression: Expression }
  | { kind: "open"; opening: Opening }
  | { kind: "else"; opening?: Opening }
  | { kind: "close"; name: string }
  | { kind: "role"; role: string }
  | { kind: "escaped"; name: string }
  | { kind: "comment" }
  | { kind: "end-conditional"; axis: Conditional["axis"] }
  | Pick<Conditional, "kind" | "axis" | "names" | "isNegated">
  | Pick<Inclusion, "kind" | "name" | "range" | "isVerbatim">;

const DIRECTIVES = ["#ECP-IF-MODEL", "#ECP-NOT-MODEL", "#ECP-IF-ENV", "#ECP-NOT-ENV"];
const QUOTED = /^(?:"([^"]+)"|'([^']+)')$/;
const FRAGMENT_NAME = /^(?:\{\{[^{}]*\}\}|[^\s{}"'()=])+$/;

const unquoted = (source: string): string | undefined => QUOTED.exec(source)?.slice(1).find(Boolean);

/** `persona_{{ region }}` and `persona_{{region}}` are one name. */
export const normalName = (name: string): string => name.replace(/\{\{\s*(.*?)\s*\}\}/g, "{{$1}}");

function readDirective(line: string): Tag {
  const [name = "", ...names] = line.split(/[\s,]+/).filter(Boolean);
  const [, mode, axis] = name.split("-") as [string, string, Conditional["axis"]];
  if (!DIRECTIVES.includes(name) || (mode === "IF" && names.length === 0)) {
    throw new TagError((place) => directiveInvalid(place, { name, names: DIRECTIVES }));
  }
  if (names.length === 0) return { kind: "end-conditional", axis };
  return { kind: "conditional", axis, names: names.map((item) => unquoted(item) ?? item), isNegated: mode === "NOT" };
}

export const blockNameOf = (source: string): string => /^[^\s(]*/.exec(source.trim())?.[0] ?? "";

function readOpening(source: string): Opening {
  const spelled = blockNameOf(source);
  const name = BLOCK_NAMES.find((known) => known === spelled);
  if (!name) throw new TagError((place) => blockUnknown(place, { name: spelled, names: [...BLOCK_NAMES] }));
  const rest = source.trim().slice(name.length);
  const binding = /\sas\s+\|([^|]*)\|$/.exec(rest);
  const parameters = binding?.[1]?.trim().split(/\s+/) ?? [];
  const most = name === "each" ? 2 : name === "with" ? 1 : 0;
  if (parameters.length > most || !parameters.every((parameter) => SIMPLE_NAME.test(parameter))) {
    throw invalid(
      `#${name} cannot have these block parameters.`,
      "#each takes as |item index|, and #with takes as |value|.",
    );
  }
  return { name, subject: parseSubject(name, rest.slice(0, binding?.index).trim()), parameters };
}

function readInclusion(source: string, isVerbatim: boolean): Tag {
  const name = unquoted(source) ?? FRAGMENT_NAME.exec(source)?.[0];
  if (name) return { kind: "inclusion", name: normalName(name), isVerbatim };
  throw invalid(
    source ? "A fragment's tag holds only its name." : "This tag names no fragment.",
    'A fragment sees the variables of the place where it stands. Put a name with spaces in quotes: {{> "my name"}}.',
  );
}

function readImport(source: string): Tag {
  const reference = unquoted(source);
  if (!reference) throw invalid("import takes one name in quotes.", 'Write it as {{ import "name@^1.0" }}.');
  const at = reference.indexOf("@", 1);
  const range = at < 0 || reference.endsWith("@latest") ? "*" : reference.slice(at + 1);
  if (validRange(range) === null)
    throw invalid(`${quote(range)} is no range of versions.`, "Write one such as ^1.2 or 1.2.0.");
  return { kind: "inclusion", name: normalName(at < 0 ? reference : reference.slice(0, at)), range, isVerbatim: false };
}

function readRole(source: string): Tag {
  const role = unquoted(source);
  if (role) return { kind: "role", role };
  throw invalid(
    "role takes one name in quotes, because messages are fixed at build time.",
    'Write it as {{role "user"}}.',
  );
}

export function readTag({ form, inside }: RawTag): Tag {
  if (form === "comment") return { kind: "comment" };
  if (form === "escape") return { kind: "escaped", name: inside };
  if (form === "directive") return readDirective(inside);

  const rest = inside.slice(1).trim();
  if (inside === "else" || inside === "^") return { kind: "else" };
  if (/^(?:#\s*[>*]|\*)/.test(inside))
    throw invalid("Partial blocks and decorators are not supported.", "Use a fragment.");
  if (inside[0] === "^")
    throw invalid("Inverted sections are not supported.", `Write {{#unless ${rest}}} … {{/unless}}.`);
  if (inside[0] === "#") return { kind: "open", opening: readOpening(rest) };
  if (inside[0] === "/") return { kind: "close", name: rest };
  if (inside[0] === ">") return readInclusion(rest, false);
  if (inside[0] === "&") return { kind: "value", expression: parseValue(rest) };

  const [, keyword, argument = ""] = /^(else\s|import\s|role\s|fragments\.|fragment:)\s*(.*)/s.exec(inside) ?? [];
  if (keyword?.startsWith("else")) return { kind: "else", opening: readOpening(argument) };
  if (keyword?.startsWith("import")) return readImport(argument);
  if (keyword?.startsWith("role")) return readRole(argument);
  if (keyword) return readInclusion(argument, true);
  if (inside.includes("{{") && FRAGMENT_NAME.test(inside)) return readInclusion(inside, true);
  return { kind: "value", expression: parseValue(inside) };
}
