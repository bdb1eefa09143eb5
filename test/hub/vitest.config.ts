import { defineConfig } from "vitest/config";
import base, { HUB_PROCESS_TESTS } from "../../vitest.config.js";

export default defineConfig({ ...base, test: { ...base.test, include: HUB_PROCESS_TESTS, exclude: [] } });
