package grid

import (
	"cmp"
	"math"
	"slices"
)

const (
	// A tempo that, over tempoBeats, is this share away from that of the stretch so far starts a new stretch.
	otherTempo, tempoBeats = 0.04, 16
	// sameLine is the seconds by which two lines, such as those of two windows, may differ and still be one.
	sameLine = 0.005
	// roundingShift is the most seconds by which a beat moves for the sake of a round tempo.
	roundingShift = 0.002
)

// describe divides the beats into stretches, and sums them up.
func describe(beats []beat, seconds float64) Grid {
	g := Grid{Seconds: seconds, Beats: make([]Beat, 0, len(beats))}
	for len(beats) > 0 {
		length := stretchLength(beats)
		g.addStretch(beats[:length])
		beats = beats[length:]
	}
	g.BPM = g.prevailingTempo()
	g.Constant = len(g.Stretches) == 1 && g.Stretches[0].Constant
	for _, b := range g.Beats {
		g.Confidence += b.Confidence / float64(len(g.Beats))
	}
	return g
}

// stretchLength returns how many of the beats belong with the first.
func stretchLength(beats []beat) int {
	for i := 1; i < len(beats); i++ {
		b := beats[i]
		if b.exact != beats[0].exact || !isEven(beats[i-1:i+1], 1) || b.exact && !continuesLine(beats[:i+1]) {
			return i
		}
		if b.exact || i < tempoBeats || i+tempoBeats >= len(beats) {
			continue
		}
		// The change lies where the tempi before and after differ the most.
		change := func(i int) float64 {
			return math.Abs((beats[i+tempoBeats].t-beats[i].t)/tempoBeats/((beats[i].t-beats[0].t)/float64(i)) - 1)
		}
		if change(i) > otherTempo && (i+tempoBeats+1 == len(beats) || change(i+1) < change(i)) && isEven(beats[i:i+tempoBeats+1], 1) {
			return i
		}
	}
	return len(beats)
}

// continuesLine reports whether the last of some exact beats has the tempo and the phase of the others.
func continuesLine(beats []beat) bool {
	i := len(beats) - 1
	late, slower := beats[i].t-beats[i-1].t-beats[i-1].period, beats[i].period-beats[i-1].period
	bow := beats[0].t + beats[i].t - beats[i/2].t - beats[i-i/2].t
	return max(math.Abs(late), tempoBeats*math.Abs(slower), math.Abs(bow)) <= sameLine
}

func (g *Grid) addStretch(beats []beat) {
	s := Stretch{FirstBeat: len(g.Beats), Beats: len(beats), BPM: 60 / beats[0].period}
	var fit regression
	for count, b := range beats {
		fit.add(count, b.t, 1)
		g.Beats = append(g.Beats, Beat{T: max(b.t, 0), BPM: 60 / b.period, Confidence: b.chance, BeatInBar: b.place.Cell/2 + 1, BeatsPerBar: b.place.BeatsPerBar})
	}
	own, last := g.Beats[s.FirstBeat:], len(beats)-1
	if last > 0 {
		s.BPM, s.Constant = 60/fit.period(), beats[0].exact
	}
	if s.Constant {
		s.BPM = roundTempo(s.BPM, len(beats))
		start := fit.t/fit.n - 60/s.BPM*float64(last)/2
		for count := range own {
			own[count].T, own[count].BPM = max(start+60/s.BPM*float64(count), 0), s.BPM
		}
	}
	s.Start, s.End = own[0].T, own[last].T
	g.Stretches = append(g.Stretches, s)
}

// roundTempo returns the roundest tempo that fits as well.
func roundTempo(bpm float64, beats int) float64 {
	for _, parts := range []float64{1, 2, 10, 100} {
		if round := math.Round(bpm*parts) / parts; math.Abs(60/round-60/bpm)*float64(beats)/2 <= roundingShift {
			return round
		}
	}
	return bpm
}

// prevailingTempo returns that of the stretch in the middle of those, within otherTempo of one another, that last longest.
func (g *Grid) prevailingTempo() float64 {
	stretches := slices.SortedStableFunc(slices.Values(g.Stretches), func(a, b Stretch) int { return cmp.Compare(a.BPM, b.BPM) })
	before := make([]float64, len(stretches)+1) // the minutes of all slower stretches
	for i, s := range stretches {
		before[i+1] = before[i] + float64(s.Beats)/s.BPM
	}
	var most, middle float64
	slowest := 0
	for i, s := range stretches {
		for s.BPM > stretches[slowest].BPM*(1+2*otherTempo) {
			slowest++
		}
		if minutes := before[i+1] - before[slowest]; minutes > most {
			most, middle = minutes, before[slowest]+minutes/2
		}
	}
	after, _ := slices.BinarySearch(before, middle)
	return stretches[after-1].BPM
}
