# What each program links, and the sources of each folder, one to a line and sorted. END is empty.

# A library is one folder, and needs only those after it. src/yang is libmodel, as libyang is taken.
noinst_LIBRARIES = libcontrol.a libsnmp.a libsettings.a libalarms.a libagentx.a libtxn.a \
	libstatedir.a libreconcile.a libkernel.a libmodel.a libmib.a libstore.a libkinds.a \
	libscreen.a libprotocol.a libutil.a

sbin_PROGRAMS = ifyangd
ifyangd_LDADD = libcontrol.a libsnmp.a libsettings.a libalarms.a libagentx.a libtxn.a \
	libstatedir.a libreconcile.a libkernel.a libmodel.a libmib.a libstore.a libkinds.a \
	libprotocol.a libutil.a \
	$(YANG_LIBS) $(ROUTE_LIBS) $(GENL_LIBS) $(AGENT_LIBS) $(JANSSON_LIBS) $(EXPAT_LIBS) \
	$(CAP_LIBS) $(EV_LIBS)

bin_PROGRAMS = ifyangctl
ifyangctl_LDADD = libscreen.a libprotocol.a libutil.a $(JANSSON_LIBS)

pkglibexec_PROGRAMS = ifyang-doctor ifyang-netconf

# It checks the daemon's settings and names the daemon's objects, even while no daemon runs.
ifyang_doctor_LDADD = libsettings.a libagentx.a libmib.a libstore.a libkinds.a libscreen.a \
	libprotocol.a libutil.a $(ROUTE_LIBS) $(AGENT_LIBS) $(JANSSON_LIBS)

ifyang_netconf_LDADD = libmodel.a libprotocol.a libutil.a $(YANG_LIBS) $(EXPAT_LIBS) $(JANSSON_LIBS)

# The accelerator, for snmpd's dlmod.
dlmoddir = $(pkglibdir)
dlmod_PROGRAMS = ifyang.so
ifyang_so_LDFLAGS = -shared -Wl,-z,nodelete
ifyang_so_LDADD = libprotocol.a libutil.a $(AGENT_LIBS)

nodist_libmodel_a_SOURCES = generated/modules.c

ifyangd_SOURCES = \
	src/daemon/group.c \
	src/daemon/group.h \
	src/daemon/main.c \
	src/daemon/netns.c \
	src/daemon/netns.h \
	src/daemon/options.c \
	src/daemon/options.h \
	src/daemon/privileges.c \
	src/daemon/privileges.h \
	src/daemon/service.c \
	src/daemon/service.h \
	$(END)

ifyangctl_SOURCES = \
	src/ctl/bond.c \
	src/ctl/commands.c \
	src/ctl/commands.h \
	src/ctl/ctl.c \
	src/ctl/ctl.h \
	src/ctl/detail.c \
	src/ctl/ethernet.c \
	src/ctl/grid.c \
	src/ctl/grid.h \
	src/ctl/helper.c \
	src/ctl/import.c \
	src/ctl/main.c \
	src/ctl/read.c \
	src/ctl/render.h \
	src/ctl/socket.c \
	src/ctl/status.c \
	src/ctl/table.c \
	src/ctl/top.c \
	src/ctl/write.c \
	$(END)

ifyang_doctor_SOURCES = \
	src/doctor/access.c \
	src/doctor/aliases.c \
	src/doctor/aliases.h \
	src/doctor/community.c \
	src/doctor/community.h \
	src/doctor/conf.c \
	src/doctor/conf.h \
	src/doctor/daemon.c \
	src/doctor/doctor.h \
	src/doctor/endpoint.c \
	src/doctor/endpoint.h \
	src/doctor/exposure.c \
	src/doctor/files.c \
	src/doctor/findings.c \
	src/doctor/labels.c \
	src/doctor/labels.h \
	src/doctor/lacp_keys.c \
	src/doctor/leftovers.c \
	src/doctor/links.c \
	src/doctor/main.c \
	src/doctor/master.c \
	src/doctor/objects.c \
	src/doctor/objects.h \
	src/doctor/probe.c \
	src/doctor/probe.h \
	src/doctor/reader.c \
	src/doctor/reader.h \
	src/doctor/shadows.c \
	src/doctor/subagents.c \
	src/doctor/take_over.c \
	src/doctor/take_over.h \
	src/doctor/traps.c \
	src/doctor/user.c \
	src/doctor/user.h \
	src/doctor/vacm.c \
	src/doctor/vacm.h \
	$(END)

