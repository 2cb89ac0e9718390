package cli

import (
	"os"
	"path/filepath"
)

// maxLinks bounds the walk along symbolic links, which may form a loop.
const maxLinks = 40

// guardInputs returns a usage error if output, the value of flag (such as "--plot"), is one of the
// inputs under any name or link. The input "-" is standard input. Empty names are passed over.
func guardInputs(flag, output string, inputs ...string) error {
	target, err := os.Stat(output)
	if err != nil || target.Mode()&os.ModeCharDevice != 0 {
		return nil // nothing is there to lose
	}
	for _, input := range inputs {
		info, err := os.Stat(input)
		if input == "-" {
			input = "on standard input"
			info, err = os.Stdin.Stat()
		}
		if err == nil && os.SameFile(target, info) {
			return Usagef("%s %s would overwrite the input %s; choose another name", flag, output, input)
		}
	}
	return nil
}

// An Output is a file that a flag asks to have written. Its Path is empty if the flag is not given.
type Output struct{ Flag, Path string }

// GuardOutputs returns a usage error unless the outputs differ from the inputs, from each other and
// from standard output, under any name or link.
func GuardOutputs(outputs []Output, inputs ...string) error {
	for i, output := range outputs {
		if output.Path == "" {
			continue
		}
		if output.Path == "-" || isStdout(output.Path) {
			return Usagef("%s %s is standard output, which holds the results; name a file", output.Flag, output.Path)
		}
		if err := guardInputs(output.Flag, output.Path, inputs...); err != nil {
			return err
		}
		for _, other := range outputs[:i] {
			if other.Path != "" && sameTarget(other.Path, output.Path) {
				return Usagef("%s and %s both name %s; give each a file of its own", other.Flag, output.Flag, output.Path)
			}
		}
	}
	return nil
}

func isStdout(path string) bool {
	target, err := os.Stat(path)
	if err != nil || path == os.DevNull {
		return false
	}
	stdout, err := os.Stdout.Stat()
	return err == nil && os.SameFile(target, stdout)
}

// sameTarget reports whether writing to a and to b would write one file, which need not exist yet.
func sameTarget(a, b string) bool {
	if sameFile(a, b) {
		return a != os.DevNull
	}
	dirA, nameA := filepath.Split(followLinks(a))
	dirB, nameB := filepath.Split(followLinks(b))
	return nameA == nameB && sameFile(dirA+".", dirB+".")
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// followLinks is like filepath.EvalSymlinks, but also follows a link to a file that is not there.
func followLinks(path string) string {
	for range maxLinks {
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(target) {
			dir, _ := filepath.Split(path)
			target = dir + target
		}
		path = target
	}
	return path
}
