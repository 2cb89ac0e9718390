package device

import (
	"crypto/rand"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// The sound servers, as Info.API names them.
const (
	pulseAudio = "PulseAudio"
	pipeWire   = "PipeWire"
)

// A server is what a sound server offers at one moment. PortAudio reaches all of it through one ALSA
// plug-in, which environment variables point at a source.
type server struct {
	api     string // pulseAudio or pipeWire
	plugin  string // the name of PortAudio's device: "pulse" or "pipewire"
	sources []source

	// The names of the source that the plug-in hears by default, and of the default output's monitor.
	defaultSource, defaultMonitor string
	// ownDefault is the server's default source, which unlike defaultSource no environment variable overrides.
	ownDefault string
	// heard is the name of the source that this process's stream is on, if it has one.
	heard string
}

type source struct {
	name, description string
	serial            uint32 // tells it from an earlier source of its name
	rate              int
	positions         []string // of its channels, as PipeWire spells them: FL, LFE, AUX3
	monitor           bool     // it carries what an output plays

	card      string // tells one sound card from another; empty if it has none
	priority  int    // among the card's sources, the highest first
	wholeCard bool   // it is the hidden node behind a split card's sources
}

func (src source) info(api string) Info {
	return Info{Name: src.name, Description: src.description, API: api, Channels: len(src.positions), Rate: src.rate, Monitor: src.monitor}
}

// A worker finds its own stream among the server's by a property. Process ids are not unique across containers.
const streamKey = "entrain.stream"

var streamTag = "s" + rand.Text()

const monitorSuffix = ".monitor"

func (s *server) find(name string) (source, bool) {
	at := slices.IndexFunc(s.sources, func(src source) bool { return src.name == name })
	if at < 0 {
		return source{}, false
	}
	return s.sources[at], true
}

// environment returns the variables that lead the plug-in along the route. They add to what getenv already has.
// A stream that names its source is not subject to a move that the server remembers from an earlier run.
// PipeWire can also lock it there, which PulseAudio's plug-in has no way to ask for.
func (r route) environment(getenv func(string) string, lock bool) map[string]string {
	src, properties := r.source, " "+streamKey+"="+streamTag
	if r.server.api == pipeWire && !src.isStereo() {
		properties += " stream.dont-remix=true"
	}
	if r.server.api == pipeWire && lock {
		properties += " node.dont-reconnect=true node.dont-fallback=true"
	}
	if r.server.plugin == "pulse" {
		return map[string]string{"PULSE_SOURCE": src.name, "PULSE_PROP": strings.TrimSpace(getenv("PULSE_PROP") + properties)}
	}
	node := src.name
	if src.monitor {
		node, properties = strings.TrimSuffix(node, monitorSuffix), properties+" stream.capture.sink=true"
	}
	return map[string]string{"PIPEWIRE_NODE": node, "PIPEWIRE_PROPS": "{ " + strings.Trim(getenv("PIPEWIRE_PROPS"), "{} ") + properties + " }"}
}

// isStereo reports whether the source is plain mono or stereo, which every server passes on as it is.
func (src source) isStereo() bool {
	return slices.Equal(src.positions, []string{"FL", "FR"}) || slices.Equal(src.positions, []string{"MONO"})
}

// alsaPositions are those of the first channels of a stream through the pulse plug-in. AUX0 and up follow.
var alsaPositions = []string{"FL", "FR", "RL", "RR", "FC", "LFE", "SL", "SR"}

const pulseMaxChannels = 32

// A layout is how to open a stream so that it carries a source's first channels unmixed.
type layout struct {
	width  int   // the stream's channels
	places []int // of each wanted channel among them; nil if all are wanted, in order
}

// layout finds a source's first channels in a stream. A server matches channels by their loudspeaker
// positions and not by their order, and a plug-in derives a stream's positions from its width alone.
func (s *server) layout(src source, channels int) (layout, error) {
	if src.isStereo() {
		return layout{width: channels}, nil
	}
	if s.plugin == "pipewire" {
		// These widths have no positions, so the source's ports are linked in order.
		width := len(src.positions)
		for width != 3 && width != 7 && width <= len(alsaPositions) {
			width++
		}
		return firstOf(width, channels), nil
	}
	allAux := !slices.ContainsFunc(src.positions, func(p string) bool { return !strings.HasPrefix(p, "AUX") })
	l := layout{width: len(alsaPositions)}
	for channel, position := range src.positions[:channels] {
		place := slices.Index(alsaPositions, position)
		aux, err := strconv.Atoi(strings.TrimPrefix(position, "AUX"))
		switch {
		case s.api == pipeWire && allAux && channel < len(alsaPositions):
			place = channel // linked in order, since no position matches
		case s.api == pulseAudio && err == nil && len(alsaPositions)+aux < pulseMaxChannels:
			place = len(alsaPositions) + aux
		}
		if place < 0 {
			return l, s.unreachable(src, channel)
		}
		l.width, l.places = max(l.width, place+1), append(l.places, place)
	}
	return l, nil
}

func (s *server) unreachable(src source, channel int) error {
	advice := "use JACK, or the card's own name with hw: in it"
	if s.api == pipeWire {
		advice = "install PipeWire's ALSA plug-in (pipewire-alsa)"
	}
	return fmt.Errorf("channel %d of %q has the position %s, which ALSA's PulseAudio plug-in cannot carry; %s",
		channel+1, src.description, src.positions[channel], advice)
}

func firstOf(width, channels int) layout {
	if channels == width {
		return layout{width: width}
	}
	return layout{width, firstPlaces(channels)}
}

func firstPlaces(channels int) (places []int) {
	for place := range channels {
		places = append(places, place)
	}
	return places
}

// pick appends the wanted channels of interleaved samples to dst.
func (l layout) pick(dst, samples []float32) []float32 {
	for ; len(samples) > 0; samples = samples[l.width:] {
		for _, place := range l.places {
			dst = append(dst, samples[place])
		}
	}
	return dst
}