ifyang_netconf_SOURCES = \
	src/netconf/element.c \
	src/netconf/element.h \
	src/netconf/filter.c \
	src/netconf/filter.h \
	src/netconf/framing.c \
	src/netconf/framing.h \
	src/netconf/main.c \
	src/netconf/models.c \
	src/netconf/notify.c \
	src/netconf/operations.c \
	src/netconf/parameters.c \
	src/netconf/parameters.h \
	src/netconf/prefix.c \
	src/netconf/prefix.h \
	src/netconf/read.c \
	src/netconf/reply.c \
	src/netconf/reply.h \
	src/netconf/server.h \
	src/netconf/subtree.c \
	src/netconf/subtree.h \
	src/netconf/write.c \
	src/netconf/xpath.c \
	src/netconf/xpath.h \
	$(END)

ifyang_so_SOURCES = \
	src/dlmod/agent.c \
	src/dlmod/agent.h \
	src/dlmod/agent_addr.c \
	src/dlmod/agent_addr.h \
	src/dlmod/answer.c \
	src/dlmod/answer.h \
	src/dlmod/branches.c \
	src/dlmod/branches.h \
	src/dlmod/builtin_rows.c \
	src/dlmod/builtin_rows.h \
	src/dlmod/builtins.c \
	src/dlmod/builtins.h \
	src/dlmod/cache.c \
	src/dlmod/cache.h \
	src/dlmod/connection.c \
	src/dlmod/connection.h \
	src/dlmod/daemon_wait.c \
	src/dlmod/daemon_wait.h \
	src/dlmod/held.c \
	src/dlmod/held.h \
	src/dlmod/last_known.c \
	src/dlmod/last_known.h \
	src/dlmod/module.c \
	src/dlmod/notification_log.c \
	src/dlmod/notification_log.h \
	src/dlmod/parse.c \
	src/dlmod/parse.h \
	src/dlmod/polling.c \
	src/dlmod/polling.h \
	src/dlmod/subagents.c \
	src/dlmod/subagents.h \
	$(END)

libagentx_a_SOURCES = \
	src/agentx/address.c \
	src/agentx/address.h \
	src/agentx/epoch.c \
	src/agentx/epoch.h \
	src/agentx/pdu.c \
	src/agentx/pdu.h \
	src/agentx/session.c \
	src/agentx/session.h \
	src/agentx/transport.c \
	src/agentx/transport.h \
	$(END)

libalarms_a_SOURCES = \
	src/alarms/alarms.c \
	src/alarms/alarms.h \
	src/alarms/entry.c \
	src/alarms/entry.h \
	src/alarms/notify.c \
	src/alarms/notify.h \
	src/alarms/queue.c \
	src/alarms/queue.h \
	src/alarms/record.c \
	src/alarms/record.h \
	src/alarms/recorder.c \
	src/alarms/recorder.h \
	src/alarms/resume.c \
	src/alarms/resume.h \
	$(END)

libcontrol_a_SOURCES = \
	src/control/by_mac.c \
	src/control/by_mac.h \
	src/control/commands.c \
	src/control/confine.c \
	src/control/confine.h \
	src/control/control.h \
	src/control/drift.c \
	src/control/events.c \
	src/control/import.c \
	src/control/job.c \
	src/control/listener.c \
	src/control/peer.c \
	src/control/private.h \
	src/control/reads.c \
	src/control/selector.c \
	src/control/selector.h \
	src/control/serve.c \
	src/control/sessions.c \
	src/control/show.c \
	src/control/status.c \
	src/control/unapplied.c \
	src/control/view.c \
	src/control/writes.c \
	$(END)

