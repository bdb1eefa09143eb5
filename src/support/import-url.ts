/** Node's own `import()`. A script that starts from V8's cache has none, so the command line hands it this one. */
export const importUrl = (url: string): Promise<Record<string, unknown>> => import(url);
