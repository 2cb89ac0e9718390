package cli

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// ExplainFlagError rewords an error about a flag's value, so that it says what to type and does not quote
// Go's parser.
func ExplainFlagError(err error) error {
	invalid, ok := errors.AsType[*pflag.InvalidValueError](err)
	if !ok {
		return err
	}
	flag, typed, advice := invalid.GetFlag(), invalid.GetValue(), invalid.Unwrap().Error()
	if parsing, ok := errors.AsType[*strconv.NumError](err); ok {
		withPoint := strings.Replace(typed, ",", ".", 1)
		_, pointErr := strconv.ParseFloat(withPoint, 64)
		switch {
		case parsing.Func == "ParseBool":
			advice = "it takes no value; give the flag alone, or leave it out"
		case errors.Is(err, strconv.ErrRange):
			advice = "the number is too large"
		case parsing.Func != "ParseFloat":
			advice = "give a whole number, in digits only"
		case pointErr == nil:
			advice = "write the number with a decimal point, as in " + withPoint
		default:
			advice = "give a number, with no unit"
		}
	}
	return fmt.Errorf("--%s %q: %s", flag.Name, typed, advice)
}

// RefuseUnknownTopics makes "help nope" and "completion tcsh" errors. Cobra answers both with the usage,
// and success.
func RefuseUnknownTopics(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "help":
			cmd.Args = checkHelpTopic
		case "completion":
			cmd.Args = checkShell
			cmd.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
		}
	}
}

func checkHelpTopic(help *cobra.Command, args []string) error {
	topic, rest, err := help.Root().Find(args)
	if err == nil && len(rest) > 0 {
		err = fmt.Errorf("unknown command %q for %q", rest[0], topic.CommandPath())
	}
	return err
}

func checkShell(completion *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	var shells []string
	for _, shell := range completion.Commands() {
		shells = append(shells, shell.Name())
	}
	return fmt.Errorf("there is no completion for the shell %q; choose from %s", args[0], strings.Join(shells, ", "))
}
