import { type App, type Setup, setupOf } from "./framework.js";
import { SCRIPT, type StarterConfig } from "./starter.js";

interface Situation {
  root: string;
  app: App | undefined;
  config: StarterConfig;
  /** Whether the starter's sources were written, and not just a config for prompts that were there. */
  isStarter: boolean;
  isInstalled: boolean;
}

const run = (action: string, ...lines: string[]): Setup => ({ action, lines });

export function nextSteps({ root, app, config, isStarter, isInstalled }: Situation): Setup[] {
  const steps: Setup[] = [];
  if (!isInstalled && !app?.hasPromptpack)
    steps.push(run("Install promptpack here, as its README says, since the code that calls a prompt imports it."));
  if (isStarter) {
    steps.push(
      run(
        "Build the prompts, test them, and call one:",
        "npx promptpack compile",
        "npx promptpack test",
        `node ${SCRIPT}`,
      ),
    );
  } else {
    steps.push(run("Check the prompts, and build them:", "npx promptpack check", "npx promptpack compile"));
    steps.push(
      run('If a warning is of no concern, turn it off in the config, as in rules: { "variable-unused": "off" }.'),
    );
  }
  if (app?.framework) {
    steps.push(setupOf(app.framework, root));
    const action = `Import each prompt as a typed function from ${config.module}/index.js`;
    steps.push(run(isStarter ? `${action}, as ${SCRIPT} does.` : `${action}.`));
  }
  steps.push(run("Edit and preview the prompts in a browser:", "npx promptpack studio"));
  return steps;
}
