# One Makefile for the tree. docs/architecture.md says what each folder is for.

default_config = $(sysconfdir)/ifyangd.conf
default_socket = $(runstatedir)/ifyang/control.sock
default_state_dir = $(localstatedir)/lib/ifyang

# In place of autoconf's, whose PACKAGE_* names Net-SNMP's headers define too.
DEFS = -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 $(FEATURES) \
	-DIFYANG_VERSION='"$(VERSION)"' \
	-DDEFAULT_CONFIG='"$(default_config)"' -DDEFAULT_SOCKET='"$(default_socket)"' \
	-DDEFAULT_STATE_DIR='"$(default_state_dir)"' -DHELPER_DIR='"$(pkglibexecdir)"' \
	-DMODULE_DIR='"$(pkglibdir)"'
AM_CPPFLAGS = -I$(srcdir)/src $(YANG_CFLAGS) $(NL_CFLAGS) $(SNMP_CFLAGS) $(JANSSON_CFLAGS) \
	$(EXPAT_CFLAGS) $(CAP_CFLAGS) $(CMOCKA_CFLAGS)
# All is position-independent and hidden, since ifyang.so takes some of it into snmpd.
AM_CFLAGS = -std=c11 -pthread -fPIC -fvisibility=hidden $(WARNINGS)
AM_LDFLAGS = -Wl,--as-needed
ARFLAGS = cr

include src/local.mk

yangdir = $(datadir)/yang/modules/ifyang
dist_yang_DATA = \
	yang/ifyang-deviations.yang \
	yang/ifyang-event-streams.yang \
	yang/ifyang-interface-properties.yang \
	yang/ifyang-interfaces.yang \
	yang/ifyang-netconf-deviations.yang

# This one is not installed, where other programs could take it for another module of its name.
dist_noinst_DATA = yang/notifications.yang
embedded_modules = $(dist_yang_DATA) $(dist_noinst_DATA) $(STANDARD_MODULES)

generated/modules.c: $(embedded_modules) scripts/embed-yang
	$(AM_V_GEN)$(MKDIR_P) generated && \
	(cd $(srcdir) && $(SHELL) scripts/embed-yang $(embedded_modules)) > $@.tmp && mv $@.tmp $@

# Files that hold installation paths.
substituted = man/ifyangctl.1 man/ifyangd.conf.5 man/ifyangd.8 \
	conf/ifyangd.service conf/ifyangd@.service conf/ifyangd-links.service \
	conf/ifyangd-agentx.service conf/snmpd-dropin.conf conf/networkd-dropin.conf
templates = man/ifyangctl.1.in man/ifyangd.conf.5.in man/ifyangd.8.in \
	conf/ifyangd.service.in conf/ifyangd@.service.in conf/ifyangd-links.service.in \
	conf/ifyangd-agentx.service.in conf/service-common conf/snmpd-dropin.conf.in \
	conf/networkd-dropin.conf.in

$(substituted): $(templates) Makefile
	$(AM_V_GEN)$(MKDIR_P) $(@D) && $(SED) \
		-e 's|@default_config[@]|$(default_config)|g' \
		-e 's|@default_socket[@]|$(default_socket)|g' \
		-e 's|@default_state_dir[@]|$(default_state_dir)|g' \
		-e 's|@docdir[@]|$(docdir)|g' -e 's|@sbindir[@]|$(sbindir)|g' \
		-e 's|@pkglibdir[@]|$(pkglibdir)|g' -e 's|@pkglibexecdir[@]|$(pkglibexecdir)|g' \
		-e '/^@service-common[@]$$/{r $(srcdir)/conf/service-common' -e 'd;}' \
		$(srcdir)/$@.in > $@.tmp && mv $@.tmp $@

nodist_man_MANS = man/ifyangctl.1 man/ifyangd.conf.5 man/ifyangd.8

