# The checks of the teaching material that need more than cargo. The including Makefile defines
# `build`, and the binary as $(PRSTV).
#
# Debian packages: chromium and fonts-dejavu-core for test-browser; texlive-latex-base,
# texlive-pictures, poppler-utils and graphviz for test-figures; and Node.js 20 with npm for all.

TEACH := $(patsubst %/,%,$(dir $(lastword $(MAKEFILE_LIST))))
TEACH_PACKAGES := $(TEACH)/node_modules/.package-lock.json

.PHONY: test-browser lint-page test-figures

test-browser: build $(TEACH_PACKAGES)
	PRSTV='$(abspath $(PRSTV))' node --test $(TEACH)/checks/lesson.test.js $(TEACH)/checks/proof.test.js

lint-page: build $(TEACH_PACKAGES)
	cd $(TEACH) && node_modules/.bin/eslint --max-warnings 0 . && node_modules/.bin/tsc

test-figures: build
	PRSTV='$(abspath $(PRSTV))' node --test $(TEACH)/checks/figures.test.js

$(TEACH_PACKAGES): $(TEACH)/package.json $(TEACH)/package-lock.json
	cd $(TEACH) && npm ci --no-audit --no-fund
