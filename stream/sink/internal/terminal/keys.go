package terminal

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/entrain/entrain/stream/control"
)

const (
	// secondDigitWait tells the key 1, for beat one, from the start of a tempo such as 128. The mark is still timed by the press.
	secondDigitWait = 1200 * time.Millisecond
	typingWait      = 5 * time.Second // after which an unfinished tempo is forgotten
	maxTyped        = len("128.25")
)

type (
	// typingEnd comes when no key has followed the one at that time.
	typingEnd time.Time
	answer    struct {
		label string
		err   error
	}
)

// commandFor returns a key's command, whose name is empty if it has none.
func commandFor(key string) control.Definition {
	for _, d := range control.Commands {
		if slices.Contains(d.Keys, key) {
			return d
		}
	}
	return control.Definition{}
}

// keyHelp returns the keys for the foot of the screen, each with its label.
func keyHelp(rig *control.Rig) [][2]string {
	keys := [][2]string{{"q", "quit"}}
	for _, d := range control.Commands {
		switch {
		case d.Name == control.BPM:
			keys = append(keys, [2]string{"128 enter", d.Label})
		case len(d.Keys) == 0 || rig.Supports(d) != nil:
		case d.Name == control.Link && *rig.Leading():
			keys = append(keys, [2]string{d.Keys[0], "stop leading Link"})
		default:
			keys = append(keys, [2]string{cmp.Or(arrows[d.Keys[0]], d.Keys[0]), d.Label})
		}
	}
	return keys
}

var arrows = map[string]string{"left": "←", "right": "→"}

// commandKey takes a key that gives a command, or is a part of a typed tempo.
func (m *model) commandKey(key string) tea.Cmd {
	typed, now := m.frame.typed, time.Now()
	isDigit := len(key) == 1 && strings.Contains("0123456789", key)
	switch {
	case isDigit || typed != "" && (key == "." || key == ","):
		return m.setTyped((typed + strings.ReplaceAll(key, ",", "."))[:min(len(typed)+1, maxTyped)])
	case key == "backspace" && typed != "":
		return m.setTyped(typed[:len(typed)-1])
	case key == "enter" && typed != "" && typed != "1":
		bpm, _ := strconv.ParseFloat(typed, 64)
		m.frame.typed = ""
		return m.offer(control.BPM, &bpm, now, typed+" BPM")
	case key == "esc", key == "enter" && typed == "1":
		m.frame.typed = ""
	}
	pending, d := m.endTyping(), commandFor(key)
	if d.Name == "" {
		return pending
	}
	return tea.Batch(pending, m.offer(d.Name, nil, now, d.Label))
}

func (m *model) setTyped(typed string) tea.Cmd {
	wait := typingWait
	if m.marksOne = typed == "1" && m.frame.typed == ""; m.marksOne {
		wait = secondDigitWait
	}
	m.frame.typed, m.typedAt = typed, time.Now()
	return after(wait, typingEnd(m.typedAt))
}

// endTyping forgets an unfinished tempo, unless it was the key for beat one.
func (m *model) endTyping() tea.Cmd {
	marks := m.marksOne && m.frame.typed != ""
	if m.frame.typed, m.marksOne = "", false; !marks {
		return nil
	}
	return m.offer(control.One, nil, m.typedAt, commandFor("1").Label)
}

func (m *model) offer(name string, value *float64, given time.Time, label string) tea.Cmd {
	result := m.monitor.link.Offer(name, value, given)
	return func() tea.Msg { return answer{label, <-result} }
}
