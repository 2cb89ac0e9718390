package tempo

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/entrain/entrain/dsp/novelty"
)

const (
	pulseMinBPM     = 60
	pulseMaxBPM     = 240
	pulseStepBPM    = 0.25
	pulseMinSeconds = 4
	// An onset continues a chain if it is this close, in seconds, to one period after the last.
	pulseTolerance = 0.05
	pulseMinChain  = 4 // onsets: any two are one period apart, and three often are by chance

	// The harmonics are 2 to this many of the winner's periods. Shorter periods need not be played at all.
	lastHarmonic = 4
	// Shares of a harmonic's tempo. S has a ripple for every onset, so only its highest point within
	// harmonicReach counts as a peak; one that is harmonicMiss away is no match at all.
	harmonicReach = 0.1
	harmonicMiss  = 0.03
)

type pulseTrainMethod struct{ series *novelty.Series }

func newPulseTrainMethod(rate int, options Options) (method, error) {
	series, err := novelty.NewSeries(cmp.Or(options.Novelty, "percussivity"), rate)
	return pulseTrainMethod{series}, err
}

func (m pulseTrainMethod) hear(mono []float32) { m.series.Append(mono) }

func (m pulseTrainMethod) estimate() (Estimate, error) {
	onsets, err := m.series.Onsets("threshold")
	if err != nil {
		return Estimate{}, err
	}
	estimate, err := fromOnsets(onsets)
	estimate.Input = signalOf(m.series)
	return estimate, err
}

func fromOnsets(onsets []float64) (Estimate, error) {
	scores := emptyHistogram(pulseMinBPM, pulseMaxBPM, pulseStepBPM)
	bpm, ok := scorePulses(scores, onsets)
	if !ok {
		return Estimate{}, noTempo("no %d onsets are evenly spaced", pulseMinChain)
	}
	if bpm > pulseMaxBPM+pulseStepBPM {
		bpm /= 2 // the tolerance lets in a pulse just too fast for the range; its half is in it
	}
	return Estimate{BPM: bpm, Confidence: harmonicConfidence(onsets, bpm), Scores: scores, Onsets: onsets}, nil
}

// scorePulses fills in S for each of the histogram's tempi, and returns the winner's.
func scorePulses(scores Histogram, onsets []float64) (bpm float64, ok bool) {
	chains := make([]chain, len(onsets))
	for i, candidate := range scores.BPM {
		followChains(chains, onsets, 60/candidate)
		for _, c := range chains {
			share := float64(c.length) / float64(len(onsets))
			scores.Score[i] += share * share
		}
	}

	// S is level across all the tempi that link the same onsets, so the period is read from the chains.
	followChains(chains, onsets, 60/scores.BPM[floats.MaxIdx(scores.Score)])
	var seconds, periods float64
	for i, c := range chains {
		if c.length >= pulseMinChain {
			seconds += c.end - onsets[i]
			periods += float64(c.length - 1)
		}
	}
	return 60 * periods / seconds, periods > 0
}

// A chain is the run of onsets, one period apart, that starts at some onset.
type chain struct {
	length int
	end    float64 // the last onset's time
}

// followChains fills in the chain from each onset. Going backwards, each is one longer than that of
// the onset that it leads to, which keeps the time linear.
func followChains(chains []chain, onsets []float64, period float64) {
	next := len(onsets) - 1
	for i := len(onsets) - 1; i >= 0; i-- {
		due := onsets[i] + period
		for next > i && math.Abs(onsets[next-1]-due) <= math.Abs(onsets[next]-due) {
			next--
		}
		if math.Abs(onsets[next]-due) <= pulseTolerance {
			chains[i] = chain{length: chains[next].length + 1, end: chains[next].end}
		} else {
			chains[i] = chain{length: 1, end: onsets[i]}
		}
	}
}

// harmonicConfidence falls from 1 with the summed distance from each harmonic to its peak of S.
func harmonicConfidence(onsets []float64, bpm float64) float64 {
	var missed float64
	for periods := 2.0; periods <= lastHarmonic; periods++ {
		harmonic := bpm / periods
		around := emptyHistogram(harmonic*(1-harmonicReach), harmonic*(1+harmonicReach), pulseStepBPM/periods)
		if peak, ok := scorePulses(around, onsets); ok {
			missed += min(math.Abs(peak/harmonic-1)/harmonicMiss, 1)
		} else {
			missed++
		}
	}
	return 1 - missed/(lastHarmonic-1)
}
