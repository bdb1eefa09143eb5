import { expect, test } from "vitest";
import { MemoryRepository, PackCompiler } from "../../src/compiler/index.js";

test("the compiler's version may stand where PromptKit takes it", async () => {
  const repository = new MemoryRepository({ files: { "prompts/a.md": "Hi" } });
  const compiler = new PackCompiler(repository, { writer: { writeFile() {} } });
  const packs = [
    compiler.compile("a", "v9"),
    compiler.compileFromRegistry("demo", "v9"),
    await compiler.compileToFile("a", "a.pack.json", "v9"),
  ];
  expect(packs.map(({ compilation }) => compilation.compiled_with)).toEqual(["v9", "v9", "v9"]);
});
