# One Makefile for the tree. docs/architecture.md says what each folder is for.

default_config = $(sysconfdir)/ifyangd.conf
default_socket = $(runstatedir)/ifyang/control.sock
default_state_dir = $(localstatedir)/lib/ifyang

# In place of autoconf's, whose PACKAGE_* names Net-SNMP's headers define too.
DEFS = -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 $(FEATURES) \
	-DIFYANG_VERSION='"$(VERSION)"' -DYANG_MODULE_DIRS='"$(YANG_MODULE_DIRS)"' \
	-DDEFAULT_CONFIG='"$(default_config)"' -DDEFAULT_SOCKET='"$(default_socket)"' \
	-DDEFAULT_STATE_DIR='"$(default_state_dir)"' -DHELPER_DIR='"$(pkglibexecdir)"'
AM_CPPFLAGS = -I$(srcdir)/src $(YANG_CFLAGS) $(NL_CFLAGS) $(SNMP_CFLAGS) $(JANSSON_CFLAGS) \
	$(EXPAT_CFLAGS) $(CAP_CFLAGS) $(NETCONF_CFLAGS) $(CMOCKA_CFLAGS)
# All is position-independent and hidden, since ifyang.so takes some of it into snmpd.
AM_CFLAGS = -std=c11 -pthread -fPIC -fvisibility=hidden $(WARNINGS)
AM_LDFLAGS = -Wl,--as-needed
ARFLAGS = cr

noinst_LIBRARIES = libbase.a libcore.a

# What every program shares.
libbase_a_SOURCES = \
	src/control/client.c src/control/client.h \
	src/control/wire.c src/control/wire.h \
	src/util/alloc.c src/util/alloc.h \
	src/util/buf.c src/util/buf.h \
	src/util/clock.c src/util/clock.h \
	src/util/decode.c src/util/decode.h \
	src/util/error.c src/util/error.h \
	src/util/file.c src/util/file.h \
	src/util/limits.h \
	src/util/log.c src/util/log.h \
	src/util/name.c src/util/name.h \
	src/util/text.c src/util/text.h

