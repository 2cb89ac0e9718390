package tempo

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func wave(length int, at func(i float64) float64) []float64 {
	values := make([]float64, length)
	for i := range values {
		values[i] = at(float64(i))
	}
	return values
}

func TestATempogramFollowsAChangeOfTempoInFramesOfUnitLength(t *testing.T) {
	const rate = 512
	gram, err := NewTempogram(wave(40*rate, func(i float64) float64 {
		if t := i / rate; t >= 20 {
			return 100 + 9*math.Sin(2*math.Pi*150/60*t)
		}
		return 100 + math.Sin(2*math.Pi*90/60*i/rate)
	}), rate)
	if err != nil || gram.BPM[0] != 30 || gram.BPM[len(gram.BPM)-1] != 240 {
		t.Fatal(gram, err)
	}
	for i, row := range gram.Rows {
		at, bpm := gram.Time[i], gram.BPM[floats.MaxIdx(row)]
		if math.Abs(floats.Norm(row, 2)-1) > 1e-9 || at > 4 && at < 16 && bpm != 90 || at > 24 && at < 36 && bpm != 150 {
			t.Errorf("at %g s: %g BPM, in a frame of length %g", at, bpm, floats.Norm(row, 2))
		}
	}
	// An 8 s Hann window has its first zeros two cycles in 8 s, or 15 BPM, from the peak.
	if row := gram.Rows[20]; row[90+15-30] > 0.01*row[90-30] || row[90+7-30] < 0.4*row[90-30] {
		t.Errorf("the peak is not that of an 8 s Hann window: %.3f", row[60:80])
	}
}

func TestATempogramRefusesWhatItCannotUse(t *testing.T) {
	for what, c := range map[string]struct {
		curve   []float64
		rate    float64
		noTempo bool
	}{
		"flat":         {slices.Repeat([]float64{0.1}, 1000), 100, true},
		"short":        {wave(399, math.Sin), 100, true},
		"not a number": {append(wave(1000, math.Sin), math.NaN()), 100, false},
		"too slow":     {wave(1000, math.Sin), 8, false},
	} {
		if _, err := NewTempogram(c.curve, c.rate); err == nil || errors.As(err, new(*NoTempoError)) != c.noTempo {
			t.Errorf("%s: got %v", what, err)
		}
	}
}

func TestPeaksLieBetweenPointsAndFuseAverages(t *testing.T) {
	bpm := []float64{100, 101, 102, 103, 104, 105, 106, 107, 108}
	fused := Fuse(Histogram{bpm, []float64{0, 4, 0, 0, 2, 2, 0, 1, 2}}, Histogram{bpm, []float64{0, 0, 0, 0, 4, 4, 0, 1, 2}})
	if got, want := fused.Peaks(), []Peak{{104.5, 3}, {101, 2}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v; the slope at the end is no peak", got, want)
	}
}

func TestPulseTrainScoresAreTheSumOfSquaredChainShares(t *testing.T) {
	onsets := []float64{0, 0.5, 0.8, 1, 1.5}
	scores := Histogram{BPM: []float64{60, 120}, Score: make([]float64, 2)}
	bpm, ok := scorePulses(scores, onsets)
	// The chains are 2, 2, 1, 1, 1 long at 60 BPM, and 4, 3, 1, 2, 1 at 120.
	if want := []float64{11.0 / 25, 31.0 / 25}; !ok || bpm != 120 || !floats.EqualApprox(scores.Score, want, 1e-12) {
		t.Errorf("got %g BPM and %v, want 120 and %v", bpm, scores.Score, want)
	}
}

func TestPulseTrainConfidenceFallsWhereHarmonicsAreMissing(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	var scattered []float64
	for at := 0.0; at < 30; at += 0.1 + 0.4*random.ExpFloat64() {
		scattered = append(scattered, at)
	}
	even, _ := fromOnsets(wave(60, func(i float64) float64 { return i * 0.47 }))
	uneven, err := fromOnsets(scattered)
	if math.Abs(even.BPM-60/0.47) > 1e-6 || even.Confidence < 0.99 || err != nil || uneven.Confidence > 0.5 {
		t.Errorf("even onsets: %g BPM at %.2f; scattered ones: %.2f, %v", even.BPM, even.Confidence, uneven.Confidence, err)
	}
}

func TestASignatureIsTheMeanOfEachDiagonal(t *testing.T) {
	// The diagonals of |xᵢ − xⱼ| are {0 0 0 0}, {3 2 5}, {1 3} and {6}.
	if got, want := signatureOf([]float64{1, 4, 2, 7}, 4), []float64{0, 10.0 / 3, 2, 6}; !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAValleyWinsByTheDepthsAtItsMultiples(t *testing.T) {
	mode := make([]float64, emdLags)
	mode[100], mode[200], mode[300] = -1, -1, -1
	mode[130], mode[555] = -2.5, -9 // deeper, but with no multiple; and beyond the range
	if bpm, score := bestValley(mode); bpm != 120 || score != 3 {
		t.Errorf("got %g BPM with a score of %g, want 120 with 3", bpm, score)
	}
}

func TestOnlyClustersOfThreeAreKept(t *testing.T) {
	c := clustering{}
	for _, key := range "abbcbcccaz" {
		c.add(string(key), []float64{1})
	}
	if kept := c.kept(); len(kept) != 2 || kept[0].size != 4 || kept[1].size != 3 {
		t.Errorf("kept %+v", kept)
	}
}
