// The modules that build.js makes up.

declare module "generated:wasm" {
  /** cmd/entrain-wasm, gzipped and then in Base64. */
  const packed: string;
  export default packed;
}

/** What cmd/entrain-wasm/settings prints. */
declare module "generated:settings" {
  export const presetSettings: Record<string, Required<Omit<import("../entrain.js").Settings, "preset">>>;
  export const maxLead: number;
  export const minBeatsPerBar: number;
  export const maxBeatsPerBar: number;
}

/** The text of a script in src, with all that it imports. */
declare module "script:*" {
  const text: string;
  export default text;
}
