package device

import (
	"os"
	"time"
)

const (
	// placeholderSource is the default of a sound server that has found no card yet.
	placeholderSource = "auto_null.monitor"
	// A stream that is moved this soon after the default has changed was moved by the server, and not by the user.
	serverMovesWithin = 2 * time.Second
)

// A serverWatch keeps a worker from delivering another source than its route's. A sound server moves
// a stream without notice when its source is removed or the default changes.
type serverWatch struct {
	route
	// changes returns the server's state if it has changed since the last call, and otherwise nil.
	changes     func() *server
	before      *server
	defaultLeft time.Time // when the source ceased to be the default
}

// enter points the plug-in at the route's source, and starts to watch.
func (w *serverWatch) enter(r route) error {
	w.route = r
	w.before, w.changes = watchServer()
	for name, value := range r.environment(os.Getenv, r.locked || w.before == nil) {
		if err := os.Setenv(name, value); err != nil {
			return err
		}
	}
	return nil
}

// check is called between capturing a packet and sending it, since the server tells of a move before
// it sends the new source's audio. It returns the source to open in place of this stream, or "".
func (w *serverWatch) check() (reopen string) {
	if w.before == nil {
		return ""
	}
	now := w.changes()
	if now == nil {
		return ""
	}
	before, own := w.before, w.source.name
	w.before = now
	then, was := before.find(own)
	present, there := now.find(own)
	removed := was && (!there || present.serial != then.serial)
	defaultLeft := before.ownDefault == own && now.ownDefault != own
	if defaultLeft {
		w.defaultLeft = time.Now()
	}
	moved := now.heard != "" && now.heard != own
	switch {
	case w.follows == defaultOutput && now.defaultMonitor != before.defaultMonitor && w.suits(now, now.defaultMonitor):
		return now.defaultMonitor
	case w.follows == defaultInput && defaultLeft && (!removed || own == placeholderSource) && w.suits(now, now.ownDefault):
		return now.ownDefault
	case moved && !removed && time.Since(w.defaultLeft) > serverMovesWithin && w.suits(now, now.heard):
		return now.heard // the user has moved it, in a mixer program
	case moved || removed:
		return own
	}
	return ""
}

// suits reports whether a source has the channels that were asked for.
func (r route) suits(s *server, name string) bool {
	src, there := s.find(name)
	return there && len(src.positions) >= r.needed
}
