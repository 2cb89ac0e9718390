package meter

const (
	repeatCells  = 128 // sixteen bars of four
	repeatMemory = 3   // cells over which a match must last
	repeatValues = levelGroups + 2*riseGroups
	// furthest is the distance of two cells that have nothing in common.
	furthest = 0.6
)

// A repeatFinder tells how nearly the last few cells together repeat any earlier run of cells. Music that comes back
// after a change of arrangement does so at its own place in the bar, and after a jump at another.
type repeatFinder struct {
	earlier  [repeatCells][repeatValues]float32
	nearness [repeatCells]float32 // at each lag, from 1
}

// appendDistances takes the values of a grid's nth cell, of which so many are used. It gives the least distance for
// each place in a bar of four.
func (r *repeatFinder) appendDistances(v []float32, n int, values *[repeatValues]float32, used float32) []float32 {
	if n == 0 {
		clear(r.nearness[:])
	}
	var nearest [barCells]float32
	for i := range min(n, repeatCells) {
		distance := sqrt(squaredDistance(values, &r.earlier[(n-1-i)%repeatCells]) / used)
		r.nearness[i] += (max(furthest-distance, 0) + tiny - r.nearness[i]) / repeatMemory
		if r.nearness[i] > nearest[i%barCells] {
			nearest[i%barCells] = r.nearness[i]
		}
	}
	r.earlier[n%repeatCells] = *values
	for _, nearness := range nearest {
		v = append(v, 6*(furthest-nearness)-1.5)
	}
	return v
}

// squaredDistance keeps two sums, which do not wait for each other as one would for itself.
func squaredDistance(a, b *[repeatValues]float32) float32 {
	var even, odd float32
	for i := 0; i < repeatValues-1; i += 2 {
		x, y := a[i]-b[i], a[i+1]-b[i+1]
		even, odd = even+x*x, odd+y*y
	}
	return even + odd
}
