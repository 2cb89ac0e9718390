/** @type {Promise<WebAssembly.Module> | undefined} */
let compiled;

/**
 * The WebAssembly travels inside a script, so no bundler has to find it, and no server has to know
 * its media type or compress it.
 * @returns {Promise<WebAssembly.Module>}
 */
export function compileModule() {
  compiled ??= unpack().then(WebAssembly.compile).catch((error) => {
    compiled = undefined; // the network may be back for the next call
    throw error;
  });
  return compiled;
}

/** @returns {Promise<ArrayBuffer>} */
async function unpack() {
  const text = atob((await import("generated:wasm")).default);
  const gzipped = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) gzipped[i] = text.charCodeAt(i);
  return new Response(new Blob([gzipped]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}
