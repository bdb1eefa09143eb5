/** The build puts the package's version in. */
declare const PROMPTPACK_VERSION: string | undefined;

export const VERSION: string = typeof PROMPTPACK_VERSION === "string" ? PROMPTPACK_VERSION : "0.0.0-source";
