package run

import (
	"slices"
	"time"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/tracker"
)

const (
	// A device that has never made a sound is probably the wrong one. Later, silence is more
	// likely to be a pause.
	muteFromStart = 3 * time.Second
	muteLater     = time.Minute

	behind      = 750 * time.Millisecond // input this old when it is heard means that the program was held up
	reportEvery = 5 * time.Second        // of input: frequent losses are summed, not logged one by one
)

// An InputName is what an input is called.
type InputName struct {
	Device string // as --device takes it; empty unless it is a sound card
	Label  string // for people
}

func (n InputName) logTo(line *zerolog.Event) *zerolog.Event {
	if n.Label != n.Device {
		line = line.Str("input", n.Label)
	}
	return line.Str("device", n.Device)
}

// Health tells the log what goes wrong with a live input.
type Health struct {
	name   func() InputName
	format stream.Format
	log    *zerolog.Logger

	card bool // the input is a sound card

	frames       int64 // heard or lost
	mute         int64 // frames of zeros in a row
	muteLimit    int64 // or 0 if zeros are nothing to report
	warnedOfMute bool
	disconnected bool
	lagging      bool

	lost, unreported int64 // frames, while connected
	nextReport       int64 // frames
}

// NewHealth returns the health of an input, whose name can change.
func NewHealth(name func() InputName, format stream.Format, log *zerolog.Logger) *Health {
	return &Health{name: name, format: format, log: log}
}

// WatchCard logs which sound card was chosen, and asks for one warning if it stays digitally silent.
func (h *Health) WatchCard() {
	h.name().logTo(h.log.Info()).Int("rate", h.format.Rate).Msg("listening")
	h.card, h.muteLimit = true, h.format.Frames(muteFromStart)
}

// Observe is an Observer.
func (h *Health) Observe(block stream.Block, _ []tracker.Event) {
	h.frames += block.Lost + int64(len(block.Samples)/h.format.Channels)
	switch { // a sound card tells of these by itself
	case !h.card && block.Disconnected:
		h.log.Warn().Str("input", h.name().Label).Msg("the input is disconnected: it has delivered nothing for a second")
	case !h.card && h.disconnected && len(block.Samples) > 0:
		h.log.Info().Str("input", h.name().Label).Msg("the input is back")
	}
	if h.disconnected = h.disconnected || block.Disconnected; !h.disconnected {
		h.lost += block.Lost
		h.unreported += block.Lost
	}
	if len(block.Samples) > 0 {
		h.disconnected = false
		h.watchLag(time.Since(block.Heard) + h.format.Duration(int64(len(block.Samples)/h.format.Channels)))
		h.watchSilence(block.Samples)
	}
	if h.unreported > 0 && h.frames >= h.nextReport {
		message := "samples were lost, or their writer paused; the clock has moved on over them"
		if h.card {
			message = "samples were lost, probably to an overloaded machine; the clock has moved on over them"
		}
		h.withLoss(h.log.Warn(), h.unreported).Msg(message)
		h.unreported, h.nextReport = 0, h.frames+h.format.Frames(reportEvery)
	}
}

func (h *Health) watchLag(age time.Duration) {
	if age > behind && !h.lagging {
		message := "the program was held up, or its input was; catching up"
		if h.card {
			message = "the program was held up; catching up with the input"
		}
		h.log.Warn().Float64("behind_seconds", roundedSeconds(age)).Int64("lost_samples", h.lost).Msg(message)
	}
	h.lagging = age > behind || h.lagging && age > behind/2
}

func (h *Health) watchSilence(samples []float32) {
	if h.muteLimit == 0 {
		return
	}
	if slices.ContainsFunc(samples, func(x float32) bool { return x != 0 }) {
		h.mute, h.muteLimit = 0, h.format.Frames(muteLater)
	} else if h.mute += int64(len(samples) / h.format.Channels); h.mute >= h.muteLimit && !h.warnedOfMute {
		h.warnedOfMute = true
		h.name().logTo(h.log.Warn()).Msg("the input is digitally silent: it may be muted, the wrong device or channels " +
			"(see 'entrain devices'), have nothing playing into it, or lack permission to use the microphone")
	}
}

// Snapshot returns the health for the monitors.
func (h *Health) Snapshot() stream.InputHealth {
	return stream.InputHealth{
		Name: h.name().Label, Lost: h.format.Duration(h.lost), Disconnected: h.disconnected, Mute: h.muteLimit > 0 && h.mute >= h.muteLimit,
	}
}

// Close logs the run's totals: as a warning if samples were lost, and otherwise for debugging.
func (h *Health) Close() {
	level := zerolog.DebugLevel
	if h.lost > 0 {
		level = zerolog.WarnLevel
	}
	h.withLoss(h.log.WithLevel(level), h.lost).Msg("samples lost in the whole run")
}

func (h *Health) withLoss(line *zerolog.Event, frames int64) *zerolog.Event {
	return line.Int64("lost_samples", frames).Float64("lost_seconds", roundedSeconds(h.format.Duration(frames))).
		Float64("t", roundedSeconds(h.format.Duration(h.frames)))
}

// roundedSeconds prints with three decimals at most, which Duration.Seconds does not always.
func roundedSeconds(d time.Duration) float64 {
	return float64(d.Round(time.Millisecond).Milliseconds()) / 1000
}
