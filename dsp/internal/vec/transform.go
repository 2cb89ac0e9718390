package vec

import (
	"math"
	"math/bits"
)

// A Transform gives the magnitude spectrum of a windowed real signal. It packs the signal into half
// as many complex values, and runs Stockham's FFT on them, which needs no reordering. The passes have
// radix 4, with a last one of radix 2 where the size needs it.
type Transform struct {
	window   []float32
	passes   []pass
	unpack   planes // twiddles, from bin 1
	from, to planes
}

// planes are complex values, their parts kept apart so that each fills whole vectors.
type planes struct{ re, im []float32 }

func newPlanes(n int) planes { return planes{make([]float32, n), make([]float32, n)} }

// A pass writes the four outputs of its butterflies by turns, in runs.
type pass struct {
	run      int
	shift    int // butterfly i has lane i%Lanes of twiddles[i>>shift]
	twiddles []twiddleSet
}

// A twiddleSet holds the real and imaginary factors for the second, third and fourth output.
type twiddleSet [6][Lanes]float32

var inOrder = [Lanes]int{0, 1, 2, 3, 4, 5, 6, 7}

func newPass(n, run int) pass {
	group, order := max(run, Lanes), inOrder
	if useVector && run == 1 {
		order = firstPassOrder
	}
	p := pass{run: run, shift: bits.TrailingZeros(uint(group)), twiddles: make([]twiddleSet, n/4/group)}
	for g := range p.twiddles {
		for lane, i := range order {
			for k := range 3 {
				p.twiddles[g][2*k][lane], p.twiddles[g][2*k+1][lane] = twiddle((k+1)*((g*group+i)&^(run-1)), n)
			}
		}
	}
	return p
}

func twiddle(k, n int) (re, im float32) {
	sin, cos := math.Sincos(-2 * math.Pi * float64(k) / float64(n))
	return float32(cos), float32(sin)
}

// NewTransform panics unless the window's length is a power of two, at least 64.
func NewTransform(window []float32) *Transform {
	if len(window) < 8*Lanes || len(window)&(len(window)-1) != 0 {
		panic("vec: the window's length must be a power of two, at least 64")
	}
	n := len(window) / 2
	t := &Transform{window: make([]float32, len(window)), unpack: newPlanes(n / 2), from: newPlanes(n), to: newPlanes(n)}
	for i, w := range window {
		t.window[i] = w / 2 // unpacking doubles
	}
	for k := range n / 2 {
		t.unpack.re[k], t.unpack.im[k] = twiddle(k+1, 2*n)
	}
	for run := 1; 4*run <= n; run *= 4 {
		t.passes = append(t.passes, newPass(n, run))
	}
	return t
}

// Size returns the window's length.
func (t *Transform) Size() int { return len(t.window) }

// Magnitudes fills dst with the first Size/2 bins of the spectrum of Size samples.
func (t *Transform) Magnitudes(dst, samples []float32) {
	firstPass, nextPass, lastPass, unpack := t.firstPassGo, passGo, lastPassGo, unpackGo
	if useVector {
		firstPass, nextPass, lastPass, unpack = firstPassVector, passVector, lastPassVector, unpackVector
	}
	n := len(t.window) / 2
	from, to := &t.from, &t.to
	firstPass(from, samples[:2*n], t.window, &t.passes[0])
	for i := 1; i < len(t.passes); i++ {
		nextPass(to, from, &t.passes[i])
		from, to = to, from
	}
	if 1<<(2*len(t.passes)) < n {
		lastPass(from.re)
		lastPass(from.im)
	}
	dst[0] = 2 * float32(math.Abs(float64(from.re[0]+from.im[0])))
	unpack(dst[:n], from, &t.unpack)
}

func (t *Transform) firstPassGo(dst *planes, samples, window []float32, p *pass) {
	re, im := t.to.re, t.to.im[:len(t.to.re)]
	for i := range re {
		x, w := samples[2*i:2*i+2], window[2*i:2*i+2]
		re[i], im[i] = x[0]*w[0], x[1]*w[1]
	}
	passGo(dst, &t.to, p)
}

func passGo(dst, src *planes, p *pass) {
	q, run := len(src.re)/4, p.run
	aRe, bRe, cRe, dRe := src.re[:q], src.re[q:][:q], src.re[2*q:][:q], src.re[3*q:][:q]
	aIm, bIm, cIm, dIm := src.im[:q], src.im[q:][:q], src.im[2*q:][:q], src.im[3*q:][:q]
	re, im := dst.re, dst.im[:len(dst.re)]
	for i := range aRe {
		sRe, sIm, tRe, tIm := aRe[i]+cRe[i], aIm[i]+cIm[i], aRe[i]-cRe[i], aIm[i]-cIm[i]
		uRe, uIm, vRe, vIm := bRe[i]+dRe[i], bIm[i]+dIm[i], bRe[i]-dRe[i], bIm[i]-dIm[i]
		at, w, lane := i+3*(i&^(run-1)), &p.twiddles[i>>uint8(p.shift)], i%Lanes
		re[at], im[at] = sRe+uRe, sIm+uIm
		re[at+run], im[at+run] = multiply(tRe+vIm, tIm-vRe, w[0][lane], w[1][lane])
		re[at+2*run], im[at+2*run] = multiply(sRe-uRe, sIm-uIm, w[2][lane], w[3][lane])
		re[at+3*run], im[at+3*run] = multiply(tRe-vIm, tIm+vRe, w[4][lane], w[5][lane])
	}
}

func multiply(aRe, aIm, bRe, bIm float32) (re, im float32) {
	return float32(aRe*bRe) - float32(aIm*bIm), float32(aRe*bIm) + float32(aIm*bRe)
}

// lastPassGo replaces the halves of x by their sum and their difference.
func lastPassGo(x []float32) {
	low, high := x[:len(x)/2], x[len(x)/2:]
	for i := range low {
		low[i], high[i] = low[i]+high[i], low[i]-high[i]
	}
}

// unpackGo makes bins k and n−k together, from the spectra of the even and the odd samples.
func unpackGo(dst []float32, z, twiddles *planes) {
	n := len(dst)
	re, im := z.re[:n], z.im[:n]
	for k := 1; k <= n/2; k++ {
		evenRe, evenIm := re[k]+re[n-k], im[k]-im[n-k]
		oddRe, oddIm := multiply(im[k]+im[n-k], re[n-k]-re[k], twiddles.re[k-1], twiddles.im[k-1])
		dst[k] = magnitude(evenRe+oddRe, evenIm+oddIm)
		dst[n-k] = magnitude(evenRe-oddRe, evenIm-oddIm)
	}
}

func magnitude(re, im float32) float32 {
	return float32(math.Sqrt(float64(float32(re*re) + float32(im*im))))
}
