// TypeScript has no library for an AudioWorklet's scope.

declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}

declare const currentFrame: number;
declare const sampleRate: number;

declare function registerProcessor(name: string, processor: new () => AudioWorkletProcessor): void;
