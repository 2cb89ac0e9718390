package configs

import (
	"fmt"
	"reflect"
	"strings"
)

// The keys come from the toml tags under document, so a new setting needs no change here.

var durationType = reflect.TypeFor[Duration]()

type field struct {
	key string
	reflect.StructField
}

// fieldsOf lists the keys of a table, those of its embedded structs included.
func fieldsOf(table reflect.Type) []field {
	if table == nil || table.Kind() != reflect.Struct {
		return nil
	}
	var fields []field
	for f := range table.Fields() {
		key, _, _ := strings.Cut(f.Tag.Get("toml"), ",")
		if key == "" && f.Anonymous {
			for _, inner := range fieldsOf(f.Type) {
				inner.Index = append([]int{f.Index[0]}, inner.Index...)
				fields = append(fields, inner)
			}
		} else if key != "" && key != "-" {
			fields = append(fields, field{key, f})
		}
	}
	return fields
}

// parent returns the path of the table or array that holds key, which is "" at the top.
func parent(key string) string {
	return key[:max(0, strings.LastIndexAny(key, ".["))]
}

func lastName(key string) string {
	return strings.TrimPrefix(key[len(parent(key)):], ".")
}

func fieldAt(key string) (field, bool) {
	for _, f := range fieldsOf(typeAt(parent(key))) {
		if f.key == lastName(key) {
			return f, true
		}
	}
	return field{}, false
}

// typeAt returns the type of a key's value, or nil if the key is unknown.
func typeAt(key string) reflect.Type {
	var found reflect.Type
	if key == "" {
		return reflect.TypeFor[document]()
	} else if strings.HasSuffix(key, "]") {
		if array := typeAt(parent(key)); array != nil && array.Kind() == reflect.Slice {
			found = array.Elem()
		}
	} else if f, ok := fieldAt(key); ok {
		found = f.Type
	}
	if found != nil && found.Kind() == reflect.Pointer {
		return found.Elem()
	}
	return found
}

// valueAt returns a key's field in doc, or no value for a key that lies in an array or behind a pointer.
func valueAt(doc *document, key string) reflect.Value {
	if key == "" {
		return reflect.ValueOf(doc).Elem()
	}
	table := valueAt(doc, parent(key))
	if f, ok := fieldAt(key); ok && table.Kind() == reflect.Struct {
		return table.FieldByIndex(f.Index)
	}
	return reflect.Value{}
}

// unknownKey words the problem, with the key that was probably meant or else those there are.
func unknownKey(key string) string {
	const likelyTypos = 2
	table := parent(key)
	for typeAt(table) == nil {
		table = parent(table)
	}
	problem := fmt.Sprintf("unknown key %.60q", key)
	if table != "" && typeAt(lastName(key)) != nil {
		return problem + "; move it above the first [table]"
	}
	var known []string
	nearest, fewest := "", likelyTypos+1
	for _, f := range fieldsOf(typeAt(table)) {
		known = append(known, f.key)
		if edits := editDistance(lastName(key), f.key); edits < fewest {
			nearest, fewest = f.key, edits
		}
	}
	if nearest != "" {
		return fmt.Sprintf("%s; did you mean %s?", problem, nearest)
	}
	return fmt.Sprintf("%s; the keys here are %s", problem, strings.Join(known, ", "))
}

// editDistance is Levenshtein's.
func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0]++
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
