// The little of WASI that Go's runtime calls on. There are no files, arguments or environment.

const SUCCESS = 0;
const BAD_DESCRIPTOR = 8;
const NOT_IMPLEMENTED = 52;

/**
 * @param {WebAssembly.Module} module A WASI reactor.
 * @returns {Promise<WebAssembly.Exports>}
 */
export async function instantiate(module) {
  let printed = ""; // Go prints only when it panics
  const view = () => new DataView(/** @type {WebAssembly.Memory} */ (exports.memory).buffer);
  /** @type {(...addresses: number[]) => number} */
  const giveZeros = (...addresses) => {
    for (const address of addresses) view().setUint32(address, 0, true);
    return SUCCESS;
  };

  /** @type {Record<string, (...args: number[]) => number>} */
  const calls = {
    args_sizes_get: giveZeros,
    environ_sizes_get: giveZeros,
    sched_yield: () => SUCCESS,
    fd_fdstat_get: () => BAD_DESCRIPTOR,
    fd_prestat_get: () => BAD_DESCRIPTOR,
    poll_oneoff: (_subscriptions, _events, _count, ready) => giveZeros(ready),
    clock_time_get(_clock, _precision, nanoseconds) {
      view().setBigUint64(nanoseconds, BigInt(Math.round(1e6 * (1 + performance.now()))), true); // Go refuses 0
      return SUCCESS;
    },
    random_get(address, length) { // it only seeds Go's maps
      for (let i = 0; i < length; i++) view().setUint8(address + i, 256 * Math.random());
      return SUCCESS;
    },
    fd_write(_descriptor, vectors, count, written) {
      let total = 0;
      for (let vector = vectors; vector < vectors + 8 * count; vector += 8) {
        const bytes = new Uint8Array(view().buffer, view().getUint32(vector, true), view().getUint32(vector + 4, true));
        printed += new TextDecoder().decode(bytes);
        total += bytes.length;
      }
      view().setUint32(written, total, true);
      return SUCCESS;
    },
    proc_exit() {
      throw new Error(`the tracker has stopped: ${printed}`);
    },
  };
  for (const { name } of WebAssembly.Module.imports(module)) calls[name] ??= () => NOT_IMPLEMENTED;

  const { exports } = await WebAssembly.instantiate(module, { wasi_snapshot_preview1: calls });
  /** @type {() => void} */ (exports._initialize)();
  return exports;
}
