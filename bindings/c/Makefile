# make        builds libfecgen_c, fecgen.h and fecgen_pkg.sv, in build/
# make test   runs the examples, in C and in Verilator

MAKEFLAGS += --no-print-directory
BUILD ?= build
CARGO ?= cargo
FECGEN ?= $(CARGO) run --quiet --locked --release --package fecgen --
CFLAGS ?= -O2 -std=c99 -Wall -Wextra -pedantic

LIBRARY := libfecgen_c.$(if $(filter Darwin,$(shell uname)),dylib,so)
TARGET := $(or $(CARGO_TARGET_DIR),../../target)
LINK = -L$(abspath $(BUILD)) -Wl,-rpath,$(abspath $(BUILD)) -lfecgen_c

.PHONY: all library test examples clean

all: library $(BUILD)/fecgen_pkg.sv

# Cargo knows what is out of date.
library:
	mkdir -p $(BUILD)
	FECGEN_HEADER_DIR=$(abspath $(BUILD)) $(CARGO) build --locked --release --package fecgen-c
	cp $(TARGET)/release/$(LIBRARY) $(BUILD)

$(BUILD)/fecgen_pkg.sv: fecgen_pkg.sv
	mkdir -p $(BUILD)
	cp $< $@

test: all
	$(MAKE) examples

# The scoreboard must pass the core as it is generated, and fail one that flags too few words.
examples: $(BUILD)/correct $(BUILD)/sound/Vscoreboard $(BUILD)/broken/Vscoreboard
	$(BUILD)/correct
	$(BUILD)/sound/Vscoreboard
	! $(BUILD)/broken/Vscoreboard > $(BUILD)/broken.log 2>&1
	grep -o 'word [0-9]* has a wrong.*' $(BUILD)/broken.log
	@echo PASS

$(BUILD)/correct: examples/correct.c $(BUILD)/fecgen.h
	$(CC) $(CFLAGS) -I$(BUILD) $< -o $@ $(LINK)

$(BUILD)/sound.v: $(BUILD)/$(LIBRARY)
	$(FECGEN) generate rs:15,9 --name decoder --out - > $@

$(BUILD)/broken.v: $(BUILD)/sound.v
	sed 's/roots != length/roots > length/' $< > $@

$(BUILD)/%/Vscoreboard: $(BUILD)/fecgen_pkg.sv examples/scoreboard.sv $(BUILD)/%.v
	verilator --binary --top-module scoreboard --Mdir $(@D) -LDFLAGS '$(LINK)' $^ > $(@D).log

clean:
	rm -rf $(BUILD)

.DELETE_ON_ERROR:
