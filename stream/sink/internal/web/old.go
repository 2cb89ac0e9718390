package web

import (
	"github.com/entrain/entrain/stream/sink/internal/control"
	"github.com/entrain/entrain/stream/sink/output"
	"github.com/entrain/entrain/tracker"
)

// Config is what Listen takes.
type Config struct {
	Address, PublicURL, Input string
	Origins                   []string
	Events                    []tracker.EventType
	Control                   bool
	Commands                  control.Queue
}

// Listen is Open, for callers that have yet to switch.
func Listen(c Config) (*Server, error) {
	s, err := Open(output.Web{Address: c.Address, Origins: c.Origins, URL: c.PublicURL, Control: c.Control}, c.Input)
	if err == nil {
		s.events = c.Events
	}
	return s, err
}
