package meter

import (
	_ "embed"
	"sync"

	"github.com/entrain/entrain/tracker/internal/network"
)

//go:embed weights.bin
var weights string

var trainedLayers = sync.OnceValue(func() []network.Layer { return network.Read(weights) })

// These turn the model's outputs into log odds, and into the shares of the earlier sums to keep.
const evidenceGain, keepBias = 0.125, 4

// longerMemory adds to the log odds of keeping what is known of the places. The model is trained on a
// minute or two at a time, and a set keeps its count for longer than that.
const longerMemory = 1

// evidence sums the model's outputs along the grid. Each array but level holds the log odds, up to a
// constant, of each place that the newest cell could have in a cycle. training/meter/evidence.py is its twin.
type evidence struct {
	beat       [2]float32
	barOfFour  [8]float32
	barOfThree [6]float32
	fourBars   [32]float32
	eightBars  [64]float32
	level      [3]float32 // the music is at the grid's tempo, at twice it, or at half of it
	offGrid    float32    // the log odds that the newest cell is no half-beat of the music; not summed
}

// add takes the model's outputs for the next cell. The model says how much to forget, too.
func (e *evidence) add(outputs []float32, extraMemory float32) {
	const keepAt = 2 + 8 + 6 + 32 + 64 + 3
	keep, extra := [5]float32{}, [5]float32{extraMemory, extraMemory, extraMemory, extraMemory, 0}
	for i := range keep {
		keep[i] = logistic(float64(outputs[keepAt+i] + keepBias + extra[i]))
	}
	e.offGrid = outputs[keepAt+len(keep)]

	outputs = advance(e.beat[:], outputs, keep[0])
	outputs = advance(e.barOfFour[:], outputs, keep[1])
	outputs = advance(e.barOfThree[:], outputs, keep[1])
	outputs = advance(e.fourBars[:], outputs, keep[2])
	outputs = advance(e.eightBars[:], outputs, keep[3])
	for i := range e.level {
		e.level[i] = keep[4]*e.level[i] + evidenceGain*outputs[i]
	}
}

// advance moves the sums of a cycle on by one place and adds to them. It returns the outputs that are left.
func advance(sums, outputs []float32, keep float32) []float32 {
	before := sums[len(sums)-1]
	for i := range sums {
		before, sums[i] = sums[i], keep*before+evidenceGain*outputs[i]
	}
	return outputs[len(sums):]
}
