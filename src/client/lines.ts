/** The lines of some text, read only as fast as they are taken. The last is what follows the last line break. */
export async function* linesIn(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let line = "";
  for await (const chunk of chunks) {
    const [rest = "", ...starts] = decoder.decode(chunk, { stream: true }).split("\n");
    line += rest;
    for (const start of starts) {
      yield line;
      line = start;
    }
  }
  yield line;
}
