# The checks of the editors' set-ups. The including Makefile defines `build`, and the binary as
# $(PRSTV).
#
# Debian packages: neovim for test-editor; Node.js 20 with npm for lint-editors.

EDITORS := $(patsubst %/,%,$(dir $(lastword $(MAKEFILE_LIST))))
VSCODE_PACKAGES := $(EDITORS)/vscode/node_modules/.package-lock.json

.PHONY: test-editor lint-editors

# The test quits by itself, so reaching `cquit` means that it could not be run.
test-editor: build
	PATH='$(abspath $(dir $(PRSTV)))':"$$PATH" nvim --headless --clean -n \
	  -u $(EDITORS)/neovim/prstv.lua -c 'luafile $(EDITORS)/neovim/test.lua' -c cquit </dev/null

lint-editors: $(VSCODE_PACKAGES)
	cd $(EDITORS)/vscode && node_modules/.bin/eslint --max-warnings 0 . && node_modules/.bin/tsc

$(VSCODE_PACKAGES): $(EDITORS)/vscode/package.json $(EDITORS)/vscode/package-lock.json
	cd $(EDITORS)/vscode && npm ci --no-audit --no-fund
