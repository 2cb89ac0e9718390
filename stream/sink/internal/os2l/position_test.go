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
			meter, place = []int{0, 3, 4}[random.IntN(3)], random.IntN(4)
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

func TestPositionJumpsOnceToTheStartOfThePhrase(t *testing.T) {
	const known, firstPhrase = 10, 23 // the beats at which the phrase is found, and next begins
	var p position
	for n := 1; n < 100; n++ {
		place := (n - firstPhrase + 32) % 32
		beat := tracker.Event{N: int64(n), BeatInBar: place%4 + 1, BeatsPerBar: 4}
		if n >= known {
			beat.BarInPhrase = place/4 + 1
		}
		if jumped := p.advance(beat); jumped != (n == 1 || n == known) || n >= known && int(p.pos)%32 != place {
			t.Fatalf("%+v: at %d, jumped %t", beat, p.pos, jumped)
		}
	}
}
