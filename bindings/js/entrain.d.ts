/** Times are in seconds throughout. `t` and `at` count the input since the start. */

export type State = "silent" | "searching" | "locked" | "coasting" | "disconnected";

export interface BeatEvent {
  type: "beat";
  t: number;
  /** The count of beats, from 1. */
  n: number;
  bpm: number;
  /** The chance, from 0 to 1, that the beat is right. */
  confidence: number;
  /** The oscillator's focus. */
  kappa: number;
  /** From 1. Like the next two, it is left out while unknown. */
  beat_in_bar?: number;
  beats_per_bar?: number;
  /** From 1 to 8. */
  bar_in_phrase?: number;
  /** This is the first beat at a new tempo or phase. */
  changed: boolean;
}

export interface TempoEvent {
  type: "tempo";
  t: number;
  bpm: number;
  confidence: number;
}

export interface StateEvent {
  type: "state";
  t: number;
  state: State;
}

export interface OnsetEvent {
  type: "onset";
  t: number;
  /** From 0 to 1. */
  strength: number;
}

export interface SectionEvent {
  type: "section";
  t: number;
  section: "break" | "drop";
}

/** Each is from 0 to 1, against the last half minute of music. */
export interface Levels {
  bass: number;
  mid: number;
  high: number;
}

export interface LevelsEvent extends Levels {
  type: "levels";
  t: number;
}

/** An event has the fields that `entrain --format jsonl` prints, unrounded. */
export type TrackerEvent = BeatEvent | TempoEvent | StateEvent | OnsetEvent | SectionEvent | LevelsEvent;

/** A setting that is given overrides the preset's. */
export interface Settings {
  /** One of `presets`. */
  preset?: string;
  minBpm?: number;
  maxBpm?: number;
  /** A first guess, or 0 for none. */
  startBpm?: number;
  /** The onset detector: "flux", "energy", "lowpass", "hfc" or "percussivity". */
  novelty?: string;
  /** From -4 to 4: how readily the tempo is thought to move. */
  agility?: number;
  /** From -2 to 2: how readily a sound is taken for music with a pulse. */
  sensitivity?: number;
  /** From 2 to 12. With 0, a bar has 3 or 4 beats, as the music shows. */
  beatsPerBar?: number;
  /** Spectral flux and one oscillator, nothing else. */
  classic?: boolean;
  /** From 0 to 2: how much sooner each beat comes. Its `t` stays the beat's own. */
  lead?: number;
}

export interface TrackerOptions extends Settings {
  /** In Hz. */
  rate: number;
  /** The default is 1. */
  channels?: number;
  /** The types to return. The default is beat, tempo and state. */
  events?: readonly TrackerEvent["type"][];
}

/** The manual corrections in force. */
export interface Overrides {
  held: boolean;
  /** 1 normally, 0.5 after `halve`, 2 after `double`. */
  tempoFactor: number;
  nudge: number;
  tapped: boolean;
  barMarked: boolean;
  phraseMarked: boolean;
}

/** The prediction at one moment. Its beat fields mean something only while `beating`. */
export interface Timeline {
  /** The input heard so far. */
  now: number;
  state: State;
  beating: boolean;
  /** The count and the time of the first beat that the tracker has not yet announced. */
  nextN: number;
  nextT: number;
  period: number;
  bpm: number;
  /** These three are of the beat `nextN`, and are left out while unknown. */
  beatInBar?: number;
  beatsPerBar?: number;
  barInPhrase?: number;
  confidence: number;
  kappa: number;
  /** The newest value of the novelty curve. */
  novelty: number;
  /** These two are followed only if their events are asked for. */
  section: "none" | "break" | "drop";
  levels: Levels;
  overrides: Overrides;
  /** The count of beats, with its fraction, at a time. It is 0 while there is no beat. */
  beatAt(t: number): number;
  /** The inverse of `beatAt`. */
  timeOf(beat: number): number;
}

/** The manual overrides. Where `at` is left out, it is now. */
export interface Controls {
  /** From the third tap in a row, the tracker takes their tempo and phase, and follows the music from there. */
  tap(at?: number): void;
  /** These two last until other music begins. */
  halve(): void;
  double(): void;
  /** Keeps the tempo, and keeps the beats coming whatever is heard. */
  hold(on: boolean): void;
  /** Moves all later beats, later if positive, by up to 2 s. */
  nudge(seconds: number): void;
  /** The beat nearest to `at` began a bar. */
  markBarStart(at?: number): void;
  /** The beat nearest to `at` began a phrase. */
  markPhraseStart(at?: number): void;
  resetOverrides(): void;
}

/** Floats have a full scale of 1, and integers that of their type. */
export type Samples = Float32Array | Float64Array | Int16Array | Int32Array | readonly number[];

/** A tracker needs no closing. */
export interface Tracker extends Controls {
  /** Hears a block of any length. Each beat is returned about 60 ms of input before its `t`, plus the lead. */
  process(interleaved: Samples): TrackerEvent[];
  /** Moves the clock on over sample frames that were lost. */
  skip(frames: number): TrackerEvent[];
  /** Reports that the input is gone, until the next `process`. */
  disconnect(): TrackerEvent[];
  timeline(): Timeline;
}

/** `time` is when the event sounds, on the clock of `performance.now()`: in milliseconds. */
export type LiveEvent<Type extends TrackerEvent["type"] = TrackerEvent["type"]> =
  Extract<TrackerEvent, { type: Type }> & { time: number };

export interface Listener extends Controls {
  /** Calls the handler for each event of a type: for a beat, as it sounds, or `lead` before. Returns the way to cancel. */
  on<Type extends TrackerEvent["type"]>(type: Type, handler: (event: LiveEvent<Type>) => void): () => void;
  /** The `t` that is sounding now. `timeline().beatAt(now())` drives an animation. */
  now(): number;
  timeline(): Timeline;
  /** Ends the worker and the events. The stream's tracks, or the node, are left running. */
  close(): void;
}

/** The presets' names, the default first. */
export const presets: readonly string[];

/** Rejects with a TypeError or a RangeError that names a wrong option. */
export function createTracker(options: TrackerOptions): Promise<Tracker>;

/** Tracks a live source in a worker. It needs a browser, and a page on HTTPS or localhost. */
export function listen(source: MediaStream | AudioNode, settings?: Settings): Promise<Listener>;
