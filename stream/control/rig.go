package control

import (
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/entrain/entrain/tracker"
)

// A Rig is what commands act on besides the tracker. A part that the run lacks is nil. Set the parts
// before the first command; any goroutine may then call the methods.
type Rig struct {
	Link      *atomic.Bool // whether the Link session is led
	Transport Transport
	SetList   []Song

	song atomic.Int32 // its index in SetList
}

// A Transport starts and stops a sequencer. Its methods must not block.
type Transport interface {
	Start()
	Stop()
	NewSong()
}

// A Song is a row of a set list. A number that is not known is 0.
type Song struct {
	Name        string
	BPM         float64
	BeatsPerBar int
}

func (s Song) expect(t *tracker.Tracker) error { return t.ExpectSong(s.BPM, s.BeatsPerBar) }

// Supports says why a command has no meaning in this run, or returns nil.
func (r *Rig) Supports(d Definition) error {
	if d.needs == nil {
		return nil
	}
	return d.needs(r)
}

func (r *Rig) checkLink() error {
	return errorIf(r.Link == nil, "there is no Link session to lead; start entrain with --link")
}

func (r *Rig) checkTransport() error {
	return errorIf(r.Transport == nil, "there is no sequencer to start or stop; start entrain with --midi")
}

func (r *Rig) checkSetList() error {
	return errorIf(len(r.SetList) == 0, "there is no set list; start entrain with --set-list")
}

func errorIf(wrong bool, reason string) error {
	if wrong {
		return errors.New(reason)
	}
	return nil
}

// Leading reports whether the Link session is being led, or returns nil in a run without Link.
func (r *Rig) Leading() *bool {
	if r.Link == nil {
		return nil
	}
	return new(r.Link.Load())
}

// Song describes the chosen song for the monitors, as in "2/12 Harbour (96 BPM)". Without a set list it is empty.
func (r *Rig) Song() string {
	if len(r.SetList) == 0 {
		return ""
	}
	index := r.song.Load()
	song := r.SetList[index]
	text := fmt.Sprintf("%d/%d %s", index+1, len(r.SetList), song.Name)
	if song.BPM > 0 {
		text += fmt.Sprintf(" (%g BPM)", song.BPM)
	}
	return text
}

func (r *Rig) moveInSetList(t *tracker.Tracker, step int) error {
	index := int(r.song.Load()) + step
	switch {
	case index < 0:
		return errors.New("this is the first song of the set list")
	case index >= len(r.SetList):
		return errors.New("this is the last song of the set list")
	}
	if err := r.SetList[index].expect(t); err != nil {
		return err
	}
	r.song.Store(int32(index))
	if r.Transport != nil {
		r.Transport.NewSong()
	}
	return nil
}
