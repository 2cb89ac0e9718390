package emd_test

import (
	"fmt"
	"math"

	"github.com/entrain/entrain/tracker/tempo/internal/emd"
)

func ExampleDecompose() {
	wave := make([]float64, 400) // a sine on a slope
	for i := range wave {
		wave[i] = math.Sin(2*math.Pi*float64(i)/20) + float64(i)/100
	}
	modes, _ := emd.Decompose(wave)
	fmt.Printf("%.2f has %.1f in its fastest mode\n", wave[205], modes[0][205])
	// Output: 3.05 has 1.0 in its fastest mode
}
