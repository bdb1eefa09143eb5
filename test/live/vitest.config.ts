import { defineConfig } from "vitest/config";
import base from "../../vitest.config.js";

export default defineConfig({
  ...base,
  test: {
    ...base.test,
    include: ["test/live/*.test.ts"],
    exclude: [],
    // The server may need the extra certificates that other tests go without.
    env: {},
    // Shows why a test was skipped.
    reporters: ["verbose"],
  },
});
