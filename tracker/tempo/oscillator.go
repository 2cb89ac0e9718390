package tempo

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/entrain/entrain/tracker"
	"github.com/entrain/entrain/tracker/oscillator"
)

const (
	oscillatorMinSeconds = 3
	oscillatorStepBPM    = 0.5
	fewestBeats          = 4

	// Shares of the tempo.
	voteReach = 0.08 // a beat votes for the tempi this near its own, so that rubato does not split the vote
	sameTempo = 0.04 // it agrees with an answer this near

	// The tracker's first guesses are its worst, so a beat's vote grows over this many seconds.
	settlingSeconds = 20
)

// oscillatorMethod takes one tempo from the live tracker's beats over the whole recording.
type oscillatorMethod struct {
	config  tracker.Config
	tracker *tracker.Tracker
	events  []tracker.Event
	beats   []tracker.Event
	onsets  []oscillator.Onset
}

func newOscillatorMethod(rate int, options Options) (method, error) {
	return newOscillator(rate, options)
}

func newOscillator(rate int, options Options) (*oscillatorMethod, error) {
	config := tracker.DefaultConfig()
	config.Novelty = cmp.Or(options.Novelty, config.Novelty)
	config.MinBPM, config.MaxBPM = cmp.Or(options.MinBPM, config.MinBPM), cmp.Or(options.MaxBPM, config.MaxBPM)
	live, err := tracker.New(rate, 1, config)
	return &oscillatorMethod{config: config, tracker: live}, err
}

func (m *oscillatorMethod) hear(mono []float32) {
	m.events = m.tracker.Process(m.events[:0], mono)
	for _, event := range m.events {
		switch event.Type {
		case tracker.BeatEvent:
			m.beats = append(m.beats, event)
		case tracker.OnsetEvent:
			m.onsets = append(m.onsets, oscillator.Onset{T: event.T, Strength: event.Strength})
		}
	}
}

// estimate takes the tempo that was held longest and most surely, and then measures it finely.
func (m *oscillatorMethod) estimate() (Estimate, error) {
	beats := m.beats
	if len(beats) < fewestBeats {
		beats = strictBeats(m.onsets, m.config)
	}
	if len(beats) == 0 {
		return Estimate{}, noTempo("the tracker never held a beat")
	}
	scores := m.emptyScores()
	bpm := measureTempo(beats, m.onsets, heldTempo(scores, beats))

	var agreeing float64
	for _, beat := range beats {
		if math.Abs(beat.BPM/bpm-1) <= sameTempo {
			agreeing += beat.Confidence * 60 / beat.BPM
		}
	}
	return Estimate{BPM: bpm, Confidence: agreeing / secondsOf(beats), Scores: scores, Beats: beats}, nil
}

func (m *oscillatorMethod) emptyScores() Histogram {
	return emptyHistogram(math.Floor(m.config.MinBPM), math.Ceil(m.config.MaxBPM), oscillatorStepBPM)
}

func secondsOf(beats []tracker.Event) (seconds float64) {
	for _, beat := range beats {
		seconds += 60 / beat.BPM
	}
	return seconds
}

// heldTempo fills in the beats' votes, and returns the median tempo of those behind the winner. The
// winner itself could lie between two tempi, where none was held.
func heldTempo(scores Histogram, beats []tracker.Event) float64 {
	vote := func(beat tracker.Event, bpm float64) float64 {
		const leastSay = 1e-3 // so that even beats of no confidence elect one of their own
		settled := min((beat.T-beats[0].T+1)/settlingSeconds, 1)
		return max(beat.Confidence, leastSay) * settled * 60 / beat.BPM * biweight((bpm/beat.BPM-1)/voteReach)
	}
	for _, beat := range beats {
		for i, bpm := range scores.BPM {
			scores.Score[i] += vote(beat, bpm)
		}
	}
	winner := scores.BPM[floats.MaxIdx(scores.Score)]
	var tempi, votes []float64
	for _, beat := range slices.SortedFunc(slices.Values(beats), func(a, b tracker.Event) int { return cmp.Compare(a.BPM, b.BPM) }) {
		tempi, votes = append(tempi, beat.BPM), append(votes, vote(beat, winner))
	}
	return stat.Quantile(0.5, stat.Empirical, tempi, votes)
}

// biweight falls from 1 at 0 to 0 at ±1, and stays there.
func biweight(x float64) float64 {
	rest := max(1-x*x, 0)
	return rest * rest
}
