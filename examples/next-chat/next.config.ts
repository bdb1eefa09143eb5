import type { NextConfig } from "next";
import { withPromptpack } from "promptpack/next";

const nextConfig: NextConfig = {
  output: "standalone",
  // Inside another project, such as this repository, Next.js would take that one's folder for the root.
  outputFileTracingRoot: __dirname,
};

export default withPromptpack(nextConfig);