# The daemon without its main, which the tests link too.
libcore_a_SOURCES = \
	src/control/commands.c \
	src/control/control.h \
	src/control/events.c \
	src/control/import.c \
	src/control/job.c \
	src/control/listener.c \
	src/control/peer.c \
	src/control/private.h \
	src/control/view.c \
	src/control/writes.c \
	src/daemon/conffile.c \
	src/daemon/options.c src/daemon/options.h \
	src/daemon/privileges.c src/daemon/privileges.h \
	src/daemon/service.c src/daemon/service.h \
	src/daemon/settings.c src/daemon/settings.h \
	src/kernel/casts.c src/kernel/casts.h \
	src/kernel/change.c \
	src/kernel/create.c \
	src/kernel/ethtool.c src/kernel/ethtool.h \
	src/kernel/follow.c \
	src/kernel/guests.c \
	src/kernel/kernel.h \
	src/kernel/mark.h \
	src/kernel/media.c src/kernel/media.h \
	src/kernel/netlink.c src/kernel/netlink.h \
	src/kernel/parse.c src/kernel/parse.h \
	src/kernel/private.h \
	src/kernel/procfs.c src/kernel/procfs.h \
	src/kernel/query.c \
	src/kernel/resync.c \
	src/kernel/sampler.c src/kernel/sampler.h \
	src/kernel/sysfs.c src/kernel/sysfs.h \
	src/kernel/worker.c src/kernel/worker.h \
	src/record/entry.c src/record/entry.h \
	src/record/record.c src/record/record.h \
	src/snmp/address.c src/snmp/address.h \
	src/snmp/alarms.c src/snmp/alarms.h \
	src/snmp/encode.c \
	src/snmp/epoch.c src/snmp/epoch.h \
	src/snmp/memory.c src/snmp/memory.h \
	src/snmp/mib.c src/snmp/mib.h \
	src/snmp/netsnmp.h \
	src/snmp/notify.c src/snmp/notify.h \
	src/snmp/page.c src/snmp/page.h \
	src/snmp/pdu.c src/snmp/pdu.h \
	src/snmp/queue.c src/snmp/queue.h \
	src/snmp/read.c src/snmp/read.h \
	src/snmp/resume.c src/snmp/resume.h \
	src/snmp/session.c src/snmp/session.h \
	src/snmp/set.c src/snmp/set.h \
	src/snmp/snmp.c src/snmp/snmp.h \
	src/snmp/tables.c \
	src/snmp/transport.c src/snmp/transport.h \
	src/store/config.c src/store/config.h \
	src/store/counters.c src/store/counters.h \
	src/store/filter.c src/store/filter.h \
	src/store/kind.c src/store/kind.h \
	src/store/link.c src/store/link.h \
	src/store/mapping.c src/store/mapping.h \
	src/store/pairs.c src/store/pairs.h \
	src/store/receive.c src/store/receive.h \
	src/store/report.h \
	src/store/rows.c src/store/rows.h \
	src/store/sample.c \
	src/store/stack.c src/store/stack.h \
	src/store/store.c src/store/store.h \
	src/txn/build.c src/txn/build.h \
	src/txn/demolish.c src/txn/demolish.h \
	src/txn/journal.c src/txn/journal.h \
	src/txn/provision.c src/txn/provision.h \
	src/txn/rules.c src/txn/rules.h \
	src/txn/statedir.c src/txn/statedir.h \
	src/txn/txn.c src/txn/txn.h \
	src/txn/upkeep.c src/txn/upkeep.h \
	src/yang/apply.c \
	src/yang/document.c src/yang/document.h \
	src/yang/edit.c src/yang/edit.h \
	src/yang/embedded.h \
	src/yang/json.c \
	src/yang/library.c \
	src/yang/operational.c src/yang/operational.h \
	src/yang/query.c src/yang/query.h \
	src/yang/reader.h \
	src/yang/running.c src/yang/running.h \
	src/yang/schema.c src/yang/schema.h \
	src/yang/tree.c src/yang/tree.h \
	src/yang/xml.c
nodist_libcore_a_SOURCES = generated/modules.c
core_libs = libcore.a libbase.a $(YANG_LIBS) $(GENL_LIBS) $(AGENT_LIBS) $(JANSSON_LIBS) \
	$(EXPAT_LIBS) $(CAP_LIBS) $(EV_LIBS)

sbin_PROGRAMS = ifyangd
ifyangd_SOURCES = src/daemon/main.c
ifyangd_LDADD = $(core_libs)

bin_PROGRAMS = ifyangctl
ifyangctl_SOURCES = \
	src/ctl/ctl.h \
	src/ctl/detail.c \
	src/ctl/import.c \
	src/ctl/main.c \
	src/ctl/netconf.c \
	src/ctl/read.c \
	src/ctl/render.h \
	src/ctl/screen.c src/ctl/screen.h \
	src/ctl/table.c \
	src/ctl/write.c
ifyangctl_LDADD = libbase.a $(JANSSON_LIBS)

if WITH_NETCONF
pkglibexec_PROGRAMS = ifyang-netconf
endif
ifyang_netconf_SOURCES = \
	src/netconf/input.c src/netconf/input.h \
	src/netconf/main.c \
	src/netconf/models.c \
	src/netconf/read.c \
	src/netconf/rpc.c \
	src/netconf/server.h \
	src/netconf/subtree.c \
	src/netconf/write.c
ifyang_netconf_LDADD = libcore.a libbase.a $(NETCONF_LIBS) $(YANG_LIBS)

# The accelerator, for snmpd's dlmod.
dlmoddir = $(pkglibdir)
dlmod_PROGRAMS = ifyang.so
ifyang_so_SOURCES = \
	src/dlmod/agent.c src/dlmod/agent.h \
	src/dlmod/answer.c src/dlmod/answer.h \
	src/dlmod/cache.c src/dlmod/cache.h \
	src/dlmod/gate.c src/dlmod/gate.h \
	src/dlmod/module.c \
	src/dlmod/parse.c src/dlmod/parse.h \
	src/dlmod/polling.c src/dlmod/polling.h \
	src/dlmod/sender.c src/dlmod/sender.h \
	src/dlmod/vigil.c src/dlmod/vigil.h
