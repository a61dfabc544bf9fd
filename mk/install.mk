# `make install`, `uninstall`, `deb` and `dist`.
PREFIX ?= /usr/local
# The binary finds its specs at ../share/c8opt, so only the prefix as a whole can move.
ROOT = $(DESTDIR)$(PREFIX)
MANUAL = share/man/man1/c8opt.1
COMPLETION = share/bash-completion/completions/c8opt

.PHONY: install uninstall deb dist docs-test
$(BUILD)/c8opt.1: $(BUILD)/c8opt packaging/manual.sh
	sh packaging/manual.sh $(BUILD)/c8opt > $@.tmp && mv $@.tmp $@

install: $(BUILD)/c8opt $(BUILD)/c8opt.1 $(wildcard $(BUILD)/c8opt-mpi)
	install -D -m 755 -t "$(ROOT)/bin" $(filter-out %.1,$^)
	install -D -m 644 $(BUILD)/c8opt.1 "$(ROOT)/$(MANUAL)"
	install -D -m 644 packaging/c8opt.bash "$(ROOT)/$(COMPLETION)"
	for file in $(wildcard include/*.h); do install -D -m 644 $$file "$(ROOT)/$$file" || exit 1; done
	install -D -m 644 -t "$(ROOT)/share/c8opt" packaging/spec.schema.json
	for file in $(wildcard README.md docs/*.* docs/*/*.*); do install -D -m 644 $$file "$(ROOT)/share/doc/c8opt/$$file" || exit 1; done
	for folder in $$(find specs/* results/* -type d); do \
	  install -d "$(ROOT)/share/c8opt/$$folder" && find $$folder -maxdepth 1 -type f \
	  -exec install -m 644 -t "$(ROOT)/share/c8opt/$$folder" {} + || exit 1; done

uninstall:
	rm -f "$(ROOT)/bin/c8opt" "$(ROOT)/bin/c8opt-mpi" "$(ROOT)/$(MANUAL)" "$(ROOT)/$(COMPLETION)"
	rm -f "$(ROOT)/include/c8opt.h"
	rm -rf "$(ROOT)/share/c8opt" "$(ROOT)/share/doc/c8opt"

deb: $(BUILD)/c8opt $(BUILD)/c8opt.1
	@$(PACKAGES) check dpkg-dev
	rm -rf $(BUILD)/deb
	umask 022 && $(MAKE) --no-print-directory -s install DESTDIR=$(BUILD)/deb/root PREFIX=/usr
	sh packaging/deb.sh $(BUILD)/deb $(VERSION) $(BUILD)

# In a checkout the tarball holds the tracked files; in an unpacked tarball, all but the build.
dist:
	@mkdir -p $(BUILD)
	{ if [ -e .git ]; then git ls-files; else find . -path ./build -prune -o -type f -printf '%P\n'; fi; } | \
	  LC_ALL=C sort | tar -czf $(BUILD)/c8opt-$(VERSION).tar.gz --owner=0 --group=0 --numeric-owner \
	  --transform 's,^,c8opt-$(VERSION)/,' -T -

# Runs the commands of the README and the manual from the unpacked .deb. PAGES picks some pages.
docs-test: deb
	tests/cli/docs.sh $(BUILD)/c8opt_$(VERSION)_$$(dpkg --print-architecture).deb $(PAGES)
