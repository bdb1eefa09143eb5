import type { BlockNode, Branch, LeafNode, TemplateNode } from "../../tree.js";
import { type Code, expressionCode, type OpenBlock, type Surroundings } from "./expression.js";
import { indented, type Lines, stringLiteral, templateText } from "./literal.js";

/*
 * Turns a tree into JavaScript statements, at build time. They give what closures.ts and spans.ts give, and report the
 * same problems in the same order.
 */

/** Writes the statements for a run of nodes that holds no block. */
type WriteLeaves = (leaves: LeafNode[], around: Surroundings) => Lines;

/** Gives code for a value's text. If printing can report a problem, that happens in a statement added to `lines`. */
function printed(code: Code, around: Surroundings, lines: Lines): string {
  if (code.text) return code.text;
  const local = around.names.take(`${code.name.split(".").at(-1)?.replaceAll("[]", "Item")}Text`);
  const shown = `pp.show(state, ${code.value}, ${stringLiteral(code.name)})`;
  if (code.absences) lines.push(`const ${local} =`, `  ${shown} ??`, `  pp.missing(state, ${code.absences});`);
  else lines.push(`const ${local} = ${shown} ?? "";`);
  return local;
}

function templateLiteral(leaves: LeafNode[], around: Surroundings, lines: Lines): string {
  const pieces = leaves.map((node) => {
    if (node.kind === "text") return templateText(node.text);
    if (node.kind === "value") return `\${${printed(expressionCode(node.expression, around), around, lines)}}`;
    throw new Error(`{{${node.kind}}} is not valid here`);
  });
  return `\`${pieces.join("")}\``;
}

/** A branch's body, and the statement around it. */
interface Opened {
  before: Lines;
  condition: string;
  body: Lines;
}

function openLoop(branch: Branch<TemplateNode>, subject: Code, around: Surroundings, write: WriteLeaves): Opened {
  const { names } = around;
  const loop = names.take("loop");
  const count = names.take("count");
  const index = names.take("index");
  const item = { ...subject, value: names.take(branch.parameters[0]?.text ?? "item"), name: `${subject.name}[]` };
  const fields = {
    index,
    key: `(${loop}.keys ? ${loop}.keys[${index}] : ${index})`,
    first: `(${index} === 0)`,
    last: `(${index} === ${count} - 1)`,
  };
  const body = [
    `const ${item.value} = pp.checked(${loop}.items[${index}], state, ${stringLiteral(item.name)});`,
    ...statements(branch.body, inside(around, { opening: branch, item, fields }), write),
  ];
  return {
    before: [
      `const ${loop} = pp.loopOver(state, ${subject.value}, ${stringLiteral(subject.name)});`,
      `const ${count} = ${loop}.items.length;`,
    ],
    condition: `${count} > 0`,
    body: [`for (let ${index} = 0; ${index} < ${count}; ${index}++) {`, ...indented(body), "}"],
  };
}

function inside(around: Surroundings, { item: { value, name, isOptional }, ...block }: OpenBlock): Surroundings {
  return { ...around, blocks: [...around.blocks, { ...block, item: { value, name, isOptional } }] };
}

function openBranch(branch: Branch<TemplateNode>, around: Surroundings, write: WriteLeaves): Opened {
  const subject = expressionCode(branch.subject, around);
  if (branch.name === "each") return openLoop(branch, subject, around, write);
  if (branch.name === "with") {
    const item = { ...subject, value: around.names.take(branch.parameters[0]?.text ?? "item") };
    return {
      before: [`const ${item.value} = ${subject.value};`],
      condition: `pp.isTruthy(${item.value}) || ${item.value} === 0`,
      body: statements(branch.body, inside(around, { opening: branch, item }), write),
    };
  }
  const holds = subject.isSimple ? subject.value : `pp.isTruthy(${subject.value})`;
  const condition = branch.name === "if" ? holds : `!${holds}`;
  return { before: [], condition, body: statements(branch.body, around, write) };
}

function blockStatements(block: BlockNode<TemplateNode>, around: Surroundings, write: WriteLeaves): Lines {
  const [branch, ...others] = block.branches;
  if (!branch) return statements(block.otherwise ?? [], around, write);
  const { before, condition, body } = openBranch(branch, around, write);
  const rest = blockStatements({ ...block, branches: others }, around, write);
  if (rest.length === 0 && branch.name === "each") return [...before, ...body];
  const taken = [...before, `if (${condition}) {`, ...indented(body)];
  if (rest.length === 0) return [...taken, "}"];
  const isChain = others[0]?.name === "if" || others[0]?.name === "unless";
  return isChain ? [...taken, `} else ${rest[0]}`, ...rest.slice(1)] : [...taken, "} else {", ...indented(rest), "}"];
}

function statements(nodes: readonly TemplateNode[], around: Surroundings, write: WriteLeaves): Lines {
  const parts: Lines[] = [];
  let leaves: LeafNode[] = [];
  const endLeaves = (): void => {
    if (leaves.length > 0) parts.push(write(leaves, around));
    leaves = [];
  };
  for (const node of nodes) {
    if (node.kind !== "block") {
      leaves.push(node);
      continue;
    }
    endLeaves();
    parts.push(blockStatements(node, around, write));
  }
  endLeaves();
  return parts.flat();
}

/** Statements that declare `local` as the text of a tree without markers. */
export function textStatements(nodes: readonly TemplateNode[], local: string, around: Surroundings): Lines {
  const assigning =
    (start: string): WriteLeaves =>
    (leaves, inner) => {
      const lines: Lines = [];
      const text = templateLiteral(leaves, inner, lines);
      return [...lines, `${start} ${text};`];
    };
  const firstBlock = nodes.findIndex(({ kind }) => kind === "block");
  if (firstBlock < 0) return assigning(`const ${local} =`)(nodes as LeafNode[], around);
  return [
    ...assigning(`let ${local} =`)(nodes.slice(0, firstBlock) as LeafNode[], around),
    ...statements(nodes.slice(firstBlock), around, assigning(`${local} +=`)),
  ];
}

/** The arguments of `pp.span` after the kind. */
function spanArguments(node: LeafNode, around: Surroundings, lines: Lines): string[] {
  const text = (code: Code): string => {
    const local = printed(code, around, lines);
    return code.text && code.isSimple ? `\`\${${local}}\`` : local;
  };
  if (node.kind === "cache") return [];
  if (node.kind === "text") return [templateLiteral([node], around, lines)];
  if (node.kind === "value") return [text(expressionCode(node.expression, around))];
  const code = expressionCode(node.kind === "role" ? node.role : node.url, around);
  const name = stringLiteral(code.name);
  if (node.kind === "role") return [text(code), name];
  const url = text({ ...code, value: `pp.address(state, ${code.value}, ${name})`, text: undefined });
  return node.contentType ? [url, name, text(expressionCode(node.contentType, around))] : [url];
}

/** Statements that declare `local` as the spans of a tree. */
export function spanStatements(nodes: readonly TemplateNode[], local: string, around: Surroundings): Lines {
  const write: WriteLeaves = (leaves, inner) =>
    leaves.flatMap((node) => {
      const lines: Lines = [];
      const args = [`"${node.kind}"`, ...spanArguments(node, inner, lines)];
      return [...lines, `${local}.push(pp.span(${args.join(", ")}));`];
    });
  return [`const ${local} = [];`, ...statements(nodes, around, write)];
}
