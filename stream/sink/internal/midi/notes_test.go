package midi

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/tracker"
)

func TestANoteSoundsOnEachBeatFollowsAJumpAndIsAlwaysReleased(t *testing.T) {
	p := newPlayer(connection{}, request{BeatNote: &Note{Number: 36, Channel: 9}})
	epoch := time.Unix(1e9, 0)
	var got []string
	for now := epoch; now.Sub(epoch) < 4*time.Second; {
		line, seconds := steady(0.3, 0.5, 4), now.Sub(epoch).Seconds()
		if seconds > 2.45 {
			line = tracker.Timeline{}
		} else if seconds > 1.32 {
			line.NextT += 0.1
		}
		now = p.step(now, &update{Snapshot: stream.Snapshot{Timeline: line, Heard: epoch}})
		if note := slices.DeleteFunc(p.messages, func(b byte) bool { return b >= tick }); len(note) > 0 {
			got = append(got, fmt.Sprintf("%.3f % x", seconds, note))
		}
		p.messages = nil
	}
	want := []string{
		"0.300 99 24 7f", "0.425 89 24 00", "0.800 99 24 5a", "0.925 89 24 00", "1.300 99 24 5a", "1.425 89 24 00",
		"1.900 99 24 5a", "2.025 89 24 00", "2.400 99 24 7f", "2.525 89 24 00",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}
