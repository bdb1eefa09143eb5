/** Options for fast-check. The seed is fixed, and PROPERTY_RUNS asks for a longer search. */
export const runs = (numRuns) => ({ seed: 20_260_131, numRuns: Number(process.env.PROPERTY_RUNS ?? numRuns) });
