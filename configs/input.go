package configs

import (
	"fmt"
	"slices"

	"github.com/entrain/entrain/tracker"
)

// Input is the [input] table, which chooses what listen hears. A zero value is the default.
type Input struct {
	Device      string `toml:"device"`
	SystemAudio bool   `toml:"system_audio"`
	Channels    []int  `toml:"channels"` // from 1
	Rate        int    `toml:"rate"`
}

func (in Input) validate() error {
	if in.SystemAudio && in.Device != "" {
		return &tracker.ConfigError{Key: "input.system_audio", Problem: "and input.device both choose the input; keep one"}
	}
	if in.Rate != 0 && (in.Rate < tracker.MinRate || in.Rate > tracker.MaxRate) {
		return &tracker.ConfigError{Key: "input.rate", Problem: fmt.Sprintf("%d is outside %d to %d", in.Rate, tracker.MinRate, tracker.MaxRate)}
	}
	for i, channel := range in.Channels {
		key := fmt.Sprintf("input.channels[%d]", i)
		if slices.Contains(in.Channels[:i], channel) {
			return &tracker.ConfigError{Key: key, Problem: fmt.Sprintf("%d is listed twice", channel)}
		} else if channel < 1 || channel > tracker.MaxChannels {
			return &tracker.ConfigError{Key: key, Problem: fmt.Sprintf("%d is outside 1 to %d", channel, tracker.MaxChannels)}
		}
	}
	return nil
}
