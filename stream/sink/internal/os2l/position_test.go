package os2l

import (
	"math/rand/v2"
	"testing"

	"github.com/entrain/entrain/tracker"
)

func TestPositionFollowsTheBarAndNeverRunsBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var p position
	last, meter, place := int64(-1), 0, 0
	for n := int64(1); n < 2000; n++ {
		moved := random.IntN(20) == 0
		if moved {
			meter, place = []int{0, 2, 3, 4, 5, 7, 12}[random.IntN(7)], random.IntN(12)
		}
		beat := tracker.Event{N: n, BeatsPerBar: meter}
		if meter > 0 {
			place = place%meter + 1
			beat.BeatInBar = place
		}
		jumped := p.advance(beat)
		if p.pos <= last || jumped != (p.pos > last+1) || jumped && !moved || meter > 0 && int(p.pos)%meter != place-1 {
			t.Fatalf("%+v: from %d to %d, jumped %t", beat, last, p.pos, jumped)
		}
		last = p.pos
	}
}

func TestPositionJumpsOnceForEachRecount(t *testing.T) {
	// At these beats the phrase is found, a hot cue moves the bar, and the phrase alone is corrected.
	const found, cued, corrected = 10, 40, 55
	for _, meter := range []int{2, 4, 7, 12} {
		var p position
		phraseStart, cycle := 1+meter, 8*meter
		for n := 1; n < 200; n++ {
			phraseStart += map[int]int{cued: 1, corrected: 2 * meter}[n]
			place := (n - phraseStart + cycle) % cycle
			beat := tracker.Event{N: int64(n), BeatInBar: place%meter + 1, BeatsPerBar: meter}
			if n >= found {
				beat.BarInPhrase = place/meter + 1
			}
			if jumped := p.advance(beat); jumped != (n == found || n == cued || n == corrected) || n >= found && int(p.pos)%cycle != place {
				t.Fatalf("%+v: at %d, jumped %t", beat, p.pos, jumped)
			}
		}
	}
}
