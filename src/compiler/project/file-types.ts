import { posix } from "node:path";

const extensions = (...lists: string[]): Set<string> => new Set(lists.flatMap((list) => list.split(" ")));
const extensionOf = (file: string): string => posix.extname(file).slice(1).toLowerCase();

const PROSE_OR_TEMPLATE = extensions(
  "markdown mdown mkd mdc mdx rst adoc text",
  "njk nunjucks tmpl tpl template gotmpl liquid twig ejs eta erb vm ftl mako",
);

/** What people keep beside prompts: media, programs, tables of cases, and what tools leave behind. */
const NO_PROMPT = extensions(
  "png jpg jpeg gif webp svg ico bmp tif tiff heic avif mp3 wav ogg opus flac m4a aac pcm mp4 mov webm mkv avi pdf",
  "ttf otf woff woff2 ppt pptx zip gz tgz tar 7z bin wasm db sqlite parquet drawio excalidraw",
  "js mjs cjs jsx ts mts cts tsx py pyi pyc ipynb go mod sum rs java kt cs csproj rb php swift c h cpp hpp",
  "sh bash zsh ps1 bat cmd css scss html htm xsd map snap sql tf bicep",
  "csv tsv jsonl ndjson xls xlsx",
  "lock log bak orig rej swp tmp ini cfg env typed",
);

/** No format claims such a file, but it is read in the format that is named for its folder. */
export const isProseOrTemplate = (file: string): boolean => PROSE_OR_TEMPLATE.has(extensionOf(file));

/** Whether someone may expect a file of this type to be read. */
export const mayHoldPrompt = (file: string): boolean =>
  /^[a-z][a-z\d]*$/.test(extensionOf(file)) && !NO_PROMPT.has(extensionOf(file));
