package main

// #include "entrain.h"
import "C"

import (
	"math"
	"slices"
	"unsafe"
)

// A converter turns the host's samples into floats.
type converter struct {
	channels int
	floats   [1024]float32
}

// feed passes the samples to process, in parts if they must be converted.
func (c *converter) feed(interleaved unsafe.Pointer, frames C.size_t, format C.entrain_format, process func([]float32)) error {
	// A negative count arrives as one too large for any memory.
	if interleaved == nil && frames > 0 || uint64(frames) > uint64(math.MaxInt/8/c.channels) {
		return errArgument
	}
	switch n := int(frames) * c.channels; format {
	case C.ENTRAIN_FLOAT32:
		process(unsafe.Slice((*float32)(interleaved), n))
	case C.ENTRAIN_FLOAT64:
		feedScaled(c.floats[:], unsafe.Slice((*float64)(interleaved), n), 1, process)
	case C.ENTRAIN_INT16:
		feedScaled(c.floats[:], unsafe.Slice((*int16)(interleaved), n), 0x1p-15, process)
	case C.ENTRAIN_INT32:
		feedScaled(c.floats[:], unsafe.Slice((*int32)(interleaved), n), 0x1p-31, process)
	default:
		return errArgument
	}
	return nil
}

func feedScaled[S float64 | int16 | int32](floats []float32, samples []S, scale float32, process func([]float32)) {
	for part := range slices.Chunk(samples, len(floats)) {
		converted := floats[:len(part)]
		for i, sample := range part {
			converted[i] = scale * float32(sample)
		}
		process(converted)
	}
}
