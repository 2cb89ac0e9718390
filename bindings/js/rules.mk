# The JavaScript package and the web page. The Makefile includes this.

JS := bindings/js
JS_WORK := build/js
JS_TOOLS := $(JS)/node_modules/.package-lock.json
JS_MONITOR := $(addprefix stream/sink/internal/web/,monitor.html monitor.css monitor.js controls.js)
JS_BUNDLED := $(addprefix $(JS_WORK)/,entrain.wasm settings.json licences.txt) $(JS_TOOLS) build/version LICENSE \
	$(JS)/build.js $(JS)/src $(wildcard $(JS)/src/*)
FOR_WASM := GOOS=wasip1 GOARCH=wasm CGO_ENABLED=0

.PHONY: dist-js dist-web test-js lint-js bench-js freeze-js

dist-js: $(JS_WORK)/entrain.tgz ## leave the npm package in dist/
	@mkdir -p dist
	rm -f dist/entrain-*.tgz
	cp $< dist/entrain-$(patsubst v%,%,$(VERSION)).tgz

dist-web: $(JS_WORK)/page/index.html ## leave a web page that needs no installing in dist/web/
	@mkdir -p dist
	rm -rf dist/web
	cp -R $(<D) dist/web

test: test-js
test-js: bin/entrain $(JS_WORK)/entrain.tgz $(JS_WORK)/page/index.html ## test the npm package and the web page
	@$(NEED) js
	node --test $(JS)/test/*.test.js

# ESLint sees only what is below the folder that it runs in, and the monitor's scripts are outside this one.
# The linter "unused" does not know that go:wasmexport uses a function.
lint: lint-js
lint-js: $(JS_TOOLS) $(LINTER) ## run ESLint and tsc, and the Go linters on the WebAssembly module
	$(JS)/node_modules/.bin/eslint --max-warnings 0 --config $(JS)/eslint.config.js $(JS) $(dir $(firstword $(JS_MONITOR)))
	$(JS)/node_modules/.bin/tsc --project $(JS)
	$(FOR_WASM) $(LINT) --disable unused ./cmd/entrain-wasm

bench-js: bin/entrain $(JS_WORK)/entrain.tgz $(JS_WORK)/page/index.html ## measure the npm package's size and speed, and the page's timing
	@$(NEED) js
	@node $(JS)/test/bench.js

freeze: freeze-js
freeze-js: $(JS_TOOLS)
	FREEZE=1 node --test $(JS)/test/frozen.test.js

$(JS_TOOLS): $(JS)/package.json $(JS)/package-lock.json
	@$(NEED) js
	cd $(JS) && npm ci --include=dev --ignore-scripts --no-audit --no-fund
	@touch $@

$(JS_WORK)/entrain.wasm: $(SOURCES)
	$(FOR_WASM) $(GO) build -trimpath -buildvcs=false -buildmode=c-shared -ldflags '-s -w' -o $@ ./cmd/entrain-wasm
	@touch $@

$(JS_WORK)/settings.json: $(SOURCES)
	@mkdir -p $(@D)
	$(GO) run -trimpath ./cmd/entrain-wasm/settings >$@

$(JS_WORK)/licences.txt: $(JS_WORK)/entrain.wasm
	$(FOR_WASM) scripts/go-licences ./cmd/entrain-wasm >$@

$(JS_WORK)/entrain.tgz: $(JS_BUNDLED) $(addprefix $(JS)/,entrain.d.ts README.md)
	node $(JS)/build.js package $(JS_WORK) '$(VERSION)'
	cd $(JS_WORK)/package && mv "$$(npm pack --silent)" ../$(@F)

$(JS_WORK)/page/index.html: $(JS_BUNDLED) $(JS_MONITOR) $(wildcard $(JS)/page/*)
	node $(JS)/build.js page $(JS_WORK) '$(VERSION)'
