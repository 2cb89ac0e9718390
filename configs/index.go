package configs

import (
	"bytes"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2/unstable"
)

// maxKeyBytes is far beyond any known key. It keeps a deeply nested file cheap to refuse.
const maxKeyBytes = 200

// An index holds what the TOML decoder does not tell: which keys are set, and on which lines.
type index struct {
	lines map[string]int // by a key's whole path in lower case, such as "osc[1].target"
	// decodable is the text with each time, such as "40ms", in nanoseconds: the decoder's only form of a time.Duration.
	decodable []byte

	problem     string // the first one that the decoder would let pass
	problemLine int
}

type indexer struct {
	index
	content      []byte
	copied       int            // bytes of content that are in decodable
	offset, line int            // of the last key read
	counts       map[string]int // the tables so far in each array of tables
}

// newIndex reads a file as far as its syntax is right.
func newIndex(content []byte) index {
	x := indexer{index: index{lines: map[string]int{}}, content: content, line: 1, counts: map[string]int{}}
	var parser unstable.Parser
	parser.Reset(content)
	for table := ""; parser.NextExpression(); {
		switch node := parser.Expression(); node.Kind {
		case unstable.KeyValue:
			x.addValue(x.readKey(table, node), node.Value())
		case unstable.Table:
			table = x.readKey("", node)
			x.refuseIfArray(table)
		case unstable.ArrayTable:
			array := x.readKey("", node)
			table = fmt.Sprintf("%s[%d]", array, x.counts[array])
			x.counts[array]++
		}
	}
	x.decodable = append(x.decodable, content[x.copied:]...)
	return x.index
}

// readKey returns the path of a node's key below table, and moves to its line.
func (x *indexer) readKey(table string, node *unstable.Node) string {
	for parts := node.Key(); parts.Next() && len(table) <= maxKeyBytes; {
		x.refuseIfArray(table)
		part := parts.Node()
		table = join(table, strings.ToLower(string(part.Data)))
		if offset := int(part.Raw.Offset); offset > x.offset {
			x.line += bytes.Count(x.content[x.offset:offset], []byte("\n"))
			x.offset = offset
		}
	}
	return table
}

func (x *indexer) addValue(key string, value *unstable.Node) {
	switch want := typeAt(key); {
	case x.lines[key] > 0: // the decoder takes another letter case for the same key, but not for a repeat
		x.refuse(key + " is set twice")
	case bytes.ContainsRune(value.Data, utf8.RuneError) || strings.ContainsRune(key, utf8.RuneError):
		x.refuse(key + " has letters from a legacy code page; save the file as UTF-8")
	case want == durationType:
		x.replaceTime(key, value)
	case want == reflect.TypeFor[float64]() && value.Kind == unstable.Float && bytes.ContainsRune(value.Data, 'n'), // inf or nan
		want == noteType && value.Kind != unstable.Integer:
		x.refuse(key + " must be " + describe(want))
	}
	x.lines[key] = x.line
	children := value.Children()
	for i := 0; len(key) <= maxKeyBytes && x.problem == "" && children.Next(); i++ {
		if child := children.Node(); value.Kind == unstable.Array {
			x.addValue(fmt.Sprintf("%s[%d]", key, i), child)
		} else {
			x.addValue(x.readKey(key, child), child.Value())
		}
	}
}

func (x *indexer) replaceTime(key string, value *unstable.Node) {
	if duration, err := ParseDuration(string(value.Data)); err != nil {
		x.refuse(key + " must be " + describe(durationType))
	} else if value.Kind == unstable.String {
		x.decodable = strconv.AppendInt(append(x.decodable, x.content[x.copied:value.Raw.Offset]...), int64(duration), 10)
		x.copied = int(value.Raw.Offset + value.Raw.Length)
	}
}

// refuseIfArray is for a single table, which the decoder would take for an array's first.
func (x *indexer) refuseIfArray(table string) {
	if want := typeAt(table); isTables(want) {
		x.refuse(table + " must be " + describe(want))
	}
}

func (x *indexer) refuse(problem string) {
	if x.problem == "" {
		x.problem, x.problemLine = problem, x.line
	}
}
