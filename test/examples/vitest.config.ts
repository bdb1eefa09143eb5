import { defineConfig } from "vitest/config";
import base from "../../vitest.config.js";

export default defineConfig({
  ...base,
  test: {
    ...base.test,
    include: ["test/examples/*.test.ts", "test/package.test.ts"],
    exclude: [],
    globalSetup: "test/examples/tarball.ts",
    testTimeout: 240_000,
    hookTimeout: 240_000,
  },
});
