package tempo

// fullRate holds all that can be heard. Any more would only cost the methods time.
const fullRate = 44100

// A thinner lowers a rate of twice fullRate or more by a whole factor. A plain mean is filter
// enough, as music has next to nothing up there to fold back.
type thinner struct {
	factor, count int
	sum           float32
}

func newThinner(rate int) thinner {
	factor := max(rate/fullRate, 1)
	for rate%factor != 0 {
		factor--
	}
	return thinner{factor: factor}
}

// thin works in place.
func (t *thinner) thin(mono []float32) []float32 {
	if t.factor == 1 {
		return mono
	}
	kept := mono[:0]
	for _, x := range mono {
		t.sum += x
		if t.count++; t.count == t.factor {
			kept, t.sum, t.count = append(kept, t.sum/float32(t.factor)), 0, 0
		}
	}
	return kept
}
