package run

import (
	"math"
	"slices"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/tracker"
)

const (
	clickSeconds = 0.04
	clickDecay   = 0.008 // seconds
	clickLevel   = 0.7   // of full scale
	beatHz       = 1000
	barStartHz   = 1500 // below half of the lowest sample rate
)

// A clicker lays a click over the input on each beat, a higher one where a bar starts. Beats are
// announced before they sound, so it need not hold the input back.
type clicker struct {
	format         stream.Format
	beat, barStart []float32
	due            []click // not yet over
	frames         int64   // so far
	mixed          []float32
}

type click struct {
	start int64 // sample frames
	sound []float32
}

func newClicker(format stream.Format) *clicker {
	return &clicker{format: format, beat: ping(format.Rate, beatHz), barStart: ping(format.Rate, barStartHz)}
}

func ping(rate int, hz float64) []float32 {
	sound := make([]float32, int(clickSeconds*float64(rate)))
	for i := range sound {
		t := float64(i) / float64(rate)
		sound[i] = float32(clickLevel * math.Exp(-t/clickDecay) * math.Sin(2*math.Pi*hz*t))
	}
	return sound
}

// mix returns the block with its clicks, valid until the next call.
func (c *clicker) mix(block stream.Block, events []tracker.Event) stream.Block {
	for _, event := range events {
		if event.Type != tracker.BeatEvent {
			continue
		}
		next := click{int64(math.Round(event.T * float64(c.format.Rate))), c.beat}
		if event.BeatInBar == 1 {
			next.sound = c.barStart
		}
		c.due = append(c.due, next)
	}
	channels := int64(c.format.Channels)
	first := c.frames + block.Lost
	c.frames = first + int64(len(block.Samples))/channels
	c.mixed = append(c.mixed[:0], block.Samples...)
	for _, k := range c.due {
		for frame := max(k.start, first); frame < min(k.end(), c.frames); frame++ {
			for channel := range channels {
				c.mixed[(frame-first)*channels+channel] += k.sound[frame-k.start]
			}
		}
	}
	c.due = slices.DeleteFunc(c.due, func(k click) bool { return k.end() <= c.frames })
	block.Samples = c.mixed
	return block
}

func (k click) end() int64 { return k.start + int64(len(k.sound)) }
