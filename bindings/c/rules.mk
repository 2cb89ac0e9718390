.PHONY: test-c lint-c

LIBRARY := build/lib/$(if $(filter Darwin,$(shell uname -s)),libentrain.1.dylib,libentrain.so.1)
LIBRARY_SOURCES := $(SOURCES) bindings/c/entrain.h scripts/build-library build/version
C_SOURCES := $(filter-out $(if $(filter Darwin,$(shell uname -s)),%_linux.c),$(wildcard cmd/libentrain/*.c bindings/c/*/*.c))
C_WARNINGS := -fsyntax-only -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Werror

build: $(LIBRARY)
$(LIBRARY): $(LIBRARY_SOURCES)
	@$(NEED) library
	scripts/build-library $@ '$(VERSION)'

dist-windows: build/windows/libentrain.dll
dist-arm64: build/arm64/libentrain.so.1
build/windows/libentrain.dll build/arm64/libentrain.so.1: $(LIBRARY_SOURCES)
	@$(NEED) build $(notdir $(@D))
	$(CROSS) $(notdir $(@D)) scripts/build-library $@ '$(VERSION)'

test: test-c
test-c: bin/entrain $(LIBRARY) ## install the C library outside the checkout, and test it
	@$(NEED) test-bindings
	$(PYTHON) -m pytest -q bindings/c/tests

# cmd/libentrain/entrain.c includes a header that cgo writes. The underscore hides its folder from "./...".
lint: lint-c
lint-c: ## run cppcheck and the compiler's warnings on the C binding
	@$(NEED) build lint
	@mkdir -p build/_cgo
	$(GO) tool cgo -objdir build/_cgo/ -srcdir cmd/libentrain -- -I '$(CURDIR)/bindings/c' handles.go tracker.go grid.go
	$(CC) -std=c11 $(C_WARNINGS) -Ibindings/c -isystem build/_cgo $$(pkg-config --cflags portaudio-2.0) $(C_SOURCES)
	$(CC) -std=c99 $(C_WARNINGS) -x c bindings/c/entrain.h
	$(CXX) -std=c++11 $(C_WARNINGS) -x c++ bindings/c/entrain.h
	cppcheck --quiet --error-exitcode=1 --enable=warning,style,performance,portability --std=c11 -Ibindings/c $(C_SOURCES)
