// Package dsp turns samples into frames of features, a hop at a time: a safe mono mix, band
// levels and their flux, and measures of harmonic change. It has no idea of a beat.
//
// Results have the same bits on every processor: a product that is then added is wrapped in float32(), which
// keeps the compiler from fusing the two.
//
// Everything allocates when it is built and never again, and nothing here is safe for concurrent use.
package dsp

// FrameRate is the number of frames a second, at any sample rate.
const FrameRate = 100

// HopEnd returns the count of samples at which a frame, counted from 0, ends. Where the sample rate
// is no multiple of FrameRate, hops differ in length by one sample.
func HopEnd(rate int, frame int64) int64 {
	return (frame + 1) * int64(rate) / FrameRate
}

func longestHop(rate int) int { return rate/FrameRate + 1 }
