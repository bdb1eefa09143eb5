import { defineConfig } from "vitest/config";
import base, { BROWSER_TESTS } from "../../vitest.config.js";

export default defineConfig({
  ...base,
  test: {
    ...base.test,
    include: BROWSER_TESTS,
    exclude: ["**/node_modules/**"],
    globalSetup: [],
    testTimeout: 120_000,
  },
});
