package envelope_test

import (
	"fmt"
	"math"

	"github.com/entrain/entrain/tracker/tempo/internal/envelope"
)

func Example() {
	const rate = 8000
	tone := make([]float32, rate)
	for i := range tone {
		tone[i] = float32(0.6 * math.Sin(2*math.Pi*400*float64(i)/rate))
	}
	amplitude := envelope.NewHilbert(rate, 40).Append(nil, tone)
	power := envelope.NewEnergy(rate, 200, 19).Append(nil, tone)
	fmt.Printf("amplitude %.2f, power %.2f\n", amplitude[100], power[100])
	// Output: amplitude 0.60, power 0.18
}
