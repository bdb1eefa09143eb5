process.on("SIGUSR2", () => {
  globalThis.gc();
  console.error(Math.round(process.memoryUsage().heapUsed / 1e6));
});
