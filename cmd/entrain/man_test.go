package main

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/entrain/entrain/cmd/entrain/internal/manual"
)

// namesInManSection returns the bold names of the items under a heading of the man page.
func namesInManSection(title string) (names []string) {
	_, section, _ := strings.Cut(manual.Page(newRootCommand()), ".SH "+title+"\n")
	section, _, _ = strings.Cut(section, "\n.SH ")
	plain := strings.NewReplacer(`\-`, "-", `\[u2190]`, "←", `\[u2192]`, "→")
	for _, item := range regexp.MustCompile(`\\fB(.*?)\\fR`).FindAllStringSubmatch(section, -1) {
		names = append(names, strings.Split(plain.Replace(item[1]), ", ")...)
	}
	return names
}

// quotedInFirstColumn returns what stands in backquotes in the first cells of the table with that heading.
func quotedInFirstColumn(t *testing.T, page, heading string) (names []string) {
	content, err := os.ReadFile("../../docs/" + page)
	if err != nil {
		t.Fatal(err)
	}
	for _, table := range strings.Split(string(content), "\n| "+heading+" |")[1:] {
		table, _, _ = strings.Cut(table, "\n\n")
		for _, cell := range regexp.MustCompile("\n\\| `(.*?)` \\|").FindAllStringSubmatch(table, -1) {
			names = append(names, strings.Split(cell[1], "`, `")...)
		}
	}
	return names
}

func TestTheManPageListsExactlyWhatThereIs(t *testing.T) {
	var fields, commands []string
	for _, line := range offeredEventFields(t) {
		fields = append(fields, strings.Fields(line)[2])
	}
	for _, command := range quotedInFirstColumn(t, "remote.md", "command") {
		commands = append(commands, "/entrain/"+command)
	}
	for title, want := range map[string][]string{
		"EVENTS":        fields,
		"SETTINGS FILE": offeredKeys(),
		"MONITOR KEYS":  quotedInFirstColumn(t, "monitors.md", "key"),
		"OSC OUTPUT":    quotedInFirstColumn(t, "outputs.md", "address"),
		"OSC CONTROL":   commands,
	} {
		got := namesInManSection(title)
		slices.Sort(got)
		slices.Sort(want)
		if want = slices.Compact(want); len(got) == 0 || !slices.Equal(got, want) {
			t.Errorf("%s in internal/manual/reference.go lists\n%q\nand should list\n%q", title, got, want)
		}
	}
}
