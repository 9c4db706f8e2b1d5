# `make` builds target/release/prstv. `make test` needs nothing outside this repository.

PRSTV := target/debug/prstv
MEASURE := target/release/examples/measure
CORPUS_FOLDER = $(or $(CORPUS),$(error name the folder of public definitions: CORPUS=DIR))

.PHONY: release build test test-proofs test-newer-coqs lint corpus derived bench scaling steps mutation properties fuzz test-install

release:
	cargo build --locked --release --workspace --bins --examples

build:
	cargo test --locked --workspace --no-run

test:
	cargo test --locked --workspace

# These need Coq or Rocq. They compile the theory, and prove the library.
test-proofs:
	cargo test --locked --workspace --test cli --test properties -- --ignored

# The same tests on Coq 8.20 and Rocq 9, which apt fetches into the folder COQS.
COQS ?= target/coqs
test-newer-coqs:
	set -e; for suite in trixie forky; do \
	    proofs/fetch-coq $$suite "$(COQS)/$$suite"; \
	    PATH="$(abspath $(COQS))/$$suite/bin:$$PATH" $(MAKE) test-proofs; \
	done

lint:
	cargo fmt --all --check
	cargo clippy --locked --workspace --all-targets -- -D warnings

# SLOW=1 adds the problems that take more than a few seconds.
corpus: build
	target/debug/examples/measure corpus $(CORPUS_FOLDER) $(if $(SLOW),--slow)

derived: build
	target/debug/examples/measure derived $(CORPUS_FOLDER)

# These take the figures in docs/. `bench` needs Maude and OCaml, and it and `scaling` need GNU time.
# With `bench`, OTHERS=1 takes the further problems on which Maude is slow.
bench scaling steps: release
	$(MEASURE) $@ $(CORPUS_FOLDER) $(if $(OTHERS),--others)

mutation: release
	$(MEASURE) mutation $(if $(SURVIVORS),--survivors)

CASES ?= 10000
properties:
	PRSTV_CASES=$(CASES) cargo test --locked -p prstv --test properties

SECONDS ?= 120
fuzz:
	fuzz/run $(SECONDS)

test-install:
	tests/install

-include crates/teach/teach.mk
-include playground/playground.mk
-include editors/editors.mk
