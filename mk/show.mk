# The page of `c8opt show`. Its files are copied into the binary when cli/show/page.c is assembled.
$(BUILD)/obj/cli/show/page.o: $(wildcard cli/show/*.html cli/show/*.css cli/show/*.js)

# `make show-test` drives the page in headless Chromium, and `make picture` remakes the picture of
# it in the README. CHROMIUM names the browser if it is not on the PATH.
.PHONY: show-test picture
show-test: $(BUILD)/c8opt
	@if command -v node >/dev/null; then C8OPT=$< node tests/show/test_page.mjs; \
	  else echo 'show-test: skipped, since Node.js is missing'; fi

picture: $(BUILD)/c8opt
	$< show specs/puzzles/sort.c results/puzzles/sort.asm --rules judge --time 60 -o $(BUILD)/sort.html
	node tests/show/picture.mjs $(BUILD)/sort.html docs/show.png
