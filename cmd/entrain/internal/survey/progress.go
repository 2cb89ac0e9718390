package survey

import (
	"io"
	"sync"

	"github.com/schollz/progressbar/v3"

	"github.com/entrain/entrain/cmd/entrain/internal/cli"
)

// Progress is a bar that counts recordings on the last line of a terminal, and steps aside for
// whatever else is written there. It is safe for concurrent use. A bar that cannot be drawn is no
// reason to stop, so its errors are dropped.
type Progress struct {
	mu  sync.Mutex
	bar *progressbar.ProgressBar // nil if there is none to show
}

// NewProgress shows a bar on w, if that is a terminal and there are several recordings.
func NewProgress(w io.Writer, recordings int) *Progress {
	if recordings < 2 || !cli.IsTerminal(w) {
		return &Progress{}
	}
	return &Progress{bar: progressbar.NewOptions(recordings,
		progressbar.OptionSetWriter(w),
		progressbar.OptionSetWidth(30),
		progressbar.OptionShowCount(),
		progressbar.OptionSetPredictTime(true),
		progressbar.OptionSetRenderBlankState(true),
		progressbar.OptionClearOnFinish(),
	)}
}

// Advance counts one recording as done.
func (p *Progress) Advance() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bar != nil {
		_ = p.bar.Add(1)
	}
}

// Close takes the bar away.
func (p *Progress) Close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bar != nil {
		_ = p.bar.Clear()
		p.bar = nil
	}
}

// Above returns a writer whose whole lines go to w above the bar.
func (p *Progress) Above(w io.Writer) io.Writer { return aboveBar{p, w} }

type aboveBar struct {
	*Progress
	w io.Writer
}

func (a aboveBar) Write(lines []byte) (int, error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.bar != nil && !a.bar.IsFinished() {
		_ = a.bar.Clear()
		defer func() { _ = a.bar.Add(0) }()
	}
	return a.w.Write(lines)
}
