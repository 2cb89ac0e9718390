package printer

import (
	"io"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/tracker"
)

// watchEvery is how soon a reader that left or stalled is noticed while there is nothing to print.
const watchEvery = 500 * time.Millisecond

const stallProblem = "stalled: it is not reading, so beats are dropped"

// live is a Printer as a sink. It holds no beats back for a reader that has stalled: a pipe would keep
// minutes of them, and then hand them over in a burst.
type live struct {
	printer *Printer
	link    *hub.Link
	reader  reader
	closed  chan struct{}

	policy Policy
	failed atomic.Bool
	dark   bool // the last levels printed were 0, so a stalled reader needs no more of those

	mu          sync.Mutex
	writing     bool
	unreadSince time.Time // of the first line since the reader last caught up, or zero
}

// Live turns the printer into a sink for a live run. A file has no reader to lose, and gets even
// the beats that a busy machine or disk has made late.
func (p *Printer) Live(link *hub.Link, policy Policy) hub.Sink {
	l := &live{printer: p, link: link, reader: readerOf(p.w), closed: make(chan struct{}), policy: policy}
	if isRegularFile(p.w) {
		link.KeepLate()
	} else {
		go l.watch()
	}
	return l
}

func isRegularFile(w io.Writer) bool {
	file, ok := w.(*os.File)
	if !ok {
		return false
	}
	info, err := file.Stat()
	return err == nil && info.Mode().IsRegular()
}

func (l *live) Wants(t tracker.EventType) bool { return l.printer.wants(t) && !l.failed.Load() }

func (l *live) Send(m hub.Message) {
	if l.failed.Load() {
		return
	}
	if stalled, _ := l.stalled(); stalled && (m.Perishable() || m.Type == tracker.LevelsEvent && l.dark) {
		l.link.Drop()
		l.link.Down(stallProblem)
		return
	}
	if m.Type == tracker.LevelsEvent {
		l.dark = m.Levels == tracker.Levels{}
	}
	l.printer.add(m)
	l.setWriting(true)
	err := l.printer.flush()
	l.setWriting(false)
	if err != nil {
		l.fail(err)
	}
}

func (l *live) fail(cause error) {
	if l.failed.Swap(true) {
		return
	}
	l.policy.OtherOutputs = l.policy.OtherOutputs || slices.ContainsFunc(l.link.Others(), hub.Health.IsOutput)
	l.link.Lost(describe(cause))
	if end, err := l.policy.Judge(cause, l.link.Log()); end {
		l.link.End(err)
	} else {
		l.link.Fail(err)
	}
}

func (l *live) Close() { close(l.closed) }

func (l *live) setWriting(writing bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.writing = writing
	if writing && l.unreadSince.IsZero() {
		l.unreadSince = time.Now()
	}
}

// stalled reports whether a line has waited too long, and whether a write is under way.
func (l *live) stalled() (stalled, writing bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if !l.writing && !l.reader.behind() {
		l.unreadSince = time.Time{}
	}
	return !l.unreadSince.IsZero() && time.Since(l.unreadSince) > hub.StaleAfter, l.writing
}

func (l *live) watch() {
	ticker := time.NewTicker(watchEvery)
	defer ticker.Stop()
	for {
		select {
		case <-l.closed:
			return
		case <-ticker.C:
		}
		// A reader that is only slow to start has lost nothing yet, and is not worth a warning.
		switch stalled, writing := l.stalled(); {
		case l.failed.Load():
			return
		case l.reader.gone():
			l.fail(brokenPipeErrors[0])
			return
		case stalled && writing:
			l.link.Down(stallProblem)
		case !stalled:
			l.link.Up()
		}
	}
}
