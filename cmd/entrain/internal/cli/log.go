package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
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

// NewLogger returns a log that is readable if w is a terminal, and JSON otherwise.
func NewLogger(w io.Writer, level zerolog.Level) zerolog.Logger {
	if IsTerminal(w) {
		w = Readable(w, os.Getenv("NO_COLOR") == "")
	}
	return zerolog.New(w).Level(level).With().Timestamp().Logger()
}

// Readable returns a writer that turns the log's JSON into lines for people.
func Readable(w io.Writer, colour bool) io.Writer {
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
