import fc from "fast-check";
import { expect, test } from "vitest";
import { parseSource } from "../../src/template/source/parse.js";
import { allNodes, expressionsIn, subexpressions } from "../../src/template/walk.js";
import { runs } from "../support/properties.js";

const scraps = [
  ...["{{", "{{", "}}", "}}", "{", "}", "{{{{raw}}}}", "{{{{/raw}}}}", "~", "\\", "!", "--", "^", "&", "*", ">", "#"],
  ...["#if ", "#each ", "/if", "/each", "else", "role ", "media ", "cache ", "import ", "fragments.", "eq ", "url="],
  ...["a", " a", "😀", "constructor", "this", ".", "../", "@", "[", "]", "(", ")", '"', "'", "=", "|", " as |x|", "0"],
  ...[" ", "\n", "\r\n", "\n#ECP-IF-ENV x\n", "\n#ECP-NOT-ENV\n", "\n#ECP-"],
];
const noise = fc.string({
  unit: fc.oneof({ arbitrary: fc.constantFrom(...scraps), weight: 20 }, fc.string({ unit: "binary", maxLength: 1 })),
  maxLength: 8,
});

const joined = (...parts) =>
  fc.tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part))).map((all) => all.join(""));
const gap = fc.constantFrom(" ", " ", "  ", "\r\n\t");
const padding = fc.constantFrom("", "", " ", "\n ");
const path = joined(
  fc.constantFrom("", "", "this.", "./", "../", "@root."),
  fc.constantFrom("a", "größe", "𝒳", "[a b]", "eq", "as"),
  fc.constantFrom("", "", ".a", "[0]", ".0.b", "/b", ".[x y]"),
);
const operand = fc.oneof(path, joined("(eq", gap, path, gap, '"😀 }}")'));
const inside = fc.oneof(
  path,
  joined("&", padding, path),
  joined("default", gap, operand, gap, operand),
  joined(fc.constantFrom("#", "# ", "else "), "each", gap, operand, gap, "as |", padding, "a", gap, "at|"),
  joined(">", padding, fc.constantFrom("card", '"my card"', "p_{{a}}"), gap, operand, gap, "a", padding, "=", operand),
  joined(fc.constantFrom('import "card@^1"', "fragments.card", "fragment:card", "/each")),
  joined("role", gap, operand),
  joined("media", gap, "url=", operand),
);
const tag = joined(fc.constantFrom("{{", "{{~"), padding, inside, padding, fc.constantFrom("}}", "~}}"));
const source = fc
  .array(fc.oneof(tag, noise, joined("{{", noise, "}}"), joined("{{{", path, "}}}")), { maxLength: 6 })
  .map((parts) => parts.join(""));

function namesIn(node) {
  const inExpressions = expressionsIn(node)
    .flatMap(subexpressions)
    .flatMap((held) => (held.kind === "call" ? { text: held.helper, range: held.helperRange } : (held.segments ?? [])));
  const ofFragment = node.kind === "inclusion" ? [node.name, ...node.args.map(({ name }) => name)] : [];
  return [...inExpressions, ...ofFragment, ...(node.branches ?? []).flatMap(({ parameters }) => parameters)];
}

test("any text gives a tree, whose faults lie inside the text and whose names lie in their ranges", () => {
  const seen = { names: 0, faults: 0 };
  // A fragment's name drops the blanks inside its selectors.
  const squeezed = (name) => (name.includes("{{") ? name.replace(/\s/g, "") : name);
  fc.assert(
    fc.property(source, (text) => {
      const { nodes, faults } = parseSource(text);
      const names = allNodes(nodes).flatMap(namesIn);
      for (const { range } of [...faults, ...allNodes(nodes)])
        expect(0 <= range.start && range.start <= range.end && range.end <= text.length).toBe(true);
      for (const { text: name, range } of names)
        expect(squeezed(text.slice(range.start, range.end))).toBe(squeezed(name));
      seen.names += names.length;
      seen.faults += faults.length;
    }),
    runs(3000),
  );
  expect(Math.min(seen.names, seen.faults)).toBeGreaterThan(1000);
});

test.each([
  ["blocks", "{{#if a}}".repeat(20_000)],
  ["parentheses", `{{not ${"(not ".repeat(20_000)}}}`],
  ["parentheses inside the limit of a tag", `{{${"(".repeat(1990)}}}`],
  ["raw blocks", "{{{{raw}}}}".repeat(20_000)],
])("%s nested without end are a fault", (_what, text) => expect(parseSource(text).faults).not.toEqual([]));

test.each(["{{na", "{{user.}}", "{{#if (eq a}}{{/if}}", "{{> }}", "{{a | upper}}"])(
  "the broken tag %s is an error node between sound ones",
  (broken) => {
    const nodes = allNodes(parseSource(`{{before}}\n${broken}\n{{after}}`).nodes);
    expect(nodes.filter(({ kind }) => kind === "error")).toHaveLength(1);
    expect(nodes.flatMap(namesIn).map(({ text }) => text)).toEqual(["before", "after"]);
  },
);
