package tempo

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/entrain/entrain/tracker/tempo/internal/emd"
	"github.com/entrain/entrain/tracker/tempo/internal/envelope"
)

const (
	emdMinBPM = 60
	emdMaxBPM = 220
	emdRate   = 200 // envelope values a second: a hop of 5 ms
	// Lengths, in envelope values.
	emdWindow  = 19 // 95 ms
	emdSegment = 5 * emdRate
	emdStride  = emdRate
	emdLags    = 3 * emdRate // three of the longest periods; the diagonals beyond are short and unsteady

	emdMinCluster  = 3
	emdMinSeconds  = 7.1 // three segments and a window
	emdModesUsed   = 2
	emdMultipleOff = 0.1 // how far a ratio of lags may be from a whole number
	emdStepBPM     = 0.25
	emdSmoothing   = 12 // steps each side
)

type emdMethod struct {
	energy   *envelope.Energy
	envelope []float64
}

func newEMDMethod(rate int, _ Options) (method, error) {
	return &emdMethod{energy: envelope.NewEnergy(rate, emdRate, emdWindow)}, nil
}

func (m *emdMethod) hear(mono []float32) { m.envelope = m.energy.Append(m.envelope, mono) }

func (m *emdMethod) estimate() (Estimate, error) {
	clusters := clusterSignatures(m.envelope)
	if len(clusters) == 0 {
		return Estimate{}, noTempo("fewer than %d segments of 5 s rise and fall in energy", emdMinCluster)
	}
	estimate := Estimate{Input: Signal{Name: "energy envelope", Start: emdWindow / 2.0 / emdRate, Rate: emdRate, Values: m.envelope}}
	var votes []vote
	voters := 0 // segments
	for _, c := range clusters {
		if cast := c.votes(); len(cast) > 0 {
			votes, voters = append(votes, cast...), voters+c.size
		}
	}
	if len(votes) == 0 {
		return Estimate{}, noTempo("the strongest modes have no valley between %d and %d BPM", emdMinBPM, emdMaxBPM)
	}

	estimate.Scores = emptyHistogram(emdMinBPM, emdMaxBPM, emdStepBPM)
	for _, v := range votes {
		estimate.Scores.Score[int(math.Round((v.bpm-emdMinBPM)/emdStepBPM))] += v.weight
	}
	estimate.Scores.Score = smooth(estimate.Scores.Score, emdSmoothing)
	estimate.BPM = estimate.Scores.BPM[floats.MaxIdx(estimate.Scores.Score)]

	// The evidence that is shown is that of the cluster which did most for the answer.
	var agreeing, all, heaviest float64
	for _, v := range votes {
		all += v.weight
		if math.Abs(v.bpm-estimate.BPM) <= emdSmoothing*emdStepBPM {
			agreeing += v.weight
			if v.weight > heaviest {
				heaviest, estimate.Modes = v.weight, v.evidence
			}
		}
	}
	// Three segments out of hundreds are unanimous too, so the turnout counts.
	segments := (len(m.envelope)-emdSegment)/emdStride + 1
	estimate.Confidence = agreeing / all * float64(voters) / float64(segments)
	return estimate, nil
}

// A vote is one mode's winner. It weighs as much as its cluster has segments, times its score in
// proportion to the signature, so that loud passages count no more than quiet ones.
type vote struct {
	bpm, weight float64
	evidence    []Signal
}

func (c *cluster) votes() []vote {
	signature := floats.ScaleTo(make([]float64, len(c.sum)), 1/float64(c.size), c.sum)
	modes, _ := emd.Decompose(signature)
	strongest := byEnergy(modes)[:min(emdModesUsed, len(modes))]
	evidence := []Signal{{Name: fmt.Sprintf("mean signature of %d segments", c.size), Rate: emdRate, Values: signature}}
	for _, k := range strongest {
		evidence = append(evidence, Signal{Name: fmt.Sprintf("mode %d", k+1), Rate: emdRate, Values: modes[k]})
	}
	var votes []vote
	for _, k := range strongest {
		if bpm, score := bestValley(modes[k]); score > 0 {
			votes = append(votes, vote{bpm, float64(c.size) * score / floats.Max(signature), evidence})
		}
	}
	return votes
}

// A cluster is a set of segments whose signatures are alike.
type cluster struct {
	sum  []float64 // of their signatures
	size int
}

// A clustering groups signatures by a key.
type clustering map[string]*cluster

func (c clustering) add(key string, signature []float64) {
	if c[key] == nil {
		c[key] = &cluster{sum: make([]float64, len(signature))}
	}
	floats.Add(c[key].sum, signature)
	c[key].size++
}

// kept returns the clusters that are large enough, largest first.
func (c clustering) kept() []*cluster {
	var clusters []*cluster
	for _, key := range slices.Sorted(maps.Keys(c)) {
		if c[key].size >= emdMinCluster {
			clusters = append(clusters, c[key])
		}
	}
	slices.SortStableFunc(clusters, func(a, b *cluster) int { return cmp.Compare(b.size, a.size) })
	return clusters
}

// clusterSignatures groups the segments by their count of modes and the modes' order of energy. A short
// recording may have no three alike in both, and is then grouped by the count alone, or not at all.
func clusterSignatures(envelope []float64) []*cluster {
	byOrder, byCount, together := clustering{}, clustering{}, clustering{}
	for start := 0; start+emdSegment <= len(envelope); start += emdStride {
		signature := signatureOf(envelope[start:start+emdSegment], emdLags)
		if modes, _ := emd.Decompose(signature); len(modes) > 0 {
			byOrder.add(fmt.Sprint(byEnergy(modes)), signature)
			byCount.add(fmt.Sprint(len(modes)), signature)
			together.add("", signature)
		}
	}
	for _, c := range []clustering{byOrder, byCount, together} {
		if clusters := c.kept(); len(clusters) > 0 {
			return clusters
		}
	}
	return nil
}

// byEnergy returns the modes' indices, strongest first.
func byEnergy(modes [][]float64) []int {
	weakness, order := make([]float64, len(modes)), make([]int, len(modes))
	for k, mode := range modes {
		weakness[k] = -floats.Dot(mode, mode)
	}
	floats.ArgsortStable(weakness, order)
	return order
}

// bestValley scores each of a mode's valleys in the tempo range by its depth and the depths of the
// later valleys at its multiples, and returns the best, whose score is 0 if there is none.
func bestValley(mode []float64) (bpm, best float64) {
	var lags, depths []float64
	for i := 1; i < len(mode)-1; i++ {
		if before, at, after := mode[i-1], mode[i], mode[i+1]; at < 0 && at < before && at <= after {
			lags = append(lags, float64(i)+(before-after)/(2*(before-2*at+after)))
			depths = append(depths, -at)
		}
	}
	for i, lag := range lags {
		if tempo := 60 * emdRate / lag; tempo < emdMinBPM || tempo > emdMaxBPM {
			continue
		}
		// The period is fitted to all these valleys, since sifting shifts each one a little.
		var score, sumLag, sumPeriods float64
		for j := i; j < len(lags); j++ {
			if periods := math.Round(lags[j] / lag); math.Abs(lags[j]/lag-periods) <= emdMultipleOff {
				score += depths[j]
				sumLag, sumPeriods = sumLag+depths[j]*lags[j], sumPeriods+depths[j]*periods
			}
		}
		if score > best {
			best, bpm = score, min(max(60*emdRate*sumPeriods/sumLag, emdMinBPM), emdMaxBPM)
		}
	}
	return bpm, best
}
