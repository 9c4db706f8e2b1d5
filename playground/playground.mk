# The playground. The including Makefile defines `build`, and the binary as $(PRSTV).
#
# It needs Node.js 20 with npm, and a Rust that can build WebAssembly; see playground/build-module.
# The test and the benchmark also need Chromium.

SITE := target/playground
PLAYGROUND_PACKAGES := playground/node_modules/.package-lock.json
ON_SITE := PRSTV='$(abspath $(PRSTV))' SITE='$(abspath $(SITE))'

.PHONY: playground test-playground lint-playground bench-playground

playground: $(PLAYGROUND_PACKAGES)
	mkdir -p $(SITE)
	playground/build-module $(SITE)/prstv.wasm.gz
	cp playground/static/* $(SITE)
	playground/node_modules/.bin/esbuild playground/src/main.ts playground/src/worker.ts \
	  --bundle --minify --target=es2022 --loader:.pr=text --loader:.stv=text \
	  --log-level=warning --outdir=$(SITE)
	@echo 'Put the folder $(SITE) on any web host. To try it here: python3 -m http.server -d $(SITE)'

test-playground: build playground
	$(ON_SITE) node --test-reporter=spec playground/checks/playground.test.js

lint-playground: $(PLAYGROUND_PACKAGES)
	cd playground && node_modules/.bin/eslint --max-warnings 0 . && node_modules/.bin/tsc

bench-playground: playground
	$(ON_SITE) node playground/checks/benchmark.js

$(PLAYGROUND_PACKAGES): playground/package.json playground/package-lock.json
	cd playground && npm ci --no-audit --no-fund
