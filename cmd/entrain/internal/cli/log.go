package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"
	"golang.org/x/term"
)

// LogLevels are the values of --log-level.
var LogLevels = []string{"debug", "info", "warn", "error"}

// ParseLogLevel reads one of LogLevels.
func ParseLogLevel(name string) (zerolog.Level, error) {
	for _, known := range LogLevels {
		if strings.EqualFold(name, known) {
			return zerolog.ParseLevel(known)
		}
	}
	return zerolog.NoLevel, Usagef("--log-level %s is not one of %s", name, strings.Join(LogLevels, ", "))
}

// IsTerminal reports whether w is a terminal.
func IsTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// WithLog returns ctx with a log, for zerolog.Ctx to find. It is readable if w is a terminal, and
// JSON otherwise.
func WithLog(ctx context.Context, w io.Writer, level zerolog.Level) context.Context {
	if IsTerminal(w) {
		w = readable(w, os.Getenv("NO_COLOR") == "")
	}
	out := new(logOutput)
	out.w.Store(&w)
	log := zerolog.New(out).Level(level).With().Timestamp().Logger()
	return log.WithContext(context.WithValue(ctx, logOutputKey{}, out))
}

// LogDiverter returns a function that sends the lines of ctx's log to w, readable and without
// colour, until restore is called. It is nil unless the log goes to a terminal.
func LogDiverter(ctx context.Context) func(w io.Writer) (restore func()) {
	out, ok := ctx.Value(logOutputKey{}).(*logOutput)
	if !ok || !IsTerminal(os.Stderr) {
		return nil
	}
	return func(w io.Writer) func() {
		w = readable(w, false)
		before := out.w.Swap(&w)
		return func() { out.w.Store(before) }
	}
}

type logOutputKey struct{}

// A logOutput is a writer that can be changed while the log is in use.
type logOutput struct{ w atomic.Pointer[io.Writer] }

func (o *logOutput) Write(line []byte) (int, error) { return (*o.w.Load()).Write(line) }

// readable returns a writer that turns the log's JSON into lines for people.
func readable(w io.Writer, colour bool) io.Writer {
	return zerolog.ConsoleWriter{
		Out:        w,
		NoColor:    !colour,
		TimeFormat: time.TimeOnly,
		// The console writer quotes the values of fields, but prints the message as it is.
		FormatPrepare: func(fields map[string]any) error {
			if message, ok := fields[zerolog.MessageFieldName]; ok {
				fields[zerolog.MessageFieldName] = Printable(fmt.Sprint(message))
			}
			return nil
		},
	}
}
