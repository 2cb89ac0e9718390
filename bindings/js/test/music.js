// Plain house music, the same on every run.

export const RATE = 48000;
export const BPM = 125;
export const PERIOD = 60 / BPM;

const BASS_HZ = [55, 55, 65.4, 49];
const tone = (hz, t) => Math.sin(2 * Math.PI * hz * t);

/** Returns 16-bit stereo. The kick and the bass rest in the bars for which isBreak is true. */
export function music(bars, isBreak = () => false) {
  const samples = new Int16Array(2 * Math.round(bars * 4 * PERIOD * RATE));
  let seed = 1;
  for (let frame = 0; frame < samples.length / 2; frame++) {
    const t = frame / RATE;
    const beat = Math.floor(t / PERIOD);
    const bar = Math.floor(beat / 4);
    const [sinceBeat, sinceEighth, sinceBar] = [t % PERIOD, t % (PERIOD / 2), t % (4 * PERIOD)];
    const noise = (seed = (seed * 16807) % 2147483647) / 2 ** 30 - 1;
    const root = BASS_HZ[bar % BASS_HZ.length];

    const kick = 0.45 * tone(1, 50 * sinceBeat + 2.5 * (1 - Math.exp(-40 * sinceBeat))) * Math.exp(-14 * sinceBeat);
    const bass = 0.12 * tone(root, sinceEighth) * Math.exp(-8 * sinceEighth);
    const clap = 0.2 * (beat % 2) * noise * Math.exp(-30 * sinceBeat);
    const hat = 0.06 * noise * Math.exp(-90 * sinceEighth);
    const chord = 0.04 * (tone(8 * root, t) + tone(9.5 * root, t) + tone(12 * root, t)) * Math.exp(-sinceBar);
    const centre = (isBreak(bar) ? 0 : kick + bass) + clap;
    samples[2 * frame] = 32767 * (centre + hat + chord / 2);
    samples[2 * frame + 1] = 32767 * (centre + hat / 2 + chord);
  }
  return samples;
}

/** Returns 16-bit stereo with no pulse. */
export function hiss(seconds) {
  let seed = 1;
  return Int16Array.from({ length: 2 * RATE * seconds }, () => (seed = (seed * 16807) % 2147483647) / 2 ** 18 - 2 ** 12);
}

export function wav(samples) {
  const header = Buffer.from("RIFF....WAVEfmt ....................data....");
  header.writeUInt32LE(36 + samples.byteLength, 4);
  [16, 1 | 2 << 16, RATE, 4 * RATE, 4 | 16 << 16].forEach((field, i) => header.writeUInt32LE(field, 16 + 4 * i)); // PCM, two channels
  header.writeUInt32LE(samples.byteLength, 40);
  return Buffer.concat([header, Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength)]);
}
