# `make check` runs the unit tests. scripts/test runs them and all the rest.

LDADD = $(core_libs) $(CMOCKA_LIBS)

unit_tests = \
	tests/unit/test_mib \
	tests/unit/test_parse \
	tests/unit/test_queue \
	tests/unit/test_schema \
	tests/unit/test_settings \
	tests/unit/test_store \
	tests/unit/test_text

check_PROGRAMS = tests/tools/print-mapping
if WITH_CMOCKA
check_PROGRAMS += $(unit_tests)
TESTS = $(unit_tests)
endif

# These link only with -fsanitize=fuzzer in LDFLAGS.
fuzz_targets = \
	tests/fuzz/document \
	tests/fuzz/netlink \
	tests/fuzz/oid \
	tests/fuzz/settings \
	tests/fuzz/wire
tests_fuzz_wire_SOURCES = tests/fuzz/wire.c src/dlmod/parse.c

EXTRA_PROGRAMS = $(fuzz_targets)
CLEANFILES += $(EXTRA_PROGRAMS)

fuzzers: $(fuzz_targets)
.PHONY: fuzzers
