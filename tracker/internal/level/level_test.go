package level

import (
	"testing"

	"github.com/entrain/entrain/tracker/internal/meter"
)

func TestSpeed(t *testing.T) {
	const cost = 2
	same, faster, slower := meter.Reading{Double: -9, Halve: -9}, meter.Reading{Double: 9}, meter.Reading{Halve: 9}
	for name, c := range map[string]struct {
		minBPM, givenBPM, bpm float64
		grid                  meter.Reading
		want                  float64
	}{
		"the meter stage agrees":          {55, 0, 100, same, 1},
		"it is in doubt":                  {55, 0, 100, meter.Reading{Double: 1}, 1},
		"it hears twice the tempo":        {55, 0, 100, faster, 2},
		"twice is beyond the map":         {55, 0, 120, faster, 1},
		"half is below the range":         {55, 0, 84, slower, 1},
		"half is in a low range":          {35, 0, 84, slower, 0.5},
		"a given tempo stands":            {55, 98, 100, faster, 1},
		"a given tempo is twice this one": {55, 172, 87, same, 2},
		"a given tempo is of other music": {55, 140, 100, faster, 2},
	} {
		if got := New(c.minBPM, 215, c.givenBPM).Speed(60/c.bpm, c.grid, cost); got != c.want {
			t.Errorf("%s: %g, want %g", name, got, c.want)
		}
	}
}

func TestHalvingFollowsADriftAndEndsWithOtherMusic(t *testing.T) {
	c, period := New(55, 215, 0), 0.5
	c.Multiply(period, 2)
	for ; period > 0.4; period *= 0.99 {
		c.Follow(period)
	}
	if got := c.Stride(period); got != 2 {
		t.Errorf("after a drift the stride is %g", got)
	}
	if c.Follow(0.55); c.Stride(0.55) != 1 || c.Wanted() != 0 {
		t.Errorf("other music has a stride of %g, and %g is wanted", c.Stride(0.55), c.Wanted())
	}
}

func TestASongOutlastsOtherMusic(t *testing.T) {
	c := New(55, 215, 0)
	c.ExpectSong(0.4)
	if c.Follow(0.55); c.Wanted() != 0.4 {
		t.Errorf("%g is wanted", c.Wanted())
	}
}
