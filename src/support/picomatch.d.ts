/** The part of picomatch that we use. It ships no types. */
declare module "picomatch/posix.js" {
  export default function picomatch(
    pattern: string,
    options?: { dot?: boolean; nonegate?: boolean },
  ): (path: string) => boolean;
}
