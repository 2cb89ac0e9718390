package configs

import (
	"bytes"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2/unstable"
)

// An entry is one key, table or array element of a settings file.
type entry struct {
	key   string // its whole path in lower case, such as "osc[1].target"
	line  int
	kind  unstable.Kind
	value string
	again bool // the key has come before, perhaps in another letter case
}

// scanEntries lists a file's entries as far as its syntax is right.
func scanEntries(content []byte) []entry {
	s := scanner{content: content, line: 1, counts: map[string]int{}, seen: map[string]bool{}}
	var parser unstable.Parser
	parser.Reset(content)
	table := ""
	for parser.NextExpression() {
		switch node := parser.Expression(); node.Kind {
		case unstable.KeyValue:
			s.addValue(s.readKey(table, node), node.Value())
		case unstable.Table:
			table = s.readKey("", node)
			s.add(table, unstable.InlineTable, "")
		case unstable.ArrayTable:
			array := s.readKey("", node)
			if s.counts[array] == 0 {
				s.add(array, unstable.Array, "")
			}
			table = fmt.Sprintf("%s[%d]", array, s.counts[array])
			s.counts[array]++
			s.add(table, unstable.InlineTable, "")
		}
	}
	return s.entries
}

type scanner struct {
	content      []byte
	offset, line int            // of the last key read
	counts       map[string]int // the tables so far in each array of tables
	seen         map[string]bool
	entries      []entry
}

// readKey returns the path of a node's key below table, and moves to its line.
func (s *scanner) readKey(table string, node *unstable.Node) string {
	path := table
	for parts := node.Key(); parts.Next(); {
		if count := s.counts[path]; count > 0 {
			path = fmt.Sprintf("%s[%d]", path, count-1)
		}
		part := parts.Node()
		path = strings.TrimPrefix(path+"."+strings.ToLower(string(part.Data)), ".")
		if offset := int(part.Raw.Offset); offset > s.offset {
			s.line += bytes.Count(s.content[s.offset:offset], []byte("\n"))
			s.offset = offset
		}
		if len(path) > maxKeyBytes {
			break
		}
	}
	return path
}

// maxKeyBytes is far beyond any known key. It keeps a deeply nested file cheap to refuse.
const maxKeyBytes = 200

func (s *scanner) add(key string, kind unstable.Kind, value string) {
	s.entries = append(s.entries, entry{key: key, line: s.line, kind: kind, value: value, again: s.seen[key]})
	s.seen[key] = true
}

func (s *scanner) addValue(key string, value *unstable.Node) {
	s.add(key, value.Kind, string(value.Data))
	children := value.Children()
	for i := 0; len(key) <= maxKeyBytes && children.Next(); i++ {
		switch child := children.Node(); value.Kind {
		case unstable.Array:
			s.addValue(fmt.Sprintf("%s[%d]", key, i), child)
		case unstable.InlineTable:
			s.addValue(s.readKey(key, child), child.Value())
		}
	}
}

// problem says what is wrong with the entry's key or its kind of value, or returns "".
func (e entry) problem() string {
	want := typeAt(e.key)
	switch {
	case want == nil:
		return unknownKey(e.key)
	case e.again:
		return e.key + " is set twice"
	case strings.ContainsRune(e.value, utf8.RuneError):
		return e.key + " has letters from a legacy code page; save the file as UTF-8"
	case !e.suits(want):
		return e.key + " must be " + describe(want)
	}
	return ""
}

func (e entry) suits(want reflect.Type) bool {
	if want == durationType {
		return new(Duration).UnmarshalText([]byte(e.value)) == nil
	}
	switch want.Kind() {
	case reflect.Bool:
		return e.kind == unstable.Bool
	case reflect.String:
		return e.kind == unstable.String
	case reflect.Int, reflect.Int64:
		return e.kind == unstable.Integer
	case reflect.Float32, reflect.Float64:
		x, err := strconv.ParseFloat(strings.TrimLeft(e.value, "+-"), 64)
		return e.kind == unstable.Integer || e.kind == unstable.Float && err == nil && !math.IsNaN(x-x)
	case reflect.Struct:
		return e.kind == unstable.InlineTable
	case reflect.Slice:
		return e.kind == unstable.Array
	}
	return true // the decoder judges the rest
}

func describe(want reflect.Type) string {
	if want == durationType {
		return `a time with its unit, in quotes, such as "40ms"`
	}
	switch want.Kind() {
	case reflect.Bool:
		return "true or false"
	case reflect.String:
		return "text in quotes"
	case reflect.Int, reflect.Int64:
		return "a whole number, without quotes"
	case reflect.Float32, reflect.Float64:
		return "a number such as 120 or 0.5, with a decimal point and no quotes"
	case reflect.Slice:
		if want.Elem().Kind() == reflect.Struct {
			return "tables headed with double brackets, [[like this]]"
		}
		return "a list in square brackets"
	}
	return "a table headed with single brackets, [like this]"
}
