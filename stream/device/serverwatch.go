package device

import (
	"context"
	"fmt"
	"os"
	"sync/atomic"
)

// A serverWatch follows a sound server, which moves a stream to another source without notice.
type serverWatch struct {
	outdated atomic.Bool            // a default has changed
	heard    atomic.Pointer[string] // the name of the stream's source; nil while it is not known
	expected string                 // the source that the parent has been told of
}

// enterRoute points the plug-in at the route's source, and starts to watch. When a named source is
// removed it calls gone. A change of the default outdates a stream that named the old one too, since
// PulseAudio moves every stream of the old default.
func (w *serverWatch) enterRoute(ctx context.Context, r route, systemAudio bool, gone func()) error {
	serverMoves := false // any move from here on is the server's doing, and not the user's
	watchServer(ctx, func(before, now *server) {
		_, was := before.find(r.source.name)
		if _, there := now.find(r.source.name); was && !there && r.named {
			if serverMoves = true; systemAudio {
				w.outdated.Store(true)
			} else {
				gone()
			}
		}
		ours := !r.named || before.ownDefault == r.source.name
		if ours && now.ownDefault != before.ownDefault || systemAudio && now.defaultMonitor != before.defaultMonitor {
			serverMoves = true
			w.outdated.Store(true)
		}
		if !serverMoves && now.heard != "" {
			w.heard.Store(&now.heard)
		}
	})
	for name, value := range r.environment(os.Getenv) {
		if err := os.Setenv(name, value); err != nil {
			return err
		}
	}
	return nil
}

// confirm asks where the running stream is. It returns that source's name if it is not the route's: the
// server restores a move that the user made on an earlier run.
func (w *serverWatch) confirm(ctx context.Context, r route) (movedTo string, err error) {
	w.heard.Store(nil)
	w.expected = r.source.name
	servers := findServers(ctx, func(plugin string) bool { return plugin == r.server.plugin })
	if len(servers) == 0 || servers[0].heard == "" || servers[0].heard == w.expected {
		return "", nil
	}
	if _, there := servers[0].find(w.expected); !there && r.named {
		return "", fmt.Errorf("the source %q has just been removed", r.source.description)
	}
	if w.expected = servers[0].heard; w.outdated.Load() {
		return "", nil // the server has moved it to a new default
	}
	return w.expected, nil
}

// annotate adds to a packet what has happened since the last.
func (w *serverWatch) annotate(p *packet) {
	p.outdated, p.movedTo = w.outdated.Swap(false), ""
	if heard := w.heard.Swap(nil); heard != nil && *heard != w.expected && !p.outdated {
		p.movedTo, w.expected = *heard, *heard
	}
}
