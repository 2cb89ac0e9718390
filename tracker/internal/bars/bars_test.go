package bars

import "testing"

// play sounds beats as count has them, and returns what is believed after each.
func play(c *Counter, from, beats int, count Count) []Count {
	var believed []Count
	for beat := from; beat < from+beats; beat++ {
		var scores Scores
		scores[count.score(beat)] = 3
		c.Hear(beat, &scores)
		c.Hear(beat, &scores)
		c.Conclude()
		believed = append(believed, c.Count())
	}
	return believed
}

func TestEveryCountIsFoundWithinABar(t *testing.T) {
	for _, count := range counts {
		var c Counter
		if c.Count().Meter != 0 {
			t.Fatal("a count before any beat")
		}
		if got := play(&c, -2, 4, count)[3]; got != count {
			t.Errorf("found %v for %v", got, count)
		}
	}
}

func TestOneOddBarChangesNothingAndANewMeterDoes(t *testing.T) {
	var c Counter
	four, three := Count{4, 1}, Count{3, 2}
	play(&c, 0, 32, four)
	for _, got := range append(play(&c, 32, 4, Count{4, 3}), play(&c, 36, 8, four)...) {
		if got != four {
			t.Fatalf("one odd bar changed the count to %v", got)
		}
	}
	if got := play(&c, 44, 15, three)[14]; got != three {
		t.Errorf("still %v after five bars of three", got)
	}
}
