package tracker

import (
	"math"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/tracker/internal/resonance"
)

const (
	clickContrast  = 4.0   // a click is this many times as loud as the lull before it
	bareContrast   = 20.0  // and this many, with nothing else playing
	clickStrength  = 0.15  // an unaccented click has at least this
	clickTolerance = 0.012 // seconds by which a gap may differ from the mean of those before it
	sameSound      = 0.95  // cosine between two clicks' band levels

	leastGaps    = 3
	leastTicking = 1.5 // seconds: by then the model has recognised music, if it is that
	leastAlike   = 2.5 // seconds: longer than the hi-hats between a kick and a snare
)

// A metronome recognises evenly spaced clicks. The model takes them for clatter, or for hi-hats, but
// users test their rigs with them and feed in click tracks.
type metronome struct {
	last, period float64 // seconds
	gaps         int     // in a row, that agree
	twins        int     // clicks in a row that were bare, and sounded like the one before

	lull, peak       float64 // the least loudness since the last click, and the most since then
	sound, lastSound [dsp.Bands]float32
}

func (m *metronome) hear(f frame) {
	if f.loudness <= m.lull {
		m.lull, m.peak = f.loudness, f.loudness
	} else if f.loudness > m.peak {
		m.peak, m.sound = f.loudness, [dsp.Bands]float32(f.levels)
	}
	if f.onset.Strength < clickStrength || m.peak < clickContrast*m.lull {
		return
	}
	if m.twins++; m.peak < bareContrast*m.lull || cosine(m.sound[:], m.lastSound[:]) < sameSound {
		m.twins = 0
	}
	if gap := f.onset.T - m.last; math.Abs(gap-m.period) < clickTolerance {
		m.gaps++
		m.period += (gap - m.period) / min(float64(m.gaps), mostOnsets)
	} else {
		m.gaps, m.twins, m.period = 1, 0, gap
	}
	m.last, m.lull, m.peak, m.lastSound = f.onset.T, f.loudness, f.loudness, m.sound
}

// ticking reports whether the clicks have gone on for long enough, and the next is not overdue.
func (m *metronome) ticking(now float64) bool {
	return m.gaps >= leastGaps && float64(m.gaps)*m.period >= leastTicking && now < m.last+1.5*m.period &&
		m.period >= 60.0/HighestBPM && m.period <= 60.0/LowestBPM
}

// unmistakable reports that no drum pattern would sound like these clicks.
func (m *metronome) unmistakable() bool {
	return float64(m.twins)*m.period >= leastAlike && m.period >= 60/resonance.FastestBPM
}

func (m *metronome) pulse(now float64) resonance.Pulse {
	return resonance.Pulse{Period: m.period, Phase: (now - m.last) / m.period}
}

func cosine(a, b []float32) float64 {
	var ab, aa, bb float32
	for i, x := range a {
		ab, aa, bb = ab+x*b[i], aa+x*x, bb+b[i]*b[i]
	}
	return float64(ab) / math.Sqrt(float64(aa*bb)+1e-12)
}
