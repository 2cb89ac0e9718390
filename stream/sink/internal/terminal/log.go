package terminal

import (
	"slices"
	"strings"
	"sync"

	"github.com/entrain/entrain/stream/sink/internal/plain"
)

// keptLines bounds the memory of a night's log.
const keptLines = 200

// A logTail keeps the newest lines of the log while the monitor has the screen.
type logTail struct {
	mu    sync.Mutex
	lines []string
}

// Write takes whole lines.
func (l *logTail) Write(text []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for line := range strings.Lines(string(text)) {
		l.lines = append(l.lines, plain.Text(strings.TrimRight(line, "\r\n")))
	}
	l.lines = slices.Delete(l.lines, 0, max(0, len(l.lines)-keptLines))
	return len(text), nil
}

func (l *logTail) last(count int) []string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Clone(l.lines[max(0, len(l.lines)-count):])
}
