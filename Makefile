PREFIX ?= /usr/local
PYTHON ?= /usr/bin/python3
ARGS ?= demo
PACKAGES ?= ./...
ifndef VERSION
VERSION := $(shell scripts/version)
endif
export PYTHON SKIP_PACKAGES

GO := scripts/go
NEED := scripts/install-packages
LINTER_VERSION := v2.15.0
LINTER := .tools/golangci-lint-$(LINTER_VERSION)/golangci-lint

# Folders are listed too, so that deleting a file causes a build.
SOURCES := go.mod go.sum $(shell find cmd configs dsp stream tracker -name testdata -prune -o ! -name '*_test.go' -print)

# Not every shell expands the ~ in "make install PREFIX=~/.local".
expand_home = $(patsubst ~/%,$(HOME)/%,$(1))

.PHONY: build run test test-go test-python race lint lint-go lint-python lint-shell accuracy bench train
.PHONY: install uninstall dist check-install freeze clean help always
.DELETE_ON_ERROR:
.NOTPARALLEL:

build: bin/entrain ## build bin/entrain

bin/entrain: $(SOURCES) build/version
	@$(NEED) build
	CGO_ENABLED=1 $(GO) build -trimpath -buildvcs=false -ldflags '-X main.version=$(VERSION)' -o $@ ./cmd/entrain
	@touch $@

# This changes only with the version, so "sudo make install" after "make" builds nothing as root.
build/version: always
	@mkdir -p build
	@echo '$(VERSION)' | cmp -s - $@ || echo '$(VERSION)' >$@

run: build ## build, then run the demo, or entrain with ARGS="..."
	bin/entrain $(ARGS)

test: test-python test-go ## run all the tests

test-go: ## run the Go tests, or those of PACKAGES=./tracker/...
	@$(NEED) build test
	$(GO) test -count=1 -timeout 30m $(PACKAGES)

test-python: ## run the tests of the training code
ifeq ($(shell uname -s),Darwin)
	@echo "Skipping the training code's tests, which need Debian's sound fonts."
else
	@$(NEED) test
	$(PYTHON) -m pytest -q
endif

# The PortAudio binding passes an integer as a pointer, which the pointer check rejects.
race: ## run the Go tests under the race detector
	@$(NEED) build test
	$(GO) test -count=1 -timeout 60m -race -gcflags=all=-d=checkptr=0 $(PACKAGES)

lint: lint-go lint-python lint-shell ## run all the linters

lint-go: $(LINTER) ## run go vet and golangci-lint, on PACKAGES if given
	@$(NEED) build
	$(GO) vet -tags soak $(PACKAGES)
	PATH="$$($(GO) env GOROOT)/bin:$$PATH" $(LINTER) run $(PACKAGES)

$(LINTER):
	@$(NEED) build
	GOBIN="$(CURDIR)/$(@D)" $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINTER_VERSION)

lint-python: ## run flake8 and mypy
	@$(NEED) lint
	$(PYTHON) -m flake8
	$(PYTHON) -m mypy

lint-shell: ## run shellcheck
	@$(NEED) lint
	shellcheck .ci/run $$(grep -l '^#!.*sh$$' scripts/*)

# Left at a file's own rate, aubiotrack does far worse on clips of 22 kHz and less.
accuracy: build ## score CORPUS=folder, beside the classic preset and aubiotrack
	@test -d "$(call expand_home,$(CORPUS))/test" || { echo 'Set CORPUS to a folder with sets of annotated music under test/.' >&2; exit 2; }
	@$(NEED) compare
	bin/entrain eval --compare classic --compare-command 'aubiotrack -r 44100 {}' "$(call expand_home,$(CORPUS))/test"

bench: build ## measure CPU time beside aubiotrack, the worst frame and each stage
	@$(NEED) compare bench
	@$(GO) run ./cmd/internal/bench bin/entrain
	@$(GO) test ./tracker -run '^$$' -bench Stages

train: ## rebuild the model's weights from CORPUS=folder, in under an hour
	@test -d "$(call expand_home,$(CORPUS))/train" || { echo 'Set CORPUS to a folder with sets of annotated music under train/.' >&2; exit 2; }
	@$(NEED) build train
	scripts/train "$(call expand_home,$(CORPUS))"

install: build ## install under PREFIX (/usr/local), with the man page, completions and systemd unit
	@scripts/install "$(call expand_home,$(PREFIX))"

uninstall: ## remove what install put under PREFIX
	@scripts/install --remove "$(call expand_home,$(PREFIX))"

dist: build ## leave a .deb, the man page, completions and the systemd unit in dist/
	@$(NEED) dist
	scripts/dist '$(VERSION)'

check-install: ## try make install, the .deb and go install, outside the checkout
	@$(NEED) build dist check-install
	scripts/check-install

freeze: ## add today's exported names, flags and event fields to those that must stay
	@$(NEED) build
	$(GO) test ./cmd/entrain -count=1 -run TestFrozenInterface -freeze

clean: ## remove what was built, but for the tools in .tools
	rm -rf bin build dist

help: ## list these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  %-14s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)
