package device

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// ALSA's profiles split a Scarlett, a UMC or a MOTU into a source for each socket. WirePlumber 0.5
// feeds those from one hidden node, which has all the card's channels in order.

const wholeCardAdvice = "for the whole card, name it alone with pipewire-alsa installed, or choose its Pro Audio profile"

// chooseNamed is choose, for a name that may also be that of a card with several sources.
func (c catalog) chooseNamed(name string, channels int) (chosen Info, warning string, err error) {
	wanted := strings.ToLower(strings.TrimSpace(name))
	if exact := where(c.wholeCards, func(in Info) bool { return strings.ToLower(in.Name) == wanted }); len(exact) == 1 {
		return exact[0], "", nil
	}
	parts := matching(c.inputs, wanted, 0)
	if wanted == "" || !c.areOnOneCard(parts) || len(parts) == 1 && parts[0].Channels >= channels {
		chosen, err = choose(c.inputs, name, channels)
		return chosen, "", err
	}
	namesCard := len(parts) == len(c.sourcesBeside(parts[0]))
	whole := where(c.wholeCards, func(in Info) bool {
		return c.cardOf(in) == c.cardOf(parts[0]) && (namesCard || strings.Contains(strings.ToLower(in.Description), wanted))
	})
	if len(whole) == 1 {
		return whole[0], "", nil
	}
	if chosen, err = choose(c.inputs, name, channels); err == nil || !namesCard {
		return chosen, "", err
	}
	// Older servers have no hidden node, and the PulseAudio protocol cannot reach it.
	chosen = slices.MinFunc(parts, func(a, b Info) int {
		return cmp.Or(
			cmp.Compare(min(b.Channels, channels), min(a.Channels, channels)),
			cmp.Compare(c.routes[b.Index].source.priority, c.routes[a.Index].source.priority),
			cmp.Compare(a.Description, b.Description))
	})
	others := where(parts, func(in Info) bool { return in != chosen })
	return chosen, fmt.Sprintf("the sound server splits this card, and only %q is heard; the other parts are %s; %s",
		chosen.Description, candidates(others), wholeCardAdvice), nil
}

func (c catalog) cardOf(in Info) string { return c.routes[in.Index].source.card }

// areOnOneCard reports whether there are inputs, and all are sources that no two cards share.
func (c catalog) areOnOneCard(inputs []Info) bool {
	return len(inputs) > 0 && !slices.ContainsFunc(inputs, func(in Info) bool {
		return !in.isSource() || in.Monitor || c.cardOf(in) != c.cardOf(inputs[0])
	})
}

// sourcesBeside returns the sources of an input's card, itself among them, or none if it has no card.
func (c catalog) sourcesBeside(part Info) []Info {
	return where(c.inputs, func(in Info) bool { return c.cardOf(part) != "" && c.areOnOneCard([]Info{part, in}) })
}
