import { FILTERS } from "./filters.js";
import type { JinjaNode } from "./syntax.js";
import { TESTS } from "./tests.js";

interface Fault {
  problem: string;
  advice: string;
}

/** The index of the argument that names a test. */
const TEST_ARGUMENT = new Map(Object.entries({ select: 0, reject: 0, selectattr: 1, rejectattr: 1 }));

const unknownName = (kind: string, name: string): Fault => ({
  problem: `there is no ${kind} "${name}"`,
  advice: "Check its spelling.",
});

/** What a render would hold against these arguments of a filter. */
export function argumentFault(name: string, args: JinjaNode[]): Fault | undefined {
  const [first, ...rest] = args;
  if (name === "map" && first?.type === "StringLiteral")
    return FILTERS.has(first.value) ? argumentFault(first.value, rest) : unknownName("filter", first.value);
  const testIndex = TEST_ARGUMENT.get(name);
  const test = testIndex === undefined ? undefined : args[testIndex];
  if (test?.type === "StringLiteral" && !TESTS.has(test.value)) return unknownName("test", test.value);

  const parameters = FILTERS.get(name)?.parameters;
  if (!parameters) return undefined;
  const advice = `Its arguments are ${parameters.join(", ")}.`;
  const keywords = args.flatMap((arg) => (arg.type === "KeywordArgumentExpression" ? arg.key.value : []));
  const stray = keywords.find((keyword) => !parameters.includes(keyword));
  if (stray !== undefined) return { problem: `the filter "${name}" has no argument "${stray}"`, advice };
  const positional = args.filter(({ type }) => !/Keyword|Spread/.test(type));
  if (positional.length <= parameters.length) return undefined;
  return { problem: `the filter "${name}" has too many arguments`, advice };
}
