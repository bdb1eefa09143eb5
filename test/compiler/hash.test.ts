import fc from "fast-check";
import { expect, test } from "vitest";
import { hashOf } from "../../src/compiler/emit/hash.js";
import { canonicalHash } from "../../src/runtime/integrity.js";

test("the compiler hashes any data as the runtime does, however large", async () => {
  const value = fc.jsonValue({ stringUnit: "binary" });
  const property = fc.asyncProperty(value, fc.constantFrom(1, 1, 700), async (item, count) => {
    const data = { absent: undefined, 10: Array(count).fill(item), 2: item };
    expect(hashOf(data)).toBe(await canonicalHash(data));
  });
  await fc.assert(property, { seed: 3, numRuns: 100 });
});
