package information_test

import (
	"fmt"
	"slices"

	"github.com/entrain/entrain/tracker/tempo/internal/information"
)

func ExampleAverageMutual() {
	// One step tells nothing of a square wave's next value, and two steps tell all.
	square := slices.Repeat([]float64{0, 0, 1, 1}, 1000)
	fmt.Printf("%.2f bits\n", information.AverageMutual(square, 64, 2))
	// Output: [1.00 0.00 1.00] bits
}
