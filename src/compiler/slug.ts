export * from "../support/slug.js";
