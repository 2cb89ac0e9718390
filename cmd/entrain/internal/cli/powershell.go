package cli

import (
	"context"
	"io/fs"
	"os"
	"strings"

	"github.com/rs/zerolog"
)

// WarnOfShellPipes warns if Windows PowerShell 5.1 stands in a pipe to or from this program. It starts
// the next program of a pipeline only once the one before has ended, and passes bytes on as text.
func WarnOfShellPipes(ctx context.Context, readsAudio bool) {
	if warning := shellPipeWarning(parentProgram(), readsAudio && isPipe(os.Stdin), isPipe(os.Stdout)); warning != "" {
		zerolog.Ctx(ctx).Warn().Msg(warning)
	}
}

func shellPipeWarning(parent string, audioFromPipe, eventsIntoPipe bool) string {
	const remedy = `; run the pipeline in PowerShell 7.4 or later, or as cmd /c "... | ..."`
	switch {
	case !strings.EqualFold(parent, "powershell.exe"): // later versions are pwsh.exe
		return ""
	case audioFromPipe:
		return "Windows PowerShell 5.1 damages audio in a pipe" + remedy
	case eventsIntoPipe:
		return "Windows PowerShell 5.1 gives the next program in a pipe nothing until entrain has ended" + remedy
	}
	return ""
}

func isPipe(f *os.File) bool {
	info, err := f.Stat()
	return err == nil && info.Mode()&fs.ModeNamedPipe != 0
}