libkernel_a_SOURCES = \
	src/kernel/bridge_dump.c \
	src/kernel/bridge_dump.h \
	src/kernel/bridge_reader.c \
	src/kernel/bridge_reader.h \
	src/kernel/bridging.c \
	src/kernel/change.c \
	src/kernel/create.c \
	src/kernel/dependents.c \
	src/kernel/dependents.h \
	src/kernel/ethernet.c \
	src/kernel/ethernet.h \
	src/kernel/ethtool.c \
	src/kernel/ethtool.h \
	src/kernel/ethtool_stats.c \
	src/kernel/ethtool_stats.h \
	src/kernel/events.c \
	src/kernel/follow.c \
	src/kernel/identity.c \
	src/kernel/identity.h \
	src/kernel/inventory.c \
	src/kernel/inventory.h \
	src/kernel/ip.h \
	src/kernel/ipchange.c \
	src/kernel/ipread.c \
	src/kernel/kernel.h \
	src/kernel/lacp.c \
	src/kernel/lacp.h \
	src/kernel/mark.h \
	src/kernel/media.c \
	src/kernel/media.h \
	src/kernel/netlink.c \
	src/kernel/netlink.h \
	src/kernel/nic_stats.c \
	src/kernel/nic_stats.h \
	src/kernel/object.c \
	src/kernel/object.h \
	src/kernel/options.c \
	src/kernel/options.h \
	src/kernel/other_netns.c \
	src/kernel/parse.c \
	src/kernel/parse.h \
	src/kernel/private.h \
	src/kernel/procfs.c \
	src/kernel/procfs.h \
	src/kernel/query.c \
	src/kernel/resync.c \
	src/kernel/route.c \
	src/kernel/route.h \
	src/kernel/sampler.c \
	src/kernel/sampler.h \
	src/kernel/saved.h \
	src/kernel/sleep.c \
	src/kernel/sleep.h \
	src/kernel/speed.c \
	src/kernel/speed.h \
	src/kernel/stats_dump.c \
	src/kernel/stats_dump.h \
	src/kernel/sysfs.c \
	src/kernel/sysfs.h \
	src/kernel/worker.c \
	src/kernel/worker.h \
	$(END)

libkinds_a_SOURCES = \
	src/kinds/bond.c \
	src/kinds/bridge.c \
	src/kinds/dummy.c \
	src/kinds/kind.c \
	src/kinds/kind.h \
	src/kinds/macvlan.c \
	src/kinds/traits.h \
	src/kinds/vlan.c \
	src/kinds/vxlan.c \
	$(END)

libmib_a_SOURCES = \
	src/mib/accessor.h \
	src/mib/bridge_mib.c \
	src/mib/bridge_mib.h \
	src/mib/bridge_mib_q.c \
	src/mib/compat.c \
	src/mib/compat.h \
	src/mib/encode.c \
	src/mib/ether_like_mib.c \
	src/mib/if_mib.c \
	src/mib/if_mib.h \
	src/mib/lag_mib.c \
	src/mib/list.h \
	src/mib/lookup.c \
	src/mib/mapping.h \
	src/mib/mib.h \
	src/mib/registry.c \
	src/mib/table.c \
	src/mib/table.h \
	src/mib/yang_text.c \
	src/mib/yang_text.h \
	$(END)

libprotocol_a_SOURCES = \
	src/protocol/client.c \
	src/protocol/client.h \
	src/protocol/json.h \
	src/protocol/netns.c \
	src/protocol/netns.h \
	src/protocol/page.h \
	src/protocol/selection.c \
	src/protocol/selection.h \
	src/protocol/wire.c \
	src/protocol/wire.h \
	$(END)

libreconcile_a_SOURCES = \
	src/reconcile/addressing.c \
	src/reconcile/addressing.h \
	src/reconcile/create.c \
	src/reconcile/create.h \
	src/reconcile/delete.c \
	src/reconcile/delete.h \
	src/reconcile/difference.c \
	src/reconcile/difference.h \
	src/reconcile/host.h \
	src/reconcile/journal.c \
	src/reconcile/journal.h \
	src/reconcile/ledger.c \
	src/reconcile/ledger.h \
	src/reconcile/listener.c \
	src/reconcile/listener.h \
	src/reconcile/losses.c \
	src/reconcile/manager.c \
	src/reconcile/manager.h \
	src/reconcile/owner.c \
	src/reconcile/owner.h \
	src/reconcile/rebuild.c \
	src/reconcile/rebuild.h \
	src/reconcile/reconcile.c \
	src/reconcile/reconcile.h \
	src/reconcile/removal.c \
	src/reconcile/removal.h \
	src/reconcile/restore.c \
	src/reconcile/restore.h \
	src/reconcile/retry.c \
	src/reconcile/retry.h \
	src/reconcile/source.c \
	src/reconcile/source.h \
	src/reconcile/step.c \
	src/reconcile/step.h \
	src/reconcile/tell.c \
	src/reconcile/tell.h \
	src/reconcile/undo.c \
	src/reconcile/undo.h \
	src/reconcile/watch.c \
	src/reconcile/watch.h \
	$(END)

libscreen_a_SOURCES = \
	src/screen/screen.c \
	src/screen/screen.h \
	$(END)

