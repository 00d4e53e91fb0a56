const started = performance.now();

/** Says what is going on: on one line that is rewritten on a terminal, and line by line elsewhere. */
export async function withProgress<Result>(label: string, work: () => Promise<Result>): Promise<Result> {
  const { stderr } = process;
  const draw = (): void => {
    const line = `[${((performance.now() - started) / 1000).toFixed(0).padStart(4)} s] ${label}`;
    stderr.write(stderr.isTTY ? `\r\x1b[K${line}` : `${line}\n`);
  };
  draw();
  const timer = stderr.isTTY ? setInterval(draw, 1000) : undefined;
  try {
    return await work();
  } finally {
    clearInterval(timer);
    if (stderr.isTTY) stderr.write('\r\x1b[K');
  }
}