ifyang_so_LDFLAGS = -shared -Wl,-z,nodelete
ifyang_so_LDADD = libbase.a $(AGENT_LIBS)

yangdir = $(datadir)/yang/modules/ifyang
dist_yang_DATA = \
	yang/ifyang-deviations.yang yang/ifyang-interface-properties.yang \
	yang/ifyang-interfaces.yang yang/ifyang-netconf-deviations.yang

generated/modules.c: $(dist_yang_DATA) scripts/embed-yang
	$(AM_V_GEN)$(MKDIR_P) generated && \
	(cd $(srcdir) && $(SHELL) scripts/embed-yang $(dist_yang_DATA)) > $@.tmp && mv $@.tmp $@

# Files that hold installation paths.
substituted = man/ifyangctl.1 man/ifyangd.conf.5 man/ifyangd.8 \
	conf/ifyangd.service conf/snmpd-dropin.conf conf/snmpd-ifyang.conf
templates = man/ifyangctl.1.in man/ifyangd.conf.5.in man/ifyangd.8.in \
	conf/ifyangd.service.in conf/snmpd-dropin.conf.in conf/snmpd-ifyang.conf.in

$(substituted): $(templates) Makefile
	$(AM_V_GEN)$(MKDIR_P) $(@D) && $(SED) \
		-e 's|@default_config[@]|$(default_config)|g' \
		-e 's|@default_socket[@]|$(default_socket)|g' \
		-e 's|@default_state_dir[@]|$(default_state_dir)|g' \
		-e 's|@docdir[@]|$(docdir)|g' -e 's|@sbindir[@]|$(sbindir)|g' \
		-e 's|@pkglibdir[@]|$(pkglibdir)|g' -e 's|@pkglibexecdir[@]|$(pkglibexecdir)|g' \
		$(srcdir)/$@.in > $@.tmp && mv $@.tmp $@

nodist_man_MANS = man/ifyangctl.1 man/ifyangd.conf.5 man/ifyangd.8

dist_doc_DATA = README.md docs/architecture.md docs/creating-links.md docs/guarantees.md \
	docs/install.md docs/mapping.md docs/migration.md docs/netconf.md docs/performance.md \
	docs/yang.md

exampledir = $(docdir)/examples
dist_example_DATA = conf/ifyangd.conf conf/snmpd.conf conf/snmptrapd.conf conf/example-bond.json \
	conf/example-move-vlan.xml conf/example-named-vlan.xml conf/example-vlan.xml
nodist_example_DATA = conf/snmpd-dropin.conf

mibdir = $(datadir)/snmp/mibs
dist_mib_DATA = mibs/IFYANG-CAPABILITIES-MIB.txt

dist_pkglibexec_SCRIPTS = conf/grant-agentx

unitdir = $(prefix)/lib/systemd/system
nodist_unit_DATA = conf/ifyangd.service
snmpd_unitdir = $(unitdir)/snmpd.service.d
nodist_snmpd_unit_DATA = conf/snmpd-ifyang.conf

# These two are found by their installed names.
completion = $(DESTDIR)$(datadir)/bash-completion/completions/ifyangctl
sysusers = $(DESTDIR)$(prefix)/lib/sysusers.d/ifyang.conf

install-data-local:
	$(MKDIR_P) "$$(dirname "$(completion)")" "$$(dirname "$(sysusers)")"
	$(INSTALL_DATA) $(srcdir)/conf/ifyangctl.bash "$(completion)"
	$(INSTALL_DATA) $(srcdir)/conf/ifyang.sysusers "$(sysusers)"

uninstall-local:
	rm -f "$(completion)" "$(sysusers)"

EXTRA_DIST = $(templates) CONTRIBUTING.md LICENSE conf/ifyang.sysusers conf/ifyangctl.bash \
	debian scripts .ci .clang-format .clang-tidy .flake8
CLEANFILES = generated/modules.c $(substituted)

include tests/local.mk
