# `make check` runs the unit tests. `scripts/test all` runs them and all the rest.

LDADD = $(ifyangd_LDADD) $(CMOCKA_LIBS)

unit_tests = \
	tests/unit/test_bonds \
	tests/unit/test_bridges \
	tests/unit/test_nic_stats \
	tests/unit/test_statistics \
	tests/unit/test_edit \
	tests/unit/test_ethernet \
	tests/unit/test_framing \
	tests/unit/test_inventory \
	tests/unit/test_manager \
	tests/unit/test_mib \
	tests/unit/test_one_bridge \
	tests/unit/test_parse \
	tests/unit/test_pdu \
	tests/unit/test_queue \
	tests/unit/test_record \
	tests/unit/test_schema \
	tests/unit/test_settings \
	tests/unit/test_store \
	tests/unit/test_text \
	tests/unit/test_times \
	tests/unit/test_daemon_wait
tests_unit_test_framing_SOURCES = tests/unit/test_framing.c src/netconf/framing.c
tests_unit_test_daemon_wait_SOURCES = tests/unit/test_daemon_wait.c src/dlmod/daemon_wait.c

check_PROGRAMS = tests/tools/print-mapping
if WITH_CMOCKA
check_PROGRAMS += $(unit_tests)
TESTS = $(unit_tests)
endif

# These link only with -fsanitize=fuzzer in LDFLAGS.
fuzz_targets = \
	tests/fuzz/document \
	tests/fuzz/netconf \
	tests/fuzz/netlink \
	tests/fuzz/oid \
	tests/fuzz/record \
	tests/fuzz/settings \
	tests/fuzz/wire
tests_fuzz_netconf_SOURCES = tests/fuzz/netconf.c src/netconf/element.c src/netconf/framing.c
tests_fuzz_wire_SOURCES = tests/fuzz/wire.c src/dlmod/parse.c

tests_bench_floor_LDADD =

EXTRA_PROGRAMS = $(fuzz_targets) tests/bench/floor
CLEANFILES += $(EXTRA_PROGRAMS)

fuzzers: $(fuzz_targets)

# For one part, or other sizes: make bench BENCH_PARTS=walks BENCH_LINKS=50000
BENCH_LINKS = 1000 10000
bench: all tests/bench/floor
	cd $(srcdir)/tests && IFYANG_BUILD="$(abs_builddir)" python3 -B -m bench.main \
		$(BENCH_PARTS) $(BENCH_LINKS)

.PHONY: fuzzers bench

EXTRA_DIST += tests/conftest.py tests/pytest.ini tests/unit/unit.h tests/fuzz/fuzz.h \
	tests/bench/agents.py tests/bench/bridging.py tests/bench/changes.py tests/bench/main.py \
	tests/bench/managing.py tests/bench/poll.py tests/bench/walks.py \
	tests/fixtures tests/harness tests/integration tests/package tests/vm

dist-hook:
	find $(distdir) -name __pycache__ -prune -exec rm -rf {} +
