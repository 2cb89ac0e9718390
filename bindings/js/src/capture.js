// Runs on the audio thread. It gathers samples into blocks and posts them to the worker.
import { BLOCK_FRAMES, CHANNELS, PROCESSOR_NAME, QUANTUM_FRAMES } from "./protocol.js";

class Capture extends AudioWorkletProcessor {
  /** @type {import("./protocol.js").Block} */
  #block = { samples: new Float32Array(BLOCK_FRAMES * CHANNELS), contextTime: 0 };
  #filled = 0;
  #open = true;

  constructor() {
    super();
    this.port.onmessage = () => { this.#open = false; };
  }

  /**
   * A block is posted as a copy, which leaves this thread no garbage to collect. Shared memory would
   * need special HTTP headers.
   * @param {Float32Array[][]} inputs
   * @param {Float32Array[][]} outputs
   * @returns {boolean}
   */
  process(inputs, outputs) {
    const input = inputs[0]; // it has no channels while the source is not playing
    const frames = outputs[0][0]?.length ?? QUANTUM_FRAMES;
    for (let frame = 0; frame < frames; frame++) {
      for (let channel = 0; channel < CHANNELS; channel++) {
        this.#block.samples[this.#filled++] = input.length ? input[channel % input.length][frame] : 0;
      }
      if (this.#filled === this.#block.samples.length) {
        this.#block.contextTime = (currentFrame + frame + 1) / sampleRate;
        this.port.postMessage(this.#block);
        this.#filled = 0;
      }
    }
    return this.#open;
  }
}

try {
  registerProcessor(PROCESSOR_NAME, Capture);
} catch {
  // Another copy of this package has registered it on this context.
}
