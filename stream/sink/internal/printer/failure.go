package printer

import (
	"errors"
	"slices"

	"github.com/rs/zerolog"
)

// readerLeft reports whether an error only means that nobody reads any more, as after `| head`.
func readerLeft(err error) bool {
	return slices.ContainsFunc(brokenPipeErrors, func(broken error) bool { return errors.Is(err, broken) })
}

const readerLeftProblem = "the program that read standard output has ended"

// A Policy says what becomes of a run when nothing more can be printed.
type Policy struct {
	KeepGoing    bool
	OtherOutputs bool // the run has some, which its end would stop
}

// Judge logs why printing has failed, and says whether the run ends now, and with what error it does end.
// A reader that leaves is no error, and is not worth a word if printing was all that the run did.
func (p Policy) Judge(err error, log *zerolog.Logger) (end bool, result error) {
	switch {
	case p.KeepGoing:
		log.Warn().Msg(describe(err) + "; the other outputs go on")
		if readerLeft(err) {
			return false, nil
		}
		return false, err
	case !readerLeft(err):
		return true, err
	case p.OtherOutputs:
		log.Warn().Msg(readerLeftProblem + ", so all outputs stop; --keep-going would let them go on")
	}
	return true, nil
}

func describe(err error) string {
	if readerLeft(err) {
		return readerLeftProblem
	}
	return err.Error()
}
