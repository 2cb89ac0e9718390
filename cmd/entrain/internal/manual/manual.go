// Package manual writes a tree of commands as one man page, so that the page says what the help says.
// Cobra's own generator is not used: it would link a Markdown parser, and its start-up work, into
// the program.
package manual

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// Page returns the man page of root and its commands, followed by the reference sections, in roff.
func Page(root *cobra.Command) string {
	var p page
	name := root.Name()
	p.request(`TH %s 1 "" "%s" "User Commands"`, strings.ToUpper(name), escape(name+" "+root.Version))
	p.request("nh") // a flag that is hyphenated at the margin cannot be searched for
	p.request("ad l")
	p.request("SH NAME")
	p.text(name + " - " + root.Short)
	p.request("SH SYNOPSIS")
	p.text(name + " COMMAND [flags]")
	p.request("SH DESCRIPTION")
	p.describe(root)
	p.request("SH COMMANDS")
	for _, cmd := range root.Commands() {
		if cmd.IsAvailableCommand() {
			p.request(`SS "%s"`, escape(cmd.UseLine()))
			p.describe(cmd)
		}
	}
	for _, s := range reference {
		p.request("SH %s", s.title)
		p.paragraph(s.intro)
		for _, item := range s.items {
			p.item(item[0], "", item[1])
		}
	}
	return p.String()
}

type page struct{ strings.Builder }

func (p *page) describe(cmd *cobra.Command) {
	description := cmd.Long
	if description == "" {
		description = cmd.Short + "."
	}
	for paragraph := range strings.SplitSeq(strings.TrimRight(description, "\n"), "\n\n") {
		p.paragraph(paragraph)
	}
	for _, sub := range cmd.Commands() {
		if cmd.HasParent() && sub.IsAvailableCommand() {
			p.item(sub.Name(), "", sub.Short)
		}
	}
	cmd.NonInheritedFlags().VisitAll(p.flag)
	if cmd.Example != "" {
		p.paragraph("Examples:")
		p.paragraph(cmd.Example)
	}
}

// paragraph keeps the lines of an indented paragraph as they are, and lets the others be filled.
func (p *page) paragraph(text string) {
	p.request("PP")
	if strings.HasPrefix(text, " ") || strings.Contains(text, "\n ") {
		p.request("nf")
		defer p.request("fi")
	}
	p.text(text)
}

func (p *page) flag(flag *pflag.Flag) {
	if flag.Hidden {
		return
	}
	names := "--" + flag.Name
	if flag.Shorthand != "" {
		names = "-" + flag.Shorthand + ", " + names
	}
	argument, usage := pflag.UnquoteUsage(flag)
	if !slices.Contains([]string{"", "0", "0s", "false", "[]"}, flag.DefValue) {
		usage += " (default " + flag.DefValue + ")"
	}
	p.item(names, argument, usage)
}

func (p *page) item(name, argument, meaning string) {
	p.request("TP")
	fmt.Fprintf(p, "\\fB%s\\fR \\fI%s\\fR\n", escape(name), escape(argument))
	p.text(meaning)
}

func (p *page) request(format string, args ...any) {
	fmt.Fprintf(p, "."+format+"\n", args...)
}

func (p *page) text(text string) {
	for line := range strings.SplitSeq(text, "\n") {
		if strings.HasPrefix(line, ".") {
			p.WriteString(`\&`) // or roff would take the line for a request
		}
		p.WriteString(escape(line) + "\n")
	}
}

// escape spells out what roff would interpret, or would set in a form that a shell does not take.
func escape(text string) string {
	text = strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, `"`, `\(dq`, "`", `\(ga`, "^", `\(ha`, "~", `\(ti`).Replace(text)
	var ascii strings.Builder
	for _, r := range text {
		if r > unicode.MaxASCII {
			fmt.Fprintf(&ascii, `\[u%04X]`, r)
		} else {
			ascii.WriteRune(r)
		}
	}
	return ascii.String()
}
