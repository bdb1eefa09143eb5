import { defineConfig } from "vitest/config";
import base, { BROWSER_TESTS } from "../../vitest.config.js";

export default defineConfig({
  ...base,
  test: {
    ...base.test,
    include: BROWSER_TESTS,
    exclude: ["**/node_modules/**"],
    globalSetup: [],
    setupFiles: "test/studio/after-each-file.ts",
    // Otherwise each file would load the compiler and the hub anew, which takes a fifth of the run.
    isolate: false,

    testTimeout: 120_000,
  },
});
