//go:build !windows

package cli

// PipeAdvice ends the help of a command that is used in pipes. Only Windows needs any.
const PipeAdvice = ""

func parentProgram() string { return "" }
