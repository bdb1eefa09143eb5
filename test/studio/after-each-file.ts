import { afterAll } from "vitest";
import { closeSharedBrowser } from "../support/browser.js";

afterAll(closeSharedBrowser);
