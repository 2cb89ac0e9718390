//go:build unix

package midi

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"
)

func TestEvenTimesGetEvenFramesThroughJitterXrunsAndTheWrap(t *testing.T) {
	const rate, gap, ahead = 48000, 20 * time.Millisecond, 70 * time.Millisecond
	random := rand.New(rand.NewPCG(1, 2))
	var c frameClock
	var last uint32
	now, server := time.Unix(1e9, 0), uint32(math.MaxUint32-rate)
	for i := range 1000 {
		now, server = now.Add(gap), server+961 // a server that runs 0.1% fast
		switch i {
		case 300:
			server -= 30 * rate / 1000 // an xrun
		case 600:
			server -= 200 * rate / 1000 // a stall
		}
		frame := c.place(now.Add(ahead), now, server+uint32(random.IntN(96)), rate)
		gapMS, aheadMS := float64(int32(frame-last))/48, float64(int32(frame-server))/48
		if catchingUp := i >= 600 && i < 620; i > 0 && (gapMS < 9.9 || !catchingUp && math.Abs(gapMS-20) > 1.05) {
			t.Fatalf("tick %d comes %.2f ms after the last", i, gapMS)
		}
		if i%300 > 150 && math.Abs(aheadMS-71) > 1.5 {
			t.Fatalf("tick %d is placed %.2f ms ahead", i, aheadMS)
		}
		last = frame
	}
}