libsettings_a_SOURCES = \
	src/settings/conffile.c \
	src/settings/settings.c \
	src/settings/settings.h \
	$(END)

libsnmp_a_SOURCES = \
	src/snmp/page.c \
	src/snmp/read.c \
	src/snmp/read.h \
	src/snmp/set.c \
	src/snmp/set.h \
	src/snmp/snmp.c \
	src/snmp/snmp.h \
	src/snmp/waiting.c \
	src/snmp/waiting.h \
	$(END)

libstatedir_a_SOURCES = \
	src/statedir/statedir.c \
	src/statedir/statedir.h \
	$(END)

libstore_a_SOURCES = \
	src/store/bonds.c \
	src/store/bonds.h \
	src/store/bridges.c \
	src/store/bridges.h \
	src/store/config.c \
	src/store/config.h \
	src/store/drift.c \
	src/store/drift.h \
	src/store/ethernet.c \
	src/store/ethernet.h \
	src/store/fdb.c \
	src/store/fdb.h \
	src/store/ip.c \
	src/store/ip.h \
	src/store/link.c \
	src/store/link.h \
	src/store/one_bridge.c \
	src/store/one_bridge.h \
	src/store/pairs.c \
	src/store/pairs.h \
	src/store/patterns.c \
	src/store/patterns.h \
	src/store/rcv_address.c \
	src/store/rcv_address.h \
	src/store/rows.c \
	src/store/rows.h \
	src/store/sample.c \
	src/store/sample.h \
	src/store/stack.c \
	src/store/stack.h \
	src/store/statistics.c \
	src/store/statistics.h \
	src/store/store.c \
	src/store/store.h \
	$(END)

libtxn_a_SOURCES = \
	src/txn/audit.c \
	src/txn/candidate.c \
	src/txn/load.c \
	src/txn/private.h \
	src/txn/proposal.c \
	src/txn/rules.c \
	src/txn/rules.h \
	src/txn/sessions.c \
	src/txn/trial.c \
	src/txn/txn.c \
	src/txn/txn.h \
	src/txn/undofile.c \
	$(END)

libutil_a_SOURCES = \
	src/util/alloc.c \
	src/util/alloc.h \
	src/util/attribute.h \
	src/util/boot.c \
	src/util/boot.h \
	src/util/buf.c \
	src/util/buf.h \
	src/util/clock.c \
	src/util/clock.h \
	src/util/decode.c \
	src/util/decode.h \
	src/util/error.c \
	src/util/error.h \
	src/util/file.c \
	src/util/file.h \
	src/util/guess.c \
	src/util/guess.h \
	src/util/hash.h \
	src/util/keys.h \
	src/util/limits.h \
	src/util/log.c \
	src/util/log.h \
	src/util/mac.c \
	src/util/mac.h \
	src/util/name.c \
	src/util/name.h \
	src/util/netsnmp.h \
	src/util/notes.c \
	src/util/notes.h \
	src/util/rate.c \
	src/util/rate.h \
	src/util/systemd.h \
	src/util/text.c \
	src/util/text.h \
	$(END)

libmodel_a_SOURCES = \
	src/yang/apply.c \
	src/yang/apply.h \
	src/yang/compat.h \
	src/yang/deref.c \
	src/yang/document.c \
	src/yang/document.h \
	src/yang/edit.c \
	src/yang/edit.h \
	src/yang/embedded.h \
	src/yang/fault.c \
	src/yang/fault.h \
	src/yang/ipstate.c \
	src/yang/json.c \
	src/yang/library.c \
	src/yang/named.c \
	src/yang/named.h \
	src/yang/operational.c \
	src/yang/operational.h \
	src/yang/query.c \
	src/yang/query.h \
	src/yang/reader.c \
	src/yang/reader.h \
	src/yang/running.c \
	src/yang/running.h \
	src/yang/sax.c \
	src/yang/sax.h \
	src/yang/schema.c \
	src/yang/schema.h \
	src/yang/select.c \
	src/yang/shorthand.c \
	src/yang/shorthand.h \
	src/yang/state.c \
	src/yang/state.h \
	src/yang/to_config.c \
	src/yang/tree.c \
	src/yang/tree.h \
	src/yang/value.c \
	src/yang/value.h \
	src/yang/xml.c \
	$(END)

# This folder has only headers.
noinst_HEADERS = \
	src/report/bond.h \
	src/report/bridge.h \
	src/report/ethernet.h \
	src/report/link.h \
	src/report/sample.h \
	$(END)
