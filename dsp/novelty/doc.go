// Package novelty turns sound into curves that rise where something new happens, and picks onsets
// from them. Curves and pickers take one frame a call, look at no later sound than they declare,
// and allocate nothing once built. A Series takes blocks of any size, and keeps the curve.
//
// # Curves
//
// Sizes are for 44.1 kHz, and keep their durations and frequencies at other rates.
//
//   - flux is the mean rise of log(1 + 20·X) over 64 bands up to 10.5 kHz, against two frames earlier.
//     X is the magnitude over the running level, so gain does not matter.
//   - energy is the rise of the mean square in a Hann window of 2048 samples, which spans two cycles of a
//     low bass note. The first 1% of a rise is ignored, since a held note would ripple.
//   - lowpass is the mean square over 512 samples, after a second-order Butterworth filter at 300 Hz,
//     which drops most melody.
//   - hfc is Σ μ·X[μ]², from bin 2 of a 4096-point spectrum.
//   - percussivity is the count of that spectrum's bins, from bin 20, whose power grew more than fivefold
//     and which exceed a tenth of the mean magnitude.
//
// # Pickers
//
// Their margins are set for each curve.
//
//   - threshold takes a peak that exceeds the local median by a share of the last 2 s's mean.
//   - ratio takes a frame that is 1.2 to 2 times the last half second's mean, and only the first of any
//     closer than 1/15 s.
package novelty
