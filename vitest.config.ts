import { tmpdir } from "node:os";
import { join } from "node:path";
import { defineConfig } from "vitest/config";
import manifest from "./package.json" with { type: "json" };

/** These start the hub's commands and server as processes, which is slow, so `npm run test:hub-processes` runs them. */
export const HUB_PROCESS_TESTS = ["test/hub/{cli,cli-install,cli-publish,serve,served-*}.test.ts"];

/** These need Chromium, so `npm run test:browser` runs them. */
export const BROWSER_TESTS = ["test/**/*.browser.test.ts"];

export default defineConfig({
  define: { PROMPTPACK_VERSION: JSON.stringify(manifest.version) },
  test: {
    include: ["test/**/*.test.ts"],
    exclude: [
      ...HUB_PROCESS_TESTS,
      ...BROWSER_TESTS,
      "test/corpus/**",
      "test/examples/**",
      "test/faults/**",
      "test/live/**",
      "test/package.test.ts",
      "test/samples/**",
      "**/node_modules/**",
    ],
    globalSetup: "test/support/programs.ts",
    maxWorkers: 2,
    // Reading extra certificates doubles the start of each process that a test runs. Only installing needs them.
    env: {
      NODE_EXTRA_CA_CERTS: "",
      INSTALL_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS ?? "",
      // What a studio keeps of a test's project stays out of the home folder.
      XDG_STATE_HOME: join(tmpdir(), "promptpack-test-state"),
    },
    // Many tests start processes, which is slow while other files run on the same cores.
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 15_000 } },
  },
});
