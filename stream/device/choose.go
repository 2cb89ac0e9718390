package device

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// firstModelNumber parts indices from numbers that are more likely a piece of a name, as in UMC404.
const firstModelNumber = 100

// choose finds the input that a user means by a name, a part of one, an index, or nothing.
func choose(inputs []Info, wanted string) (Info, error) {
	if len(inputs) == 0 {
		return Info{}, errors.New("no audio input device was found: plug one in, start the sound server, or try 'entrain demo'")
	}
	matches := matching(inputs, strings.ToLower(strings.TrimSpace(wanted)))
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

func matching(inputs []Info, wanted string) []Info {
	if wanted == "" {
		return where(inputs, func(in Info) bool { return in.Default || len(inputs) == 1 })
	}
	if index, err := strconv.Atoi(wanted); err == nil {
		if found := where(inputs, func(in Info) bool { return in.Index == index }); len(found) > 0 || index < firstModelNumber {
			return found
		}
	}
	if exact := where(inputs, func(in Info) bool { return strings.EqualFold(in.Name, wanted) }); len(exact) > 0 {
		return exact
	}
	return where(inputs, func(in Info) bool { return strings.Contains(strings.ToLower(in.Name), wanted) })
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
	}
	return strings.Join(names, ", ")
}
