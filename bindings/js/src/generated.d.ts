// The modules that build.js makes up.

declare module "generated:wasm" {
  /** cmd/entrain-wasm, gzipped and then in Base64. */
  const packed: string;
  export default packed;
}

/** What cmd/entrain-wasm/settings prints. */
declare module "generated:settings" {
  export const presetSettings: Record<string, import("./options.js").ResolvedSettings>;
  export const presetDescriptions: Record<string, string>;
  /** Those that need nothing but the tracker. */
  export const commands: CommandDefinition[];
  /** Each format's file extension. */
  export const gridFormats: Record<string, string>;
  export const maxLead: number;
  export const minBeatsPerBar: number;
  export const maxBeatsPerBar: number;
}

/** The text of a script, by its path from the package's folder, with all that it imports. */
declare module "script:*" {
  const text: string;
  export default text;
}