manual = README.md CONTRIBUTING.md \
	docs/architecture.md \
	docs/bonds.md \
	docs/bridges.md \
	docs/configuring.md \
	docs/guarantees.md \
	docs/install.md \
	docs/mapping.md \
	docs/mibs.md \
	docs/migration.md \
	docs/namespaces.md \
	docs/netconf.md \
	docs/network-managers.md \
	docs/performance.md \
	docs/safe-changes.md \
	docs/traps.md \
	docs/troubleshooting.md \
	docs/yang.md
dist_doc_DATA = LICENSE

exampledir = $(docdir)/examples
dist_example_DATA = conf/ifyangd.conf conf/snmpd.conf conf/snmptrapd.conf conf/example-bond.json \
	conf/example-move-vlan.xml conf/example-named-vlan.xml conf/example-vlan.xml
nodist_example_DATA = conf/snmpd-dropin.conf

mibdir = $(datadir)/snmp/mibs
dist_mib_DATA = mibs/IFYANG-CAPABILITIES-MIB.txt

dist_pkglibexec_SCRIPTS = conf/grant-agentx conf/manager-hook

unitdir = $(prefix)/lib/systemd/system
nodist_unit_DATA = conf/ifyangd.service conf/ifyangd@.service conf/ifyangd-links.service \
	conf/ifyangd-agentx.service
snmpd_unitdir = $(unitdir)/snmpd.service.d
dist_snmpd_unit_DATA = conf/10-ifyang.conf

# These are found by their installed names.
completion = $(DESTDIR)$(datadir)/bash-completion/completions/ifyangctl
sysusers = $(DESTDIR)$(prefix)/lib/sysusers.d/ifyang.conf
networkd_dropin = $(DESTDIR)$(unitdir)/systemd-networkd.service.d/ifyang.conf
ifupdown_hook = $(DESTDIR)$(sysconfdir)/network/if-up.d/ifyang
dispatcher_hook = $(DESTDIR)$(prefix)/lib/NetworkManager/dispatcher.d/90-ifyang

# The manual goes into one folder, with its links turned to where things are installed.
install-data-local: conf/networkd-dropin.conf
	$(MKDIR_P) "$$(dirname "$(completion)")" "$$(dirname "$(sysusers)")" "$(DESTDIR)$(docdir)"
	$(INSTALL_DATA) $(srcdir)/conf/ifyangctl.bash "$(completion)"
	$(INSTALL_DATA) $(srcdir)/conf/ifyang.sysusers "$(sysusers)"
	$(MKDIR_P) "$$(dirname "$(networkd_dropin)")"
	$(INSTALL_DATA) conf/networkd-dropin.conf "$(networkd_dropin)"
	for hook in "$(ifupdown_hook)" "$(dispatcher_hook)"; do \
		$(MKDIR_P) "$${hook%/*}" && ln -sf "$(pkglibexecdir)/manager-hook" "$$hook" || exit; \
	done
	for page in $(manual); do \
		$(SED) -e 's|](docs/|](|g' -e 's|](\.\./CONTRIBUTING|](CONTRIBUTING|g' \
			-e 's|](\.\./conf|](examples|g' \
			-e 's|](\.\./yang)|]($(yangdir))|g' -e 's|](\.\./mibs)|]($(mibdir))|g' \
			$(srcdir)/$$page > "$(DESTDIR)$(docdir)/$${page##*/}" && \
		chmod 644 "$(DESTDIR)$(docdir)/$${page##*/}" || exit; \
	done

uninstall-local:
	rm -f "$(completion)" "$(sysusers)" "$(networkd_dropin)" "$(ifupdown_hook)" "$(dispatcher_hook)"
	for page in $(manual); do rm -f "$(DESTDIR)$(docdir)/$${page##*/}"; done

EXTRA_DIST = $(templates) $(manual) conf/ifyang.sysusers conf/ifyangctl.bash \
	debian scripts .ci .clang-format .clang-tidy .flake8
CLEANFILES = generated/modules.c $(substituted)

include tests/local.mk
