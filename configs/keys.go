package configs

import (
	"fmt"
	"reflect"
	"strings"
	"sync"
	"time"

	"github.com/entrain/entrain/stream/sink/output"
)

// The keys come from the toml tags under document, so a new setting needs no change here.

var durationType, noteType = reflect.TypeFor[time.Duration](), reflect.TypeFor[*output.MIDINote]()

type field struct {
	key string
	reflect.StructField
}

// fieldsOf lists the keys of a table, or of each in an array of tables.
func fieldsOf(table reflect.Type) (fields []field) {
	if isTables(table) {
		table = table.Elem()
	}
	if table == nil || table.Kind() != reflect.Struct {
		return nil
	}
	for _, f := range reflect.VisibleFields(table) {
		if key := f.Tag.Get("toml"); key != "" && key != "-" {
			fields = append(fields, field{key, f})
		}
	}
	return fields
}

func isTables(t reflect.Type) bool {
	return t != nil && t.Kind() == reflect.Slice && t.Elem().Kind() == reflect.Struct
}

func join(table, key string) string { return strings.TrimPrefix(table+"."+key, ".") }

// knownKeys has each key's type. A key in an array of tables is there without the index, as "osc.target".
var knownKeys = sync.OnceValue(func() map[string]reflect.Type {
	keys := map[string]reflect.Type{}
	var add func(string, reflect.Type)
	add = func(path string, t reflect.Type) {
		keys[path] = t
		for _, f := range fieldsOf(t) {
			add(join(path, f.key), f.Type)
		}
	}
	add("", reflect.TypeFor[document]())
	return keys
})

// typeAt returns the type of a key's value, or nil if the key is unknown.
func typeAt(key string) reflect.Type {
	if array, rest, isIndexed := strings.Cut(key, "["); isIndexed {
		_, below, _ := strings.Cut(rest, "].")
		key = array + "." + below
	}
	return knownKeys()[key]
}

func describe(want reflect.Type) string {
	if want.Kind() == reflect.Pointer {
		want = want.Elem()
	}
	switch kind := want.Kind(); {
	case want == durationType:
		return `a time with its unit, in quotes, such as "40ms"`
	case kind == reflect.Bool:
		return "true or false"
	case kind == reflect.String:
		return "text in quotes"
	case kind == reflect.Int || want == noteType.Elem():
		return "a whole number, without quotes"
	case kind == reflect.Float64:
		return "a number such as 120 or 0.5, with a decimal point and no quotes"
	case isTables(want):
		return "tables headed with double brackets, [[like this]]"
	case kind == reflect.Slice:
		return "a list in square brackets, each item " + describe(want.Elem())
	}
	return "a table headed with single brackets, [like this]"
}

// unknownKey words the problem, with the key that was probably meant or else those there are.
func unknownKey(key string) string {
	const leastSharedLetters = 3 // at the start
	table, name, inTable := strings.Cut(key, ".")
	if !inTable || typeAt(table) == nil {
		table, name = "", table
	}
	problem := fmt.Sprintf("unknown key %.60q", key)
	if table != "" && typeAt(name) != nil {
		return problem + "; move it above the first [table]"
	}
	var known []string
	nearest, longest := "", leastSharedLetters-1
	for _, f := range fieldsOf(typeAt(table)) {
		known = append(known, f.key)
		for longest < min(len(name), len(f.key)) && name[:longest+1] == f.key[:longest+1] {
			nearest, longest = f.key, longest+1
		}
	}
	if nearest != "" {
		return fmt.Sprintf("%s; did you mean %s?", problem, nearest)
	}
	return fmt.Sprintf("%s; the keys here are %s", problem, strings.Join(known, ", "))
}
