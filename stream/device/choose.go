package device

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// firstModelNumber separates indices from numbers that are more likely a piece of a name, as in UMC404.
const firstModelNumber = 100

// choose finds the input that a user means by a name, a part of one, an index, or nothing.
// Of a card that is there both as itself and behind a sound server, it takes one with enough channels.
func choose(inputs []Info, wanted string, channels int) (Info, error) {
	if len(inputs) == 0 {
		return Info{}, errors.New("no audio input device was found: plug one in, start the sound server, or try 'entrain demo'")
	}
	matches := matching(inputs, strings.ToLower(strings.TrimSpace(wanted)), channels)
	switch {
	case len(matches) == 1:
		return matches[0], nil
	case wanted == "":
		return Info{}, fmt.Errorf("there is no default input device; choose from %s", candidates(inputs))
	case len(matches) == 0:
		return Info{}, fmt.Errorf("no input device matches %q; choose from %s", wanted, candidates(inputs))
	}
	return Info{}, fmt.Errorf("the device name %q is ambiguous; give more of it, or an index: %s", wanted, candidates(matches))
}

func matching(inputs []Info, wanted string, channels int) []Info {
	if wanted == "" {
		return where(inputs, func(in Info) bool { return in.Default || len(inputs) == 1 })
	}
	if index, err := strconv.Atoi(wanted); err == nil {
		if found := where(inputs, func(in Info) bool { return in.Index == index }); len(found) > 0 || index < firstModelNumber {
			return found
		}
	}
	exact := func(text string) bool { return strings.ToLower(text) == wanted }
	partial := func(text string) bool { return strings.Contains(strings.ToLower(text), wanted) }
	for _, fits := range []func(string) bool{exact, partial} {
		found := where(inputs, func(in Info) bool { return fits(in.Name) || in.isSource() && fits(in.Description) })
		if len(found) > 0 {
			return preferred(found, channels)
		}
	}
	return nil
}

// preferred narrows matches down to one kind, since one card can appear as all three: a server's
// source, which other programs can share, then a device, and then the monitor of its output.
func preferred(matches []Info, channels int) []Info {
	sources := where(matches, func(in Info) bool { return in.isSource() && !in.Monitor })
	devices := where(matches, func(in Info) bool { return !in.isSource() })
	wideEnough := func(in Info) bool { return in.Channels >= channels }
	switch {
	case len(sources) > 0 && (slices.ContainsFunc(sources, wideEnough) || !slices.ContainsFunc(devices, wideEnough)):
		return sources
	case len(devices) > 0:
		return devices
	}
	return matches
}

// findAgain finds a device that has been away. ALSA may have given it another card number, which is
// part of its name. A second card of the same make, which is among the others, does not count.
func findAgain(inputs []Info, was Info, others []Info) (Info, error) {
	if same := where(inputs, func(in Info) bool { return in.API == was.API && in.Name == was.Name }); len(same) > 0 {
		return same[0], nil
	}
	cardNumber := regexp.MustCompile(`hw:\d+,`)
	moved := where(inputs, func(in Info) bool {
		return in.API == was.API && !slices.ContainsFunc(others, func(other Info) bool { return other.Name == in.Name }) &&
			cardNumber.ReplaceAllString(in.Name, "") == cardNumber.ReplaceAllString(was.Name, "")
	})
	if len(moved) != 1 {
		return Info{}, errors.New("it is not among the inputs")
	}
	return moved[0], nil
}

func where(inputs []Info, keep func(Info) bool) []Info {
	return slices.DeleteFunc(slices.Clone(inputs), func(in Info) bool { return !keep(in) })
}

func candidates(inputs []Info) string {
	names := make([]string, len(inputs))
	for i, in := range inputs {
		names[i] = fmt.Sprintf("%d %q", in.Index, in.Name)
		if in.isSource() {
			names[i] += fmt.Sprintf(" (%s)", strings.Trim(strconv.Quote(in.Description), `"`))
		}
	}
	return strings.Join(names, ", ")
}
