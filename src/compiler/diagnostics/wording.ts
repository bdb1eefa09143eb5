export * from "../../support/wording.js";
