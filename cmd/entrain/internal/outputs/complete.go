package outputs

import (
	"runtime"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/entrain/entrain/stream/sink"
	"github.com/entrain/entrain/tracker"
)

// completeEvents completes the last name of a list.
func completeEvents(_ *cobra.Command, _ []string, typed string) (lists []string, _ cobra.ShellCompDirective) {
	for _, name := range tracker.EventNames() {
		lists = append(lists, typed[:strings.LastIndex(typed, ",")+1]+name)
	}
	return lists, cobra.ShellCompDirectiveNoFileComp
}

func completeMIDI(list func() ([]sink.MIDIPort, error)) cobra.CompletionFunc {
	return func(*cobra.Command, []string, string) (names []string, _ cobra.ShellCompDirective) {
		ports, _ := list() // a shell has nowhere to show the error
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
}
