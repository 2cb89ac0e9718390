// Package control is the web monitor's former way to the commands. It goes when that uses hub.Remote.
package control

import (
	"time"

	"github.com/entrain/entrain/stream/control"
	"github.com/entrain/entrain/stream/sink/internal/hub"
)

var ErrUnknown, ErrTooMany = control.ErrUnknown, control.ErrTooMany

type Queue struct{ *control.Rig }

func NewQueue(any) Queue { return Queue{&control.Rig{}} }

type Remote struct{ *hub.Remote }

func NewRemote(link *hub.Link, _ Queue, perSecond int) *Remote {
	return &Remote{hub.NewRemote(link, perSecond)}
}

func (r *Remote) Obey(name string, value *float64) error {
	return r.Remote.Obey(name, value, time.Now())
}
