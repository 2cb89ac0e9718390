package control

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/entrain/entrain/tracker"
)

var (
	// ErrUnknown is in the error for a name that is no command's.
	ErrUnknown = errors.New("unknown command")
	// ErrNoEffect matches the error for a valid command that could not be carried out. Its text is the reason alone.
	ErrNoEffect = errors.New("the command had no effect")
)

type noEffect struct{ error }

func (noEffect) Is(target error) bool { return target == ErrNoEffect }

// A Command is one thing that a user asks for.
type Command struct {
	Name  string
	Value *float64 // nil if none was given
	At    float64  // when it was given, in seconds of input
}

// Find returns the definition of the command with a name.
func Find(name string) (Definition, error) {
	if i := slices.IndexFunc(Commands, func(d Definition) bool { return d.Name == name }); i >= 0 {
		return Commands[i], nil
	}
	var names []string
	for _, d := range Commands {
		names = append(names, d.Name)
	}
	return Definition{}, fmt.Errorf("%w; the commands are %s", ErrUnknown, strings.Join(names, ", "))
}

// Parse reads a command as a settings file names it, such as "tap" or "bpm 120". The value may be left
// out, for a controller to supply.
func Parse(typed string) (Command, error) {
	name, value, hasValue := strings.Cut(strings.ToLower(strings.TrimSpace(typed)), " ")
	if _, err := Find(name); err != nil || !hasValue {
		return Command{Name: name}, err
	}
	number, err := strconv.ParseFloat(strings.TrimSpace(value), 64)
	if err != nil {
		number = math.NaN()
	}
	c := Command{Name: name, Value: &number}
	return c, c.Validate()
}

// Validate says what is wrong with the command's name or value.
func (c Command) Validate() error {
	switch d, err := Find(c.Name); {
	case err != nil:
		return err
	case c.Value != nil && math.IsNaN(*c.Value):
		return fmt.Errorf("the value of %s is not a number", c.Name)
	case (d.Kind == Number || d.Kind == Wheel) && (c.Value == nil || *c.Value < d.Min || *c.Value > d.Max):
		return fmt.Errorf("%s needs a value in %s, from %g to %g", c.Name, d.Unit, d.Min, d.Max)
	}
	return nil
}

// AtRest reports a button's release, or a wheel that stands still. Neither does anything.
func (c Command) AtRest() bool {
	d, _ := Find(c.Name)
	return (d.Kind == Button || d.Kind == Wheel) && c.Value != nil && *c.Value == 0
}

// turns returns a toggle's new state.
func (c Command) turns(on bool) bool {
	if c.Value == nil {
		return !on
	}
	return *c.Value != 0
}

// Apply runs the command on a tracker that has no rig, from that tracker's goroutine. It returns nil if
// the command took effect, and otherwise the reason.
func (c Command) Apply(t *tracker.Tracker) error { return c.apply(t, &Rig{}) }

func (c Command) apply(t *tracker.Tracker, rig *Rig) error {
	if err := c.Validate(); err != nil || c.AtRest() {
		return err
	}
	d, _ := Find(c.Name)
	err := rig.Supports(d)
	if err == nil && d.onRig != nil {
		d.onRig(rig, c)
	} else if err == nil {
		err = d.onTracker(t, rig, c)
	}
	if err != nil {
		return noEffect{err}
	}
	return nil
}
