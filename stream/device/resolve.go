package device

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"

	"github.com/entrain/entrain/stream"
)

// A plan is what a worker opens for a request.
type plan struct {
	input   Info
	format  stream.Format
	device  int // PortAudio's index
	layout  layout
	route   *route // nil unless the input is behind a sound server
	warning string
}

// resolve picks the input, and what to ask of it.
func (r request) resolve(c catalog) (p plan, err error) {
	if p.input, p.warning, err = r.choose(c); err != nil {
		return p, err
	}
	if p.format = r.Format; r.Again == nil {
		// Asked for one channel, a sound server would mix two into it.
		p.format = stream.Format{Rate: cmp.Or(r.Rate, p.input.Rate), Channels: max(r.Channels, min(2, p.input.Channels))}
	}
	if p.format.Channels > p.input.Channels {
		err := fmt.Errorf("the device %q has no channel %d, only %d", p.input.Name, p.format.Channels, p.input.Channels)
		if len(c.sourcesBeside(p.input)) > 1 {
			err = fmt.Errorf("%w; %s", err, wholeCardAdvice)
		}
		return p, err
	}
	p.device, p.layout = p.input.Index, layout{width: p.format.Channels}
	if p.input.API == wasapi { // shared mode opens all channels or none
		p.layout = firstOf(p.input.Channels, p.format.Channels)
	}
	route, served := c.routes[p.input.Index]
	switch {
	case !served && r.Source != "":
		return p, errors.New("its sound server is not running")
	case served && r.Fixed && r.Again != nil && r.Source == "":
		return p, errors.New("its name now stands for a sound server's source")
	case served:
		if route, err = r.complete(route); err == nil {
			err = p.follow(route)
		}
	}
	return p, cmp.Or(err, p.format.Validate())
}

// complete says where a route is to end, and what may change that later.
func (r request) complete(way route) (route, error) {
	way.needed, way.locked = r.Channels, way.named || r.Fixed
	if r.SystemAudio {
		way.follows = defaultOutput
	} else if !way.locked && os.Getenv("PULSE_SOURCE") == "" && os.Getenv("PIPEWIRE_NODE") == "" {
		way.follows = defaultInput
	}
	if r.Source != "" {
		var there bool
		if way.source, there = way.server.find(r.Source); !there {
			return way, fmt.Errorf("the sound server has no source %q", r.Source)
		}
	}
	if has := len(way.source.positions); has < r.Channels {
		return way, fmt.Errorf("the source %q has no channel %d, only %d", way.source.description, r.Channels, has)
	}
	return way, nil
}

// follow leads the plan to a sound server's source.
func (p *plan) follow(r route) error {
	channels := min(p.format.Channels, len(r.source.positions))
	l, err := r.server.layout(r.source, channels)
	switch {
	case err != nil && r.needed > 0:
		return err
	case err != nil:
		// The server's own mix of the source is the next best thing to its first two channels.
		r.source.positions, l = []string{"FL", "FR"}, p.layout
	case r.source.isStereo():
		l = p.layout
	case l.places == nil && channels < p.format.Channels:
		l.places = firstPlaces(channels)
	}
	for channel := len(l.places); l.places != nil && channel < p.format.Channels; channel++ {
		l.places = append(l.places, l.places[channel%channels])
	}
	p.device, p.layout, p.route = r.device, l, &r
	return nil
}

func (r request) choose(c catalog) (in Info, warning string, err error) {
	switch {
	case r.SystemAudio:
		in, err = c.systemAudio(runtime.GOOS)
	case r.Again == nil:
		return c.chooseNamed(r.Device, r.Channels)
	default:
		in, err = r.chooseAgain(c)
	}
	return in, "", err
}

func (r request) chooseAgain(c catalog) (Info, error) {
	if r.Device == "" && !r.Fixed && runtime.GOOS == "linux" {
		if usual, err := choose(c.inputs, "", 0); err == nil && usual.defaultRank() > r.Again.defaultRank() {
			return usual, nil
		}
	}
	if r.OnlyBetter {
		return Info{}, errors.New("there is no better default")
	}
	return findAgain(slices.Concat(c.inputs, c.wholeCards), *r.Again, r.Others)
}
