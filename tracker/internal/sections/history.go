package sections

import (
	"math"

	"github.com/entrain/entrain/dsp"
)

const (
	blockFrames  = dsp.FrameRate / 5
	blockSeconds = float64(blockFrames) / dsp.FrameRate
	keptBlocks   = 256 // more than all the windows take at the longest bar

	firstUpper = 7 // group: from 3.3 kHz a voice has little but its consonants

	smoothing = 0.35 // share of the gap closed in a frame: about 25 ms, which evens out a bass note's ripple
)

// A block sums up a fifth of a second.
type block struct {
	sub       float64    // peak power
	mid, high float64    // mean power
	floors    [2]float64 // dB: the mean of each group's lowest power, below firstUpper and from it
	bar       float64    // seconds, as last known
}

// A history smooths the frames and keeps the newest blocks.
type history struct {
	sub, mid       float64 // smoothed power
	groups, lowest [groups]float32

	open   block
	frames int // in the open block
	blocks [keptBlocks]block
	count  int
}

// add reports whether the frame completed a block.
func (h *history) add(f *Frame, bar float64) bool {
	h.sub += smoothing * (float64(f.sub) - h.sub)
	h.mid += smoothing * (float64(f.mid) - h.mid)
	if h.sub > h.open.sub {
		h.open.sub = h.sub
	}
	h.open.mid += float64(f.mid) / blockFrames
	h.open.high += float64(f.high) / blockFrames
	for g := range h.groups {
		h.groups[g] += float32(smoothing * (f.groups[g] - h.groups[g]))
		// Positive floats are in the order of their bits, and the minimum of integers needs no branch.
		h.lowest[g] = math.Float32frombits(min(math.Float32bits(h.lowest[g]), math.Float32bits(h.groups[g])))
	}
	if h.frames++; h.frames < blockFrames {
		return false
	}
	h.open.floors, h.open.bar = [...]float64{meanDecibels(h.lowest[:firstUpper]), meanDecibels(h.lowest[firstUpper:])}, bar
	h.blocks[h.count%keptBlocks] = h.open
	h.open, h.frames, h.lowest, h.count = block{}, 0, h.groups, h.count+1
	return true
}

func meanDecibels(powers []float32) float64 {
	product := 1.0
	for _, power := range powers {
		product *= float64(power) + faintest
	}
	return decibels(product) / float64(len(powers))
}

// ago returns a block, the newest being 0. Those before the first are zero.
func (h *history) ago(blocks int) *block { return &h.blocks[(h.count-1-blocks)&(keptBlocks-1)] }

// A window sums up some blocks, in dB.
type window struct {
	sub  float64 // the peak
	mid  float64 // the mean
	high float64 // the mean of the blocks' decibels, which a few consonants hardly raise
	// floors are what is left between notes and syllables. A voice hardly raises them, so they show how far
	// the music under it was turned down.
	floors [2]float64
}

// peak returns the highest power of the sub-bass in some blocks, the newest of them skip blocks ago.
func (h *history) peak(skip, blocks int) float64 {
	peak := faintest
	for i := range blocks {
		if sub := h.ago(skip + i).sub; sub > peak {
			peak = sub
		}
	}
	return peak
}

func (h *history) meanMid(skip, blocks int) float64 {
	sum := faintest
	for i := range blocks {
		sum += h.ago(skip + i).mid
	}
	return sum / float64(blocks)
}

// floor is the mean of the blocks that are below their mean: near the lower quartile, without a sort.
func (h *history) floor(which, skip, blocks int) float64 {
	var mean, low, lows float64
	for i := range blocks {
		mean += h.ago(skip + i).floors[which] / float64(blocks)
	}
	for i := range blocks {
		if floor := h.ago(skip + i).floors[which]; floor <= mean+1e-6 {
			low, lows = low+floor, lows+1
		}
	}
	return low / lows
}

func (h *history) window(skip, blocks int) window {
	var high float64
	for i := range blocks {
		high += decibels(h.ago(skip+i).high+faintest) / float64(blocks)
	}
	return window{
		sub: decibels(h.peak(skip, blocks)), mid: decibels(h.meanMid(skip, blocks)), high: high,
		floors: [...]float64{h.floor(0, skip, blocks), h.floor(1, skip, blocks)},
	}
}
