// Package vec holds the inner loops of the models and the resonance map: each in portable Go, in AVX2
// and in NEON.
//
// The three give the same bits. They add in the same order and never fuse a multiplication with an
// addition; in Go, the float32 conversion around a product forbids that.
package vec

// Lanes is the number of values that the routines take at a time.
const Lanes = 8
