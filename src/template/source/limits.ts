/** Each is far above real use. They keep a mistake, or a hostile upload, from taking all the time or memory. */
export const SOURCE_LIMITS = {
  /** Characters in one tag. */
  tagLength: 2_000,
  /** Blocks inside blocks, across fragments. */
  blockDepth: 100,
  /** Syntax errors reported for one template. */
  templateErrors: 20,
};
