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
  /** Each break has one end: a drop, or a resume if it ends in any other way. */
  section: "break" | "drop" | "resume";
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
  /** Obeys count-ins, and counts on through a band's stops. The preset "band" sets it. */
  band?: boolean;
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
  /** As the monitors list them, such as "halved" and "nudged +10 ms". */
  names: string[];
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

/**
 * The manual overrides. Each answers with why it had no effect, such as that there is no beat yet, or with undefined
 * if it took effect. Where `at` is left out, it is now.
 */
export interface Controls<Answer = unknown> {
  /** From the third tap in a row, the tracker takes their tempo and phase, and follows the music from there. */
  tap(at?: number): Answer;
  /** Sets the tempo, as taps do. */
  setBpm(bpm: number): Answer;
  /** The next song's tempo and beats per bar become the prior, as a set list's do. 0 is unknown. */
  expectSong(bpm: number, beatsPerBar?: number): Answer;
  /** These two last until other music begins. */
  halve(): Answer;
  double(): Answer;
  /** Keeps the tempo, and keeps the beats coming whatever is heard. */
  hold(on: boolean): Answer;
  /** Moves all later beats, later if positive, by up to 2 s. */
  nudge(seconds: number): Answer;
  /** The beat nearest to `at` began a bar. */
  markBarStart(at?: number): Answer;
  /** The beat nearest to `at` began a phrase. */
  markPhraseStart(at?: number): Answer;
  resetOverrides(): Answer;
  /** Gives a command by the name that OSC and the web monitor use, such as "earlier" or "offset". */
  command(name: string, value?: number, at?: number): Answer;
}

/** Floats have a full scale of 1, and integers that of their type. */
export type Samples = Float32Array | Float64Array | Int16Array | Int32Array | readonly number[];

/** A tracker needs no closing. */
export interface Tracker extends Controls<string | undefined> {
  /**
   * Hears a block of any length. Each beat is returned about 60 ms of input before its `t`, plus the lead.
   * Floats far outside -1 to 1 get one warning on the console.
   */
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

export interface Listener extends Controls<Promise<string | undefined>> {
  /** Calls the handler for each event of a type: for a beat, as it sounds, or `lead` before. Returns the way to cancel. */
  on<Type extends TrackerEvent["type"]>(type: Type, handler: (event: LiveEvent<Type>) => void): () => void;
  /** The `t` that is sounding now. `timeline().beatAt(now())` drives an animation. */
  now(): number;
  timeline(): Timeline;
  /** What is wrong with the source, such as a browser's echo cancellation. They also go to the console. */
  readonly warnings: readonly string[];
  /** Ends the worker and the events. The stream's tracks, or the node, are left running. */
  close(): void;
}

export interface GridOptions extends Omit<Settings, "lead" | "classic"> {
  /** The default is 1. */
  channels?: number;
}

export interface GridBeat {
  t: number;
  /** The tempo at this beat. */
  bpm: number;
  /** From 1. */
  beat_in_bar: number;
  beats_per_bar: number;
}

/** A run of beats at one tempo, such as a track in a DJ's set. */
export interface GridStretch {
  /** The times of its first and last beats. */
  start: number;
  end: number;
  /** Its first beat's index in the grid's `beats`, and its count of beats. */
  first_beat: number;
  beats: number;
  bpm: number;
  constant: boolean;
}

/** It has the fields that `entrain grid --format json` prints. */
export interface Grid {
  bpm: number;
  /** One exact tempo and phase fit the whole recording. */
  constant: boolean;
  confidence: number;
  /** The recording's length. */
  seconds: number;
  stretches: GridStretch[];
  beats: GridBeat[];
  /** Returns the content of a file in one of the program's formats. rekordbox finds the recording by its absolute `path`. */
  export(format: "beats" | "times" | "json" | "audacity" | "midi" | "rekordbox", path?: string): Uint8Array;
}

/** The presets' names, the default first. */
export const presets: readonly string[];

/** Rejects with a TypeError or a RangeError that names a wrong option. */
export function createTracker(options: TrackerOptions): Promise<Tracker>;

/**
 * Finds every beat and bar of a whole recording, with hindsight. It rejects, with the reason, if there is no music.
 * It keeps its thread busy, so a page should call it from a worker.
 */
export function grid(interleaved: Samples, rate: number, options?: GridOptions): Promise<Grid>;

/** Tracks a live source in a worker. It needs a browser, and a page on HTTPS or localhost. */
export function listen(source: MediaStream | AudioNode, settings?: Settings): Promise<Listener>;
