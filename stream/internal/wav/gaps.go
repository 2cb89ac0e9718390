package wav

import (
	"math"

	"github.com/entrain/entrain/stream"
)

// The tracker carries its beat across lost samples, but not across silence, so a recording gives
// the same beats as the live run only if it tells the two apart. A float recording whose header has
// gapsChunk therefore holds lost frames as negative zero, which every other program takes for
// silence. Where a device went away, the gap opens with one frame of the smallest negative number.
const (
	gapsChunk        = "gaps"
	gapsVersion      = 1 // the chunk's content
	lostBits         = 0x80000000
	disconnectedBits = 0x80000001
)

func isMark(sample float32) bool {
	bits := math.Float32bits(sample)
	return bits == lostBits || bits == disconnectedBits
}

// nextBlock splits marked samples into their first block, and the rest.
func nextBlock(samples []float32, channels int) (block stream.Block, rest []float32) {
	start := 0
	if math.Float32bits(samples[0]) == disconnectedBits {
		block.Disconnected = true
		start = channels
	}
	for start < len(samples) && math.Float32bits(samples[start]) == lostBits {
		start += channels
	}
	end := start
	for end < len(samples) && !isMark(samples[end]) {
		end += channels
	}
	block.Lost, block.Samples = int64(start/channels), samples[start:end]
	return block, samples[end:]
}
