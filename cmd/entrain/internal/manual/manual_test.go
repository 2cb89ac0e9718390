package manual

import (
	"os/exec"
	"runtime"
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

func TestGroffShowsTheHelpAsItWasWritten(t *testing.T) {
	if _, err := exec.LookPath("groff"); err != nil && runtime.GOOS != "linux" {
		t.Skip("needs groff")
	}
	const (
		description = `.beats files lie in C:\music; κ is the "focus".`
		example     = `  tool play --to 'a {}' ~/x`
	)
	run := func(*cobra.Command, []string) {}
	play := &cobra.Command{Use: "play FILE", Long: description, Example: example, Run: run}
	play.Flags().StringP("to", "t", "out", "where, by `NAME`")
	root := &cobra.Command{Use: "tool", Short: "A tool", Version: "v1.2.3"}
	root.AddCommand(play, &cobra.Command{Use: "secret", Hidden: true, Run: run})

	groff := exec.Command("groff", "-man", "-ww", "-Tutf8", "-P-cbou")
	groff.Stdin = strings.NewReader(Page(root))
	output, err := groff.CombinedOutput()
	shown := string(output)
	if err != nil || strings.Contains(shown, "warning") || strings.Contains(shown, "secret") {
		t.Fatalf("want no error, warning or hidden command; got %v and\n%s", err, shown)
	}
	for _, want := range []string{"tool v1.2.3", "tool play FILE", description, example, "-t, --to NAME", "(default out)"} {
		if !strings.Contains(shown, want) {
			t.Errorf("the page lacks %q:\n%s", want, shown)
		}
	}
}
