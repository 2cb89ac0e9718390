package outputs

import (
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/entrain/entrain/stream/sink/output"
)

// tables is the outputs' settings while the flags are laid over them.
type tables struct {
	output.Tables
	osc  kind[output.OSC]
	os2l kind[output.OS2L]
	midi kind[output.MIDI]
}

// A kind is an output of which there can be several.
type kind[T any] struct {
	file        []T // the settings file's tables, then the default one
	destination func(*T) *string
	normalize   func(*T) error
	advice      string // on what a destination is
}

func (t *tables) setKinds(file output.Tables, lead time.Duration) {
	usual := output.Defaults(lead)
	t.osc = kind[output.OSC]{
		slices.Concat(file.OSC, usual.OSC), func(o *output.OSC) *string { return &o.Target }, (*output.OSC).Normalize,
		"an address is HOST:PORT, as in 127.0.0.1:9000",
	}
	t.os2l = kind[output.OS2L]{
		slices.Concat(file.OS2L, usual.OS2L), func(o *output.OS2L) *string { return &o.Target }, (*output.OS2L).Normalize,
		"give HOST:PORT, or auto",
	}
	t.midi = kind[output.MIDI]{
		slices.Concat(file.MIDI, usual.MIDI), func(m *output.MIDI) *string { return &m.Port }, (*output.MIDI).Normalize,
		"give a part of a name from 'entrain devices', or virtual",
	}
}

// named returns the file's tables that name a destination.
func (k kind[T]) named() []T {
	return slices.DeleteFunc(slices.Clone(k.file), func(t T) bool { return *k.destination(&t) == "" })
}

func (k kind[T]) find(tables []T, destination string) int {
	return slices.IndexFunc(tables, func(t T) bool { return strings.EqualFold(*k.destination(&t), destination) })
}

// choose adds a flag's destination to a list, once, or replaces the list by it. It takes its settings from
// the file's table for the same destination, or else from the one that names none. If set, change then edits it.
func (k kind[T]) choose(list *[]T, typed string, replace bool, change func(*T)) error {
	table := k.file[k.find(k.file, "")]
	*k.destination(&table) = strings.TrimSpace(typed)
	err := k.normalize(&table)
	name := *k.destination(&table)
	if err != nil {
		return err
	} else if name == "" {
		return errors.New(k.advice)
	}
	if own := k.find(k.file, name); own >= 0 {
		table = k.file[own]
		*k.destination(&table) = name
	}
	if replace {
		*list = nil
	}
	if k.find(*list, name) < 0 {
		*list = append(*list, table)
	}
	if change != nil {
		change(&(*list)[k.find(*list, name)])
	}
	return nil
}
