package text

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func ExampleNewReader() {
	savedByNotepad := "\xff\xfeh\x00i\x00\r\x00\n\x00"
	content, err := io.ReadAll(NewReader(strings.NewReader(savedByNotepad)))
	fmt.Printf("%q %v", content, err)
	// Output: "hi\n" <nil>
}

func save(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "saved.txt")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestEveryEncodingGivesTheSameText(t *testing.T) {
	for _, enc := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		// Long enough for a "\r\n" to straddle two reads.
		saved, err := enc.NewEncoder().String(strings.Repeat("µV\r\na\rb\n", 5000))
		if err != nil {
			t.Fatal(err)
		}
		if got, err := ReadFile(save(t, saved), 1<<20); err != nil || got != strings.Repeat("µV\na\nb\n", 5000) {
			t.Errorf("%v: got %.20q, %v", enc, got, err)
		}
	}
	if got, err := ReadFile(save(t, "caf\xe9\n1"), 100); err != nil || got != "caf\ufffd\n1" {
		t.Errorf("a code page gave %q, %v", got, err)
	}
}

func TestWhatIsNotASmallTextFileIsRefusedByName(t *testing.T) {
	for path, want := range map[string]string{
		save(t, "PK\x03\x04\x00\x00\x00"):     "not a text file",
		save(t, strings.Repeat("1\n", 1<<20)): "limit of 1 MiB",
		t.TempDir():                           "is a directory",
		filepath.Join(t.TempDir(), "absent"):  "no such file",
	} {
		if _, err := ReadFile(path, 1<<20); err == nil || !strings.Contains(err.Error(), want) || strings.Count(err.Error(), path) != 1 {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
