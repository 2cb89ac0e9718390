package main

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"testing"
)

const modulePath = "github.com/entrain/entrain"

// unpromised packages are importable only because several top-level folders share them.
var unpromised = []string{modulePath + "/stream/audiotest", modulePath + "/stream/sink/address"}

// offeredGoAPI lists every exported name that another module can import, with its type, as the
// compiler records it.
func offeredGoAPI(t *testing.T) []string {
	var problems strings.Builder
	list := exec.Command("go", "list", "-export", "-f", `{{if ne .Name "main"}}{{.ImportPath}}={{.Export}}{{end}}`, modulePath+"/...")
	list.Stderr = &problems
	listed, err := list.Output()
	if err != nil {
		t.Fatalf("go list: %v\n%s", err, &problems)
	}
	var offered []string
	for line := range strings.Lines(string(listed)) {
		path, compiled, _ := strings.Cut(strings.TrimSpace(line), "=")
		if compiled == "" || slices.Contains(unpromised, path) || slices.Contains(strings.Split(path, "/"), "internal") {
			continue
		}
		open := func(string) (io.ReadCloser, error) { return os.Open(compiled) }
		pkg, err := importer.ForCompiler(token.NewFileSet(), "gc", open).Import(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range pkg.Scope().Names() {
			for _, declaration := range declarationsOf(pkg.Scope().Lookup(name)) {
				offered = append(offered, "go "+strings.TrimPrefix(path, modulePath+"/")+" "+declaration)
			}
		}
	}
	return offered
}

func declarationsOf(object types.Object) []string {
	if !object.Exported() {
		return nil
	}
	name, spelled := object.Name(), spellType(object.Type())
	switch object := object.(type) {
	case *types.Const:
		// An enumeration's values are fixed; a plain limit may be raised.
		if named, ok := object.Type().(*types.Named); ok && named.Obj().Pkg() == object.Pkg() {
			spelled += " = " + object.Val().ExactString()
		}
		return []string{"const " + name + " " + spelled}
	case *types.Func:
		return []string{"func " + name + strings.TrimPrefix(spelled, "func")}
	case *types.TypeName:
		return declarationsOfType(name, object.Type())
	}
	return []string{"var " + name + " " + spelled}
}

// declarationsOfType gives each field and method a line, so that more can be added. An interface
// stays on one line, because a new method would break the types that implement it.
func declarationsOfType(name string, declared types.Type) []string {
	var found []string
	switch underlying := declared.Underlying().(type) {
	case *types.Interface:
		var methods []string
		for method := range underlying.Methods() {
			methods = append(methods, method.Name()+strings.TrimPrefix(spellType(method.Type()), "func"))
		}
		return []string{"type " + name + " interface{" + strings.Join(methods, "; ") + "}"}
	case *types.Struct:
		found = append(found, "type "+name+" struct")
		for i := range underlying.NumFields() {
			if field := underlying.Field(i); field.Exported() {
				found = append(found, fmt.Sprintf("field %s.%s %s", name, field.Name(), spellType(field.Type())))
				for _, format := range []string{"json", "toml"} {
					if key, _, _ := strings.Cut(reflect.StructTag(underlying.Tag(i)).Get(format), ","); key != "" && key != "-" {
						found = append(found, fmt.Sprintf("field %s.%s %s %q", name, field.Name(), format, key))
					}
				}
			}
		}
	default:
		found = append(found, "type "+name+" "+spellType(underlying))
	}
	for receiver, of := range map[string]types.Type{name: declared, "(*" + name + ")": types.NewPointer(declared)} {
		for method := range types.NewMethodSet(of).Methods() {
			if method.Obj().Exported() {
				found = append(found, "method "+receiver+"."+method.Obj().Name()+strings.TrimPrefix(spellType(method.Type()), "func"))
			}
		}
	}
	return found
}

// spellType leaves out the names of a function's parameters and results, which callers never use.
func spellType(of types.Type) string {
	if signature, ok := of.(*types.Signature); ok && signature.TypeParams() == nil {
		of = types.NewSignatureType(nil, nil, nil, unnamed(signature.Params()), unnamed(signature.Results()), signature.Variadic())
	}
	return types.TypeString(of, (*types.Package).Name)
}

func unnamed(named *types.Tuple) *types.Tuple {
	var variables []*types.Var
	for variable := range named.Variables() {
		variables = append(variables, types.NewParam(token.NoPos, nil, "", variable.Type()))
	}
	return types.NewTuple(variables...)
}
