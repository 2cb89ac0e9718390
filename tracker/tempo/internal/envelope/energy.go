// Package envelope follows the loudness of a sound, a block of any size at a time.
package envelope

import "gonum.org/v1/gonum/floats"

// Energy is the mean square of a sound in a sliding window.
type Energy struct {
	rate, hopsPerSecond int64
	samples, hops       int64     // heard so far
	sum                 float64   // of the squares in the unfinished hop
	window              []float64 // a ring of the newest hops' sums
}

// NewEnergy returns an envelope of hopsPerSecond values a second, whose window is windowHops hops long.
// It panics unless both are positive, and a hop holds at least one sample.
func NewEnergy(rate, hopsPerSecond, windowHops int) *Energy {
	if hopsPerSecond < 1 || hopsPerSecond > rate || windowHops < 1 {
		panic("envelope: a hop must hold a sample, and the window a hop")
	}
	return &Energy{rate: int64(rate), hopsPerSecond: int64(hopsPerSecond), window: make([]float64, windowHops)}
}

// Append appends to dst a value for each window that mono completes.
func (e *Energy) Append(dst []float64, mono []float32) []float64 {
	windowHops := int64(len(e.window))
	for {
		missing := e.hopEnd(e.hops+1) - e.samples
		taken := min(missing, int64(len(mono)))
		sum := e.sum
		for _, x := range mono[:taken] {
			sum += float64(x) * float64(x)
		}
		e.sum, e.samples, mono = sum, e.samples+taken, mono[taken:]
		if taken < missing {
			return dst
		}
		e.window[e.hops%windowHops], e.sum = e.sum, 0
		if e.hops++; e.hops >= windowHops {
			dst = append(dst, floats.Sum(e.window)/float64(e.samples-e.hopEnd(e.hops-windowHops)))
		}
	}
}

func (e *Energy) hopEnd(hops int64) int64 { return hops * e.rate / e.hopsPerSecond }
