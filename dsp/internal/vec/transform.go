package vec

import "math"

// A Transform gives the magnitude spectrum of a windowed real signal. It packs the signal into half
// as many complex values, and runs Stockham's FFT on them, which needs no reordering.
type Transform struct {
	window   []float32
	twiddles []planes // for each pass, one a butterfly
	unpack   planes
	from, to planes
}

// planes are complex values, their parts kept apart so that each fills whole vectors.
type planes struct{ re, im []float32 }

func newPlanes(n int) planes { return planes{make([]float32, n), make([]float32, n)} }

func turns(n int, turnAt func(i int) float64) planes {
	p := newPlanes(n)
	for i := range n {
		sin, cos := math.Sincos(-2 * math.Pi * turnAt(i))
		p.re[i], p.im[i] = float32(cos), float32(sin)
	}
	return p
}

// NewTransform panics unless the window's length is a power of two, at least 32.
func NewTransform(window []float32) *Transform {
	if len(window) < 4*Lanes || len(window)&(len(window)-1) != 0 {
		panic("vec: the window's length must be a power of two, at least 32")
	}
	n := len(window) / 2
	t := &Transform{
		window: make([]float32, len(window)),
		unpack: turns(n, func(k int) float64 { return float64(k) / float64(2*n) }),
		from:   newPlanes(n + Lanes),
		to:     newPlanes(n + Lanes),
	}
	for i, w := range window {
		t.window[i] = w / 2 // unpacking doubles
	}
	for run := 1; run < n; run *= 2 {
		t.twiddles = append(t.twiddles, turns(n/2, func(i int) float64 { return float64(i/run*run) / float64(n) }))
	}
	return t
}

// Size returns the window's length.
func (t *Transform) Size() int { return len(t.window) }

// Magnitudes fills dst with the first Size/2 bins of the spectrum of Size samples.
func (t *Transform) Magnitudes(dst, samples []float32) {
	pack, pass, unpack := packGo, passGo, unpackGo
	if useAVX2 {
		pack, pass, unpack = packAVX2, passAVX2, unpackAVX2
	}
	n := len(t.window) / 2
	from, to := &t.from, &t.to
	pack(from, samples[:2*n], t.window)
	for i := range t.twiddles {
		pass(to, from, &t.twiddles[i], 1<<i)
		from, to = to, from
	}
	from.re[n], from.im[n] = from.re[0], from.im[0]
	unpack(dst[:n], from, &t.unpack)
}

func packGo(dst *planes, samples, window []float32) {
	for i := range len(samples) / 2 {
		dst.re[i], dst.im[i] = samples[2*i]*window[2*i], samples[2*i+1]*window[2*i+1]
	}
}

// passGo writes runs of sums and runs of turned differences by turns.
func passGo(dst, src, twiddles *planes, run int) {
	half := len(twiddles.re)
	wRe, wIm := twiddles.re, twiddles.im[:half]
	aRe, aIm, bRe, bIm := src.re[:half], src.im[:half], src.re[half:][:half], src.im[half:][:half]
	outRe, outIm := dst.re, dst.im[:len(dst.re)]
	for i := range wRe {
		at := i + i&^(run-1)
		re, im := aRe[i]-bRe[i], aIm[i]-bIm[i]
		outRe[at], outIm[at] = aRe[i]+bRe[i], aIm[i]+bIm[i]
		outRe[at+run], outIm[at+run] = re*wRe[i]-im*wIm[i], re*wIm[i]+im*wRe[i]
	}
}

func unpackGo(dst []float32, z, twiddles *planes) {
	n := len(dst)
	for k := range dst {
		oddRe, oddIm := z.im[k]+z.im[n-k], z.re[n-k]-z.re[k]
		re := z.re[k] + z.re[n-k] + oddRe*twiddles.re[k] - oddIm*twiddles.im[k]
		im := z.im[k] - z.im[n-k] + oddRe*twiddles.im[k] + oddIm*twiddles.re[k]
		dst[k] = float32(math.Sqrt(float64(re*re + im*im)))
	}
}
