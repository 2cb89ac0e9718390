package dsp

// A history keeps the newest samples of a signal side by side in memory, moving them only rarely.
type history struct {
	samples []float32
	keep    int
}

// newHistory starts with keep zeros. No extension may be longer than longest.
func newHistory(keep, longest int) history {
	return history{samples: make([]float32, keep, 2*keep+4*longest), keep: keep}
}

// extend makes room for n more samples and returns it.
func (h *history) extend(n int) []float32 {
	if len(h.samples)+n > cap(h.samples) {
		h.samples = h.samples[:copy(h.samples, h.newest(h.keep))]
	}
	h.samples = h.samples[:len(h.samples)+n]
	return h.newest(n)
}

func (h *history) newest(n int) []float32 { return h.samples[len(h.samples)-n:] }
