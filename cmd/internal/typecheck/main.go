// Command typecheck checks the types in packages and their tests as they would be built for another
// system. It needs no C compiler for that system: cgo files are checked too, but for the names that
// they take from C. "go vet" would either run the compiler or leave those files out.
//
// Usage: typecheck GOOS/GOARCH PACKAGE...
package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

func main() {
	if len(os.Args) < 3 || !strings.Contains(os.Args[1], "/") {
		fmt.Fprintln(os.Stderr, "Usage: typecheck GOOS/GOARCH PACKAGE...")
		os.Exit(2)
	}
	if err := check(os.Args[1], os.Args[2:]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	fmt.Println("ok: no type errors for", os.Args[1])
}

// A listing is what "go list" reports of a package.
type listing struct {
	ImportPath, Dir   string
	GoFiles, CgoFiles []string
	ImportMap         map[string]string
	Module            *struct{ Main bool }
}

// list returns the packages and all that they import, each after its imports.
func list(system, processor string, patterns []string) ([]listing, error) {
	command := exec.Command("go", append([]string{"list", "-json", "-deps", "-test"}, patterns...)...)
	command.Env = append(os.Environ(), "GOOS="+system, "GOARCH="+processor, "CGO_ENABLED=1")
	command.Stderr = os.Stderr
	output, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("go list: %w", err)
	}
	var listings []listing
	for decoder := json.NewDecoder(bytes.NewReader(output)); decoder.More(); {
		var next listing
		if err := decoder.Decode(&next); err != nil {
			return nil, err
		}
		if !strings.HasSuffix(next.ImportPath, ".test") { // a test's generated main package
			listings = append(listings, next)
		}
	}
	return listings, nil
}

type importerFunc func(path string) (*types.Package, error)

func (f importerFunc) Import(path string) (*types.Package, error) { return f(path) }

// check returns the errors in this module's packages. Of other modules it reads the declarations alone.
func check(platform string, patterns []string) error {
	system, processor, _ := strings.Cut(platform, "/")
	listings, err := list(system, processor, patterns)
	if err != nil {
		return err
	}
	positions := token.NewFileSet()
	checked := map[string]*types.Package{"unsafe": types.Unsafe}
	var faults []string
	for _, pkg := range listings {
		if checked[pkg.ImportPath] != nil {
			continue
		}
		var files []*ast.File
		for _, name := range slices.Concat(pkg.GoFiles, pkg.CgoFiles) {
			file, err := parser.ParseFile(positions, filepath.Join(pkg.Dir, name), nil, parser.SkipObjectResolution)
			if err != nil {
				return err
			}
			files = append(files, file)
		}
		ours := pkg.Module != nil && pkg.Module.Main
		config := types.Config{
			FakeImportC:      true,
			IgnoreFuncBodies: !ours,
			Sizes:            types.SizesFor("gc", processor),
			Importer: importerFunc(func(path string) (*types.Package, error) {
				if mapped, ok := pkg.ImportMap[path]; ok {
					path = mapped
				}
				return checked[path], nil
			}),
			Error: func(err error) {
				// A value of one of C's types has an invalid type here. Any other such value has an error of its own.
				fromC := len(pkg.CgoFiles) > 0 && strings.Contains(err.Error(), "invalid type")
				// A package is listed twice, with and without its tests.
				if ours && !fromC && !slices.Contains(faults, err.Error()) {
					faults = append(faults, err.Error())
				}
			},
		}
		checked[pkg.ImportPath], _ = config.Check(pkg.ImportPath, positions, files, nil)
	}
	if len(faults) > 0 {
		return errors.New(strings.Join(faults, "\n"))
	}
	return nil
}
