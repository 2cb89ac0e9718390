package tracker

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/entrain/entrain/dsp/novelty"
)

// Limits on the input and the settings.
const (
	MinRate     = 4000
	MaxRate     = 768000
	MaxChannels = 256
	LowestBPM   = 30
	HighestBPM  = 400
	MaxLead     = 2 * time.Second

	MinBeatsPerBar = 2
	MaxBeatsPerBar = 12
)

// Config sets a Tracker up. Start from DefaultConfig.
type Config struct {
	MinBPM   float64 `toml:"min_bpm"`
	MaxBPM   float64 `toml:"max_bpm"`
	StartBPM float64 `toml:"start_bpm"` // a first guess, or 0 for none
	Novelty  string  `toml:"novelty"`   // the onset detector's name
	// Agility, from -4 to 4, is how readily the tempo is thought to move or to have been misheard.
	Agility float64 `toml:"agility"`
	// Sensitivity, from -2 to 2, is how readily a sound is taken for music with a pulse.
	Sensitivity float64 `toml:"sensitivity"`
	// BeatsPerBar, from 2 to 12, fixes the length of a bar. With 0, a bar has 3 or 4 beats, as the music shows.
	BeatsPerBar int `toml:"beats_per_bar"`
	// Band obeys a count-in, and keeps the beat and the count through a stop of up to four bars.
	Band bool `toml:"band"`
	// Classic leaves out the resonance map and the learned salience: flux and one oscillator.
	Classic bool `toml:"classic"`
	// Lead is how much sooner than usual each beat is announced.
	Lead time.Duration `toml:"-"`
	// Sections and Levels turn on the events of those types, and their fields in the Timeline.
	Sections bool `toml:"-"`
	Levels   bool `toml:"-"`
}

// DefaultConfig returns the settings that suit most music.
func DefaultConfig() Config {
	return Config{MinBPM: 55, MaxBPM: 215, Novelty: "flux"}
}

// A ConfigError names the setting that is impossible.
type ConfigError struct {
	Key     string // as in a settings file, such as "min_bpm"
	Problem string // the rest of the sentence, such as "200 is above the maximum of 120 BPM"
}

func (e *ConfigError) Error() string { return e.Key + " " + e.Problem }

// Validate returns a *ConfigError for the first impossible setting.
func (c Config) Validate() error {
	for _, setting := range []struct {
		key              string
		value, low, high float64
	}{
		{"min_bpm", c.MinBPM, LowestBPM, HighestBPM},
		{"max_bpm", c.MaxBPM, LowestBPM, HighestBPM},
		{"agility", c.Agility, -4, 4},
		{"sensitivity", c.Sensitivity, -2, 2},
	} {
		if !(setting.value >= setting.low && setting.value <= setting.high) {
			return &ConfigError{setting.key, fmt.Sprintf("%g is outside %g to %g", setting.value, setting.low, setting.high)}
		}
	}
	switch {
	case c.MinBPM >= c.MaxBPM:
		return &ConfigError{"min_bpm", fmt.Sprintf("%g is not below the maximum of %g BPM", c.MinBPM, c.MaxBPM)}
	case c.StartBPM != 0 && !(c.StartBPM >= c.MinBPM && c.StartBPM <= c.MaxBPM):
		return &ConfigError{"start_bpm", fmt.Sprintf("%g is outside the range of %g to %g BPM", c.StartBPM, c.MinBPM, c.MaxBPM)}
	case !slices.Contains(novelty.Names(), c.Novelty):
		return &ConfigError{"novelty", fmt.Sprintf("%q is none of %s", c.Novelty, strings.Join(novelty.Names(), ", "))}
	case c.BeatsPerBar != 0 && (c.BeatsPerBar < MinBeatsPerBar || c.BeatsPerBar > MaxBeatsPerBar):
		return &ConfigError{"beats_per_bar", fmt.Sprintf("%d is outside %d to %d; leave it out for bars of 3 or 4",
			c.BeatsPerBar, MinBeatsPerBar, MaxBeatsPerBar)}
	case c.Classic && c.BeatsPerBar != 0:
		return &ConfigError{"beats_per_bar", "cannot be used with the classic preset, which counts no bars"}
	case c.Classic && c.Band:
		return &ConfigError{"band", "cannot be used with the classic preset, which counts no bars"}
	case c.Lead < 0 || c.Lead > MaxLead:
		return &ConfigError{"lead", fmt.Sprintf("%v is outside 0 to %v", c.Lead, MaxLead)}
	}
	return nil
}
