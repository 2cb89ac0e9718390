package device

import (
	"errors"
	"runtime"
	"slices"
	"strings"
)

// alsaDefault is the name of the device that ALSA's configuration makes the default.
const alsaDefault = "default"

// A catalog is every input: PortAudio's devices, and then the sound servers' sources.
type catalog struct {
	inputs     []Info
	wholeCards []Info        // that a server has split into sources; they can be chosen, but are not listed
	routes     map[int]route // by Info.Index, for the inputs that are behind a sound server
	servers    []*server
}

// A route leads through one of PortAudio's devices to a sound server's source.
type route struct {
	device int
	server *server
	source source
	named  bool // it was asked for by name, and is not whichever is the default

	// The rest is filled in for the route that is taken.
	needed  int  // the channels that were asked for, if any
	locked  bool // not even the user is to move the stream, where the server can see to that
	follows followed
}

// followed is the server's choice of source, if any, with which an input changes.
type followed int

const (
	defaultInput followed = iota + 1
	defaultOutput
)

// newCatalog numbers the servers' sources from firstFree, the count of PortAudio's devices.
func newCatalog(devices []Info, firstFree int, servers []*server) catalog {
	c := catalog{inputs: slices.Clone(devices), routes: map[int]route{}}
	if len(servers) > 0 {
		// PortAudio's own host API lists the same sources, without their descriptions or channel positions.
		c.inputs = where(c.inputs, func(in Info) bool { return in.API != pulseAudio })
	}
	listedDevices := len(c.inputs)
	for _, s := range servers {
		plugin := alsaDevice(devices, s.plugin)
		c.describeAliases(s, devices[plugin])
		if slices.ContainsFunc(c.servers, func(listed *server) bool { return listed.api == s.api }) {
			continue
		}
		c.servers = append(c.servers, s)
		for _, src := range s.sources {
			in := src.info(s.api)
			in.Index = firstFree + len(c.inputs) - listedDevices
			if src.wholeCard {
				in.Index = -1 - len(c.wholeCards)
				c.wholeCards = append(c.wholeCards, in)
			} else {
				c.inputs = append(c.inputs, in)
			}
			c.routes[in.Index] = route{device: devices[plugin].Index, server: s, source: src, named: true}
		}
	}
	c.preferServerToFirstCard()
	return c
}

// heard returns an input as it is once its stream is on the named source of its server.
func (c catalog) heard(in Info, sourceName string) Info {
	for _, other := range slices.Concat(c.inputs, c.wholeCards) {
		switch {
		case !other.isSource() || other.Name != sourceName:
		case in.isSource():
			return other
		default:
			in.Description = other.Description
		}
	}
	return in
}

// alsaDevice returns the place among devices of ALSA's device of that name, or -1.
func alsaDevice(devices []Info, name string) int {
	return slices.IndexFunc(devices, func(in Info) bool { return in.API == "ALSA" && in.Name == name })
}

// describeAliases notes where the plug-in's own device leads, and ALSA's default if that is the same
// plug-in. PortAudio does not say whether it is, but each plug-in has its own limit of channels.
func (c *catalog) describeAliases(s *server, plugin Info) {
	src, ok := s.find(s.defaultSource)
	if !ok {
		return
	}
	for _, name := range []string{plugin.Name, alsaDefault} {
		if at := alsaDevice(c.inputs, name); at >= 0 && c.inputs[at].Channels == plugin.Channels && c.inputs[at].Description == "" {
			c.inputs[at].Description = src.description
			c.routes[c.inputs[at].Index] = route{device: c.inputs[at].Index, server: s, source: src}
		}
	}
}

// preferServerToFirstCard corrects PortAudio, which without ALSA's default takes the first card for it.
func (c *catalog) preferServerToFirstCard() {
	alias := slices.IndexFunc(c.inputs, func(in Info) bool { return in.Description != "" && !in.isSource() })
	if alias < 0 || alsaDevice(c.inputs, alsaDefault) >= 0 {
		return
	}
	for i := range c.inputs {
		c.inputs[i].Default = i == alias
	}
}

func (in Info) isSource() bool {
	return in.Description != "" && (in.API == pulseAudio || in.API == pipeWire)
}

// How surely an input that is marked as the default is the one that the user has made so.
const (
	firstFound    = iota // PortAudio found no default, and took the first input
	alsaDefaulted        // a sound server that starts later takes this over
	trueDefault
)

func (in Info) defaultRank() int {
	switch {
	case runtime.GOOS != "linux" || in.Description != "":
		return trueDefault
	case in.Name == alsaDefault:
		return alsaDefaulted
	}
	return firstFound
}

// stereoMixNames are what drivers and translations of Windows call the input that carries what the
// computer plays, in lower case and without spaces or hyphens.
var stereoMixNames = []string{
	"stereomix", "mixstereo", "mixagestéréo", "mezclaestéreo", "mixagemestéreo", "misturaestéreo", "missaggiostereo", "miksstereo",
	"sztereókeverő", "стереомикшер", "立体声混音", "立體聲混音", "ステレオミキサー", "스테레오믹스", "whatuhear", "waveoutmix",
}

func isStereoMix(name string) bool {
	name = strings.NewReplacer(" ", "", "-", "", `"`, "").Replace(strings.ToLower(name))
	return slices.ContainsFunc(stereoMixNames, func(known string) bool { return strings.HasPrefix(name, known) })
}

// systemAudio returns the input that carries what the computer plays.
func (c catalog) systemAudio(goos string) (Info, error) {
	for _, in := range c.inputs {
		r, served := c.routes[in.Index]
		if served && r.named && in.Name == r.server.defaultMonitor || goos == "windows" && isStereoMix(in.Name) {
			return in, nil
		}
	}
	switch {
	case goos == "windows":
		return Info{}, errors.New("on Windows, what the computer plays can be heard only through an input: enable Stereo Mix in the " +
			"Sound control panel, or play into a virtual cable such as VB-CABLE; if that is not found by its name, give it with --device")
	case goos == "darwin":
		return Info{}, errors.New("on macOS, what the computer plays can be heard only through an input: play into a loopback " +
			"driver such as BlackHole, and name it with --device")
	case len(c.servers) > 0:
		return Info{}, errors.New("the sound server has no default output to listen to; choose one, or name a monitor with --device")
	}
	return Info{}, errors.New("hearing what the computer plays needs a running PulseAudio or PipeWire, and its ALSA plug-in " +
		"(libasound2-plugins or pipewire-alsa); on JACK, name the program that plays with --device")
}
