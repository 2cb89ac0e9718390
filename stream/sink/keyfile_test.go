//go:build unix

package sink_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/entrain/entrain/stream/sink"
)

func TestTheWebKeyGoesToAPrivateFileAndNeverToTheLog(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("RUNTIME_DIRECTORY", filepath.Join(folder, "missing"))
	t.Setenv("XDG_RUNTIME_DIR", folder)
	s := startShow(t, sink.Config{Web: &sink.Web{Address: "0", Control: true}})
	files, _ := filepath.Glob(filepath.Join(folder, "*"))
	if len(files) != 1 {
		t.Fatalf("wrote %q", files)
	}
	s.log.await(t, 1, files[0])
	info, err := os.Stat(files[0])
	must(t, err)
	address, err := os.ReadFile(files[0])
	must(t, err)
	must(t, s.stop())
	if _, key, _ := strings.Cut(strings.TrimSpace(string(address)), "?key="); len(s.log.with(key)) > 0 || info.Mode() != 0o600 {
		t.Errorf("%q is in a file of mode %v, and the log is %q", address, info.Mode(), s.log.with(""))
	}
	if _, err := os.Stat(files[0]); err == nil {
		t.Error("the file outlives the run")
	}
}
