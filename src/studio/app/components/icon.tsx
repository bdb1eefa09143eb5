import type { JSX } from "preact";

/** Strokes on a grid of 16. */
const PATHS = {
  check: "M3 8.5l3.2 3.2L13 4.5",
  chevron: "M6 4l4 4-4 4",
  close: "M4 4l8 8M12 4l-8 8",
  columns: "M2.5 3h11v10h-11zM8 3v10",
  copy: "M5.5 5.5h8v8h-8zM10.5 5.5v-3h-8v8h3",
  down: "M8 3v10M4 9l4 4 4-4",
  edit: "M3 13l.6-3L11 2.6 13.4 5 6 12.4zM9.5 4l2.5 2.5",
  again: "M13 8a5 5 0 11-1.6-3.7M12 2v2.8H9.2",
  error: "M8 2a6 6 0 100 12A6 6 0 008 2zM6 6l4 4M10 6l-4 4",
  file: "M4 2h5l3 3v9H4zM9 2v3h3",
  flask: "M5.5 2.5h5M6.5 2.5v4l-3.7 6.2a.6.6 0 00.5.8h9.4a.6.6 0 00.5-.8L9.5 6.5v-4M4.5 10h7",
  fragment: "M6 3c-3 0-.5 5-3.5 5 3 0 .5 5 3.5 5M10 3c3 0 .5 5 3.5 5-3 0-.5 5-3.5 5",
  info: "M8 2a6 6 0 100 12A6 6 0 008 2zM8 7.5V11M8 5v.2",
  moon: "M13.5 9.5a5.7 5.7 0 01-7-7 5.8 5.8 0 107 7z",
  more: "M3 8h.5M7.75 8h.5M12.5 8h.5",
  pack: "M8 2l5.5 3v6L8 14l-5.5-3V5zM2.5 5L8 8l5.5-3M8 8v6",
  play: "M5 3l8 5-8 5z",
  plus: "M8 3v10M3 8h10",
  prompt: "M2.5 3h11v8H7l-3 2.5V11H2.5z",
  search: "M7 2.5a4.5 4.5 0 100 9 4.5 4.5 0 000-9zM10.5 10.5l3 3",
  shuffle: "M2 4.5h2.5l5 7H14M2 11.5h2.5l5-7H14M12 2.5l2 2-2 2M12 9.5l2 2-2 2",
  sliders: "M2.5 5h11M2.5 11h11M6 3v4M10.5 9v4",
  sun: "M8 5.5a2.5 2.5 0 100 5 2.5 2.5 0 000-5zM8 1.5v1M8 13.5v1M1.5 8h1M13.5 8h1M3.4 3.4l.7.7M11.9 11.9l.7.7M3.4 12.6l.7-.7M11.9 4.1l.7-.7",
  tool: "M9 2L3.5 9H8l-1 5 5.5-7H8z",
  trash: "M3 4.5h10M6.5 4.5v-2h3v2M4.5 4.5l.5 9h6l.5-9",
  up: "M8 13V3M4 7l4-4 4 4",
  warning: "M8 2.5l6 11H2zM8 7v3M8 11.8v.2",
};

export type IconName = keyof typeof PATHS;

export const Icon = ({ name }: { name: IconName }): JSX.Element => (
  <svg class={`icon icon-${name}`} viewBox="0 0 16 16" aria-hidden="true">
    <path d={PATHS[name]} />
  </svg>
);
