// Package plain words errors and users' own text for people.
package plain

import (
	"errors"
	"strconv"
	"strings"
)

// Cause returns an error's innermost words, such as "connection refused", without the addresses and
// system calls that the net package puts before them.
func Cause(err error) string {
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	return err.Error()
}

// ListenCause is Cause for a port that could not be opened.
func ListenCause(err error) string {
	if errors.Is(err, errPortInUse) {
		return "the port is in use; choose another"
	}
	return Cause(err)
}

// Text spells out, as in \x1b, whatever in s a screen would obey rather than show.
func Text(s string) string {
	quoted := strconv.QuoteToGraphic(s)
	return strings.NewReplacer(`\"`, `"`, `\\`, `\`).Replace(quoted[1 : len(quoted)-1])
}
