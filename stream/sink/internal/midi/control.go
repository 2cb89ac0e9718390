package midi

import (
	"context"
	"fmt"

	"github.com/entrain/entrain/stream/internal/child"
	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/stream/sink/output"
)

// answersWaiting is more commands than a cable carries while the tracker takes one block.
const answersWaiting = 64

type remote struct {
	link    *hub.Link
	mapping mapping
}

// An offer is a message as the monitors show it, and the answer to its command, if it gave one.
type offer struct {
	text   string
	answer <-chan error
}

// OpenInput returns a sink that obeys the notes and controllers of an input.
func OpenInput(link *hub.Link, config output.MIDIControl) (hub.Sink, error) {
	link.Describe("no messages yet")
	return keepOpen(link, request{Direction: incoming, Port: config.Port}, remote{link, newMapping(config)}.serve)
}

func (r remote) serve(ctx context.Context, w *child.Process) (problem string) {
	offers := make(chan offer, answersWaiting)
	defer close(offers)
	go r.show(offers)
	for reports := w.Lines(ctx); ; {
		select {
		case <-ctx.Done():
			return ""
		case line, alive := <-reports:
			if !alive {
				return problem
			}
			if report := parseReport(line); report.Received == nil {
				problem = showHealth(r.link, report)
			} else if o := r.obey(*report.Received); o.text != "" {
				offers <- o
			}
		}
	}
}

// obey returns no text for the release of a switch, so that what its press did stays on show.
func (r remote) obey(m received) offer {
	source, channel, _ := m.source()
	text := fmt.Sprintf("%s, channel %d: ", source, channel)
	switch c, given := r.mapping.command(m); {
	case given:
		return offer{text + c.Name, r.link.Offer(c.Name, c.Value, monotonic(m.At))}
	case c.Name == "":
		return offer{text: text + "not mapped"}
	}
	return offer{}
}

// show describes each message in its turn, with the reason if its command had no effect.
func (r remote) show(offers <-chan offer) {
	for o := range offers {
		if o.answer != nil {
			if err := <-o.answer; err != nil {
				o.text += ", but " + err.Error()
			}
		}
		r.link.Describe(o.text)
	}
}
