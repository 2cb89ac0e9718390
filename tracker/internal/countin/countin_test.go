package countin

import (
	"math"
	"slices"
	"testing"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/tracker/internal/activity"
	"github.com/entrain/entrain/tracker/oscillator"
)

// A note starts at some seconds with a loudness, which falls by a factor of e over its ring.
type note struct {
	at, ring float64
	loudness
}

var (
	stick  = note{ring: 0.03, loudness: loudness{0.2, 1}}
	echo   = note{ring: 0.03, loudness: loudness{0.1, 0.5}}
	strum  = note{ring: 0.15, loudness: loudness{4, 2.5}}
	guitar = note{ring: 0.5, loudness: loudness{1.5, 1}}
)

// every repeats a note twice a second.
func (n note) every(from float64, times int) (notes []note) {
	for i := range times {
		n.at = from + 0.5*float64(i)
		notes = append(notes, n)
	}
	return notes
}

// hear plays 12 s to a detector whose tracker is locked until some time, and then coasts. With 0 it starts with no beat.
func hear(notes []note, lockedUntil float64) (counts []CountIn, unanswered int) {
	const pickedAfter = 0.035
	var d Detector
	for frame := range 12 * dsp.FrameRate {
		now, magnitudes, onset := float64(frame)/dsp.FrameRate, make([]float32, dsp.Bands), oscillator.Onset{}
		for _, n := range notes {
			if now < n.at {
				continue
			}
			left := float32(math.Exp((n.at - now) / n.ring))
			for band := range magnitudes {
				if band < bodyBands {
					magnitudes[band] += left * n.body
				} else {
					magnitudes[band] += left * n.treble
				}
			}
			if int((n.at+pickedAfter)*dsp.FrameRate) == frame {
				onset = oscillator.Onset{T: n.at, Strength: 1}
			}
		}
		if d.Unanswered(now) {
			unanswered++
		}
		status := activity.Status{Beating: lockedUntil > 0 || len(counts) > 0}
		status.Coasting = status.Beating && now > lockedUntil
		if count := d.Next(now, magnitudes, onset, status); count != (CountIn{}) {
			counts = append(counts, count)
			d.Expect(count)
		}
	}
	return counts, unanswered
}

func TestWhatIsACountIn(t *testing.T) {
	song := strum.every(0.5, 8)
	for name, c := range map[string]struct {
		notes                   []note
		lockedUntil             float64
		beatsPerBar, unanswered int // of a count-in to a first note at 8 s; 0 beats for none
	}{
		"four sticks":                     {slices.Concat(stick.every(6, 4), strum.every(8, 8)), 0, 4, 0},
		"with an echo":                    {slices.Concat(stick.every(6, 4), echo.every(6.11, 4), strum.every(8, 8)), 0, 4, 0},
		"three sticks and a guitar":       {slices.Concat(stick.every(6.5, 3), guitar.every(8, 8)), 0, 3, 0},
		"before the last song has let go": {slices.Concat(song, stick.every(6, 4), strum.every(8, 8)), 6.7, 4, 0},
		"no band follows":                 {stick.every(6, 5), 0, 4, 1},
		"a hi-hat within a song":          {slices.Concat(song, stick.every(6, 4), strum.every(8, 8)), 12, 0, 0},
		"bright notes after a stop":       {slices.Concat(song, strum.every(6, 12)), 5, 0, 0},
	} {
		t.Run(name, func(t *testing.T) {
			counts, unanswered := hear(c.notes, c.lockedUntil)
			if len(counts) != min(c.beatsPerBar, 1) || unanswered != c.unanswered {
				t.Fatalf("heard %+v, of which %d unanswered", counts, unanswered)
			}
			for _, count := range counts {
				if count.BeatsPerBar != c.beatsPerBar || math.Abs(count.FirstNote-8) > 0.02 || math.Abs(count.Period-0.5) > 0.001 {
					t.Errorf("heard %+v", count)
				}
			}
		})
	}
}
