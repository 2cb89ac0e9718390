package recording

import (
	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/dsp/novelty"
	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/tracker"
)

// A Trace keeps what a plot of the live tracker's run needs, for the first Longest of it.
type Trace struct {
	Novelty *novelty.Series
	Events  []tracker.Event // the beats and the states

	channels int
	downmix  *dsp.Downmix
	mono     []float32
}

// NewTrace returns an empty trace with the named novelty curve.
func NewTrace(format stream.Format, curve string) (*Trace, error) {
	series, err := novelty.NewSeries(curve, format.Rate)
	return &Trace{Novelty: series, channels: format.Channels, downmix: dsp.NewDownmix(format.Rate, format.Channels)}, err
}

// Observe takes a block, and the events that the tracker made of it.
func (t *Trace) Observe(block stream.Block, events []tracker.Event) {
	if float64(len(t.Novelty.Values)) >= Longest.Seconds()*dsp.FrameRate {
		return
	}
	_ = playBlock(block, t.channels, t.hear) // hear never fails
	for _, event := range events {
		if event.Type == tracker.BeatEvent || event.Type == tracker.StateEvent {
			t.Events = append(t.Events, event)
		}
	}
}

func (t *Trace) hear(interleaved []float32) error {
	t.mono = t.downmix.Mix(t.mono[:0], interleaved)
	t.Novelty.Append(t.mono)
	return nil
}
