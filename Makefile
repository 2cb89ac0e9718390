PREFIX ?= /usr/local
PYTHON ?= /usr/bin/python3
ARGS ?= demo
PACKAGES ?= ./...
ROOMS ?= $(CORPUS)/../rooms
MIDI ?= $(CORPUS)/../midi
ifndef VERSION
VERSION := $(shell scripts/version)
endif
export PYTHON SKIP_PACKAGES LINK_SOURCE

GO := scripts/go
NEED := scripts/install-packages
CROSS := scripts/cross/for
GO_BUILD := $(GO) build -trimpath -buildvcs=false -ldflags '-X main.version=$(VERSION)'
LINTER_VERSION := v2.15.0
LINTER := .tools/golangci-lint-$(LINTER_VERSION)/golangci-lint
# The linter opens the files that its cache and Go's name, so neither may answer for another checkout. With -trimpath,
# Go's would: cgo's output holds the folder in which it was first built.
LINT = PATH="$$($(GO) env GOROOT)/bin:$$PATH" GOFLAGS="$$GOFLAGS -trimpath=false" \
	GOLANGCI_LINT_CACHE="$(CURDIR)/build/lint-cache" $(LINTER) run

# Folders are listed too, so that deleting a file causes a build.
SOURCES := go.mod go.sum $(shell find cmd configs dsp stream tracker -name testdata -prune -o ! -name '*_test.go' -print)
LINK_SOURCES := $(wildcard cmd/entrain-link/*.cpp) scripts/build-link

# Not every shell expands the ~ in "make install PREFIX=~/.local".
expand_home = $(patsubst ~/%,$(HOME)/%,$(1))

.PHONY: build run test test-tools test-go test-python race lint lint-go lint-python lint-shell accuracy bench train
.PHONY: install uninstall dist dist-windows dist-arm64 check-install check-windows check-arm64 check-macos
.PHONY: freeze clean help always
.DELETE_ON_ERROR:
.NOTPARALLEL:

build: bin/entrain bin/entrain-link ## build bin/entrain, bin/entrain-link and the C library

bin/entrain: $(SOURCES) build/version
	@$(NEED) build
	CGO_ENABLED=1 $(GO_BUILD) -o $@ ./cmd/entrain
	@touch $@

# entrain works without it, so the build goes on if its packages cannot be installed.
bin/entrain-link: $(LINK_SOURCES)
	@$(if $(LINK_SOURCE),,$(NEED) link || true)
	@scripts/build-link $@

# This changes only with the version, so "sudo make install" after "make" builds nothing as root.
build/version: always
	@mkdir -p build
	@echo '$(VERSION)' | cmp -s - $@ || echo '$(VERSION)' >$@

run: bin/entrain bin/entrain-link ## build the programs, then run the demo, or entrain with ARGS="..."
	bin/entrain $(ARGS)

# The programs are built with this flag. When the tests use it too, Go compiles each package once.
test-go freeze: export GOFLAGS += -trimpath

test: test-python test-go ## run all the tests

test-go: test-tools ## run the Go tests, or those of PACKAGES=./tracker/...
	$(GO) test -count=1 -timeout 30m $(PACKAGES)

# The tests that need PipeWire are skipped where it cannot be unpacked, but fail if CI is set.
test-tools:
	@$(NEED) build test
	@$(if $(SKIP_PACKAGES),,! command -v apt-get >/dev/null || scripts/unpack-pipewire || true)

test-python: ## run the tests of the training code
ifeq ($(shell uname -s),Darwin)
	@echo "Skipping the training code's tests, which need Debian's sound fonts."
else
	@$(NEED) test
	$(PYTHON) -m pytest -q
endif

# The PortAudio binding passes an integer as a pointer, which the pointer check rejects.
race: test-tools ## run the Go tests under the race detector
	$(GO) test -count=1 -timeout 60m -race -gcflags=all=-d=checkptr=0 $(PACKAGES)

lint: lint-go lint-python lint-shell ## run all the linters

lint-go: $(LINTER) ## run go vet and golangci-lint, on PACKAGES if given
	@$(NEED) build
	$(GO) vet -trimpath=false -tags soak $(PACKAGES)
	$(LINT) $(PACKAGES)

$(LINTER):
	@$(NEED) build
	GOBIN="$(CURDIR)/$(@D)" $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINTER_VERSION)

lint-python: ## run flake8 and mypy
	@$(NEED) lint
	$(PYTHON) -m flake8
	$(PYTHON) -m mypy

lint-shell: ## run shellcheck
	@$(NEED) lint
	shellcheck .ci/run $$(grep -rlE '^#(!.*| shellcheck shell=ba)sh$$' scripts)

# Left at a file's own rate, aubiotrack does far worse on clips of 22 kHz and less.
accuracy: bin/entrain ## score CORPUS=folder, beside the classic preset and aubiotrack
	@test -d "$(call expand_home,$(CORPUS))/test" || { echo 'Set CORPUS to a folder with sets of annotated music under test/.' >&2; exit 2; }
	@$(NEED) compare
	bin/entrain eval --compare classic --compare-command 'aubiotrack -r 44100 {}' "$(call expand_home,$(CORPUS))/test"

bench: bin/entrain ## measure CPU time beside aubiotrack and an optional BASELINE=program, by stage and live
	@$(NEED) compare bench
	@$(GO) run ./cmd/internal/bench $(if $(BASELINE),--baseline "$(call expand_home,$(BASELINE))") bin/entrain
	@$(GO) test ./tracker -run '^$$' -bench Stages
ifeq ($(shell uname -s),Linux)
	@$(MAKE) -s test-tools
	@$(GO) test -tags soak ./cmd/entrain -run TestLiveCost -v -program "$(CURDIR)/bin/entrain" \
		$(if $(BASELINE),-baseline "$$(realpath "$(call expand_home,$(BASELINE))")")
endif

train: ## rebuild the model's weights from CORPUS=folder, ROOMS=folder and MIDI=folder; takes hours, and resumes
	@test -d "$(call expand_home,$(CORPUS))/train" || { echo 'Set CORPUS to a folder with sets of annotated music under train/.' >&2; exit 2; }
	@$(NEED) build train
	scripts/train "$(call expand_home,$(CORPUS))" "$(call expand_home,$(ROOMS))" "$(call expand_home,$(MIDI))"

install: build ## install under PREFIX (/usr/local), with the man page, completions and systemd unit
	@scripts/install "$(call expand_home,$(PREFIX))"

uninstall: ## remove what install put under PREFIX
	@scripts/install --remove "$(call expand_home,$(PREFIX))"

dist: build ## leave a .deb, the man page, completions and the systemd unit in dist/
	@$(NEED) dist
	scripts/dist '$(VERSION)'

dist-windows: build/windows/entrain-link.exe ## leave a zip for 64-bit Windows in dist/
	@$(NEED) build windows
	$(CROSS) windows $(GO_BUILD) -o build/windows/entrain.exe ./cmd/entrain
	$(CROSS) windows scripts/dist-windows '$(VERSION)'

# The man page and the completions are printed by the program for this computer.
dist-arm64: bin/entrain build/arm64/entrain-link ## leave a .deb for 64-bit Raspberry Pi OS in dist/
	@$(NEED) build arm64
	$(CROSS) arm64 $(GO_BUILD) -o build/arm64/entrain ./cmd/entrain
	$(CROSS) arm64 scripts/dist '$(VERSION)'

build/windows/entrain-link.exe build/arm64/entrain-link: $(LINK_SOURCES)
	@$(NEED) build $(notdir $(@D))
	@$(CROSS) $(notdir $(@D)) scripts/build-link $@

check-install: ## try make install, the .deb, go install and pip install outside the checkout, and check the manual's links
	@$(NEED) build link dist check-install
	scripts/check-install

check-windows: bin/entrain dist-windows ## run the zip's programs under Wine, on files and live
	@$(NEED) check-windows
	scripts/check-windows

check-arm64: dist-arm64 ## run the vector tests and the .deb's programs under QEMU
	@$(NEED) check-arm64
	$(CROSS) arm64 scripts/check-arm64

check-macos: ## check the types in the Go code as it is built for macOS
	$(GO) run ./cmd/internal/typecheck darwin/arm64 ./...

freeze: ## rewrite the lists of documented commands, flags, keys, fields and bindings' names
	@$(NEED) build
	$(GO) test ./cmd/entrain -count=1 -run TestFrozenInterface -freeze

# Each binding adds its own targets, and adds to test and lint.
include $(wildcard bindings/*/rules.mk)

clean: ## remove what was built, but for the tools in .tools
	rm -rf bin build dist

help: ## list these targets
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / { printf "  %-20s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)
