package outputs

import (
	"runtime"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/entrain/entrain/stream/sink"
	"github.com/entrain/entrain/stream/sink/address"
)

func addCompletions(cmd *cobra.Command) {
	completions := map[string]cobra.CompletionFunc{
		"format": cobra.FixedCompletions(names(formats), cobra.ShellCompDirectiveNoFileComp),
		"events": completeEvents,
		"os2l":   cobra.FixedCompletions([]string{address.Auto}, cobra.ShellCompDirectiveNoFileComp),
		"midi":   completeMIDIPorts,
	}
	for _, flag := range []string{"osc", "resolume", "resolume-resync", "midi-note", "web", "web-url", "web-origin", "osc-control"} {
		completions[flag] = cobra.NoFileCompletions
	}
	for flag, complete := range completions {
		cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, complete)) // it fails only for a flag that does not exist
	}
}

// completeEvents completes the last name of a list.
func completeEvents(_ *cobra.Command, _ []string, typed string) (lists []string, _ cobra.ShellCompDirective) {
	for _, name := range address.EventNames() {
		lists = append(lists, typed[:strings.LastIndex(typed, ",")+1]+name)
	}
	return lists, cobra.ShellCompDirectiveNoFileComp
}

func completeMIDIPorts(*cobra.Command, []string, string) (names []string, _ cobra.ShellCompDirective) {
	ports, _ := sink.MIDIPorts() // a shell has nowhere to show the error
	for _, port := range ports {
		if !strings.ContainsFunc(port.Name, unicode.IsControl) {
			names = append(names, cobra.CompletionWithDesc(port.Name, port.API))
		}
	}
	if runtime.GOOS != "windows" {
		names = append(names, cobra.CompletionWithDesc("virtual", "a port for other programs to connect to"))
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}
