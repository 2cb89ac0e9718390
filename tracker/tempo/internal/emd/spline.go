package emd

import "slices"

// spline is a natural cubic spline with knots on whole numbers. It does what gonum's
// interp.NaturalCubic does, without allocating or searching for each point: sifting lays thousands.
type spline struct {
	x             []int
	y             []float64
	bend, scratch []float64 // bend is the second derivative at each knot
}

func (s *spline) reset() { s.x, s.y = s.x[:0], s.y[:0] }

func (s *spline) addKnot(x int, y float64) { s.x, s.y = append(s.x, x), append(s.y, y) }

// extendTo repeats the outermost knots' values at 0 and at last.
func (s *spline) extendTo(last int) {
	s.addKnot(last, s.y[len(s.y)-1])
	s.x, s.y = slices.Insert(s.x, 0, 0), slices.Insert(s.y, 0, s.y[0])
}

// addTo adds gain times the spline to dst, from the first knot to the last.
func (s *spline) addTo(dst []float64, gain float64) {
	s.solve()
	last := len(s.x) - 1
	for k := range last {
		width := float64(s.x[k+1] - s.x[k])
		slope := (s.y[k+1]-s.y[k])/width - width*(2*s.bend[k]+s.bend[k+1])/6
		square, cube := s.bend[k]/2, (s.bend[k+1]-s.bend[k])/(6*width)
		span := dst[s.x[k]:s.x[k+1]]
		for i := range span {
			d := float64(i)
			span[i] += gain * (s.y[k] + d*(slope+d*(square+d*cube)))
		}
	}
	dst[s.x[last]] += gain * s.y[last]
}

// solve finds bend from its tridiagonal system, by the Thomas algorithm.
func (s *spline) solve() {
	n := len(s.x)
	s.bend, s.scratch = slices.Grow(s.bend[:0], n)[:n], slices.Grow(s.scratch[:0], n)[:n]
	s.bend[0], s.scratch[0], s.bend[n-1] = 0, 0, 0
	for k := 1; k < n-1; k++ {
		left, right := float64(s.x[k]-s.x[k-1]), float64(s.x[k+1]-s.x[k])
		turn := 6 * ((s.y[k+1]-s.y[k])/right - (s.y[k]-s.y[k-1])/left)
		pivot := 2*(left+right) - left*s.scratch[k-1]
		s.scratch[k], s.bend[k] = right/pivot, (turn-left*s.bend[k-1])/pivot
	}
	for k := n - 2; k > 0; k-- {
		s.bend[k] -= s.scratch[k] * s.bend[k+1]
	}
}
