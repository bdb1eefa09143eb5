/** Stands for each environment that no block names, where the negated blocks hold. No block's name has a space. */
export const OTHER_ENVIRONMENT = "another environment";

/** A glob's block is tried with a name that it matches. */
export const sampleOf = (env: string): string => env.replaceAll("*", "x");
