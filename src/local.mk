# The sources of each library and program, one to a line and sorted. END is empty.

libutil_a_SOURCES = \
	src/util/alloc.c \
	src/util/alloc.h \
	src/util/attribute.h \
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
	src/util/limits.h \
	src/util/log.c \
	src/util/log.h \
	src/util/name.c \
	src/util/name.h \
	src/util/netsnmp.h \
	src/util/text.c \
	src/util/text.h \
	$(END)

libprotocol_a_SOURCES = \
	src/protocol/client.c \
	src/protocol/client.h \
	src/protocol/page.h \
	src/protocol/wire.c \
	src/protocol/wire.h \
	$(END)

libmodel_a_SOURCES = \
	src/yang/embedded.h \
	src/yang/library.c \
	src/yang/sax.c \
	src/yang/sax.h \
	src/yang/schema.c \
	src/yang/schema.h \
	src/yang/tree.c \
	src/yang/tree.h \
	$(END)

libdaemon_a_SOURCES = \
	src/control/commands.c \
	src/control/control.h \
	src/control/events.c \
	src/control/import.c \
	src/control/job.c \
	src/control/listener.c \
	src/control/peer.c \
	src/control/private.h \
	src/control/serve.c \
	src/control/view.c \
	src/control/writes.c \
	src/daemon/conffile.c \
	src/daemon/options.c \
	src/daemon/options.h \
	src/daemon/privileges.c \
	src/daemon/privileges.h \
	src/daemon/service.c \
	src/daemon/service.h \
	src/daemon/settings.c \
	src/daemon/settings.h \
	src/kernel/casts.c \
	src/kernel/casts.h \
	src/kernel/change.c \
	src/kernel/create.c \
	src/kernel/ethtool.c \
	src/kernel/ethtool.h \
	src/kernel/events.c \
	src/kernel/follow.c \
	src/kernel/guests.c \
	src/kernel/kernel.h \
	src/kernel/mark.h \
	src/kernel/media.c \
	src/kernel/media.h \
	src/kernel/netlink.c \
	src/kernel/netlink.h \
	src/kernel/parse.c \
	src/kernel/parse.h \
	src/kernel/private.h \
	src/kernel/procfs.c \
	src/kernel/procfs.h \
	src/kernel/query.c \
	src/kernel/resync.c \
	src/kernel/sampler.c \
	src/kernel/sampler.h \
	src/kernel/sysfs.c \
	src/kernel/sysfs.h \
	src/kernel/worker.c \
	src/kernel/worker.h \
	src/kinds/bond.c \
	src/kinds/bridge.c \
	src/kinds/dummy.c \
	src/kinds/kind.c \
	src/kinds/kind.h \
	src/kinds/macvlan.c \
	src/kinds/traits.h \
	src/kinds/vlan.c \
	src/kinds/vxlan.c \
	src/reconcile/create.c \
	src/reconcile/create.h \
	src/reconcile/delete.c \
	src/reconcile/delete.h \
	src/reconcile/journal.c \
	src/reconcile/journal.h \
	src/reconcile/owner.c \
	src/reconcile/owner.h \
	src/reconcile/reconcile.c \
	src/reconcile/reconcile.h \
	src/reconcile/watch.c \
	src/reconcile/watch.h \
	src/record/entry.c \
	src/record/entry.h \
	src/record/record.c \
	src/record/record.h \
	src/snmp/address.c \
	src/snmp/address.h \
	src/snmp/alarms.c \
	src/snmp/alarms.h \
	src/snmp/encode.c \
	src/snmp/epoch.c \
	src/snmp/epoch.h \
	src/snmp/memory.c \
	src/snmp/memory.h \
	src/snmp/mib.c \
	src/snmp/mib.h \
	src/snmp/notify.c \
	src/snmp/notify.h \
	src/snmp/page.c \
	src/snmp/pdu.c \
	src/snmp/pdu.h \
	src/snmp/queue.c \
	src/snmp/queue.h \
	src/snmp/read.c \
	src/snmp/read.h \
	src/snmp/resume.c \
	src/snmp/resume.h \
	src/snmp/session.c \
	src/snmp/session.h \
	src/snmp/set.c \
	src/snmp/set.h \
	src/snmp/snmp.c \
	src/snmp/snmp.h \
	src/snmp/tables.c \
	src/snmp/transport.c \
	src/snmp/transport.h \
	src/store/config.c \
	src/store/config.h \
	src/store/counters.c \
	src/store/counters.h \
	src/store/filter.c \
	src/store/filter.h \
	src/store/link.c \
	src/store/link.h \
	src/store/mapping.c \
	src/store/mapping.h \
	src/store/pairs.c \
	src/store/pairs.h \
	src/store/receive.c \
	src/store/receive.h \
	src/store/report.h \
	src/store/rows.c \
	src/store/rows.h \
	src/store/sample.c \
	src/store/sample.h \
	src/store/stack.c \
	src/store/stack.h \
	src/store/store.c \
	src/store/store.h \
	src/txn/rules.c \
	src/txn/rules.h \
	src/txn/statedir.c \
	src/txn/statedir.h \
	src/txn/txn.c \
	src/txn/txn.h \
	src/yang/apply.c \
	src/yang/apply.h \
	src/yang/document.c \
	src/yang/document.h \
	src/yang/edit.c \
	src/yang/edit.h \
	src/yang/json.c \
	src/yang/operational.c \
	src/yang/operational.h \
	src/yang/query.c \
	src/yang/query.h \
	src/yang/reader.c \
	src/yang/reader.h \
	src/yang/running.c \
	src/yang/running.h \
	src/yang/value.c \
	src/yang/value.h \
	src/yang/xml.c \
	$(END)

ifyangd_SOURCES = \
	src/daemon/main.c \
	$(END)

ifyangctl_SOURCES = \
	src/ctl/ctl.c \
	src/ctl/ctl.h \
	src/ctl/detail.c \
	src/ctl/import.c \
	src/ctl/main.c \
	src/ctl/netconf.c \
	src/ctl/read.c \
	src/ctl/render.h \
	src/ctl/screen.c \
	src/ctl/screen.h \
	src/ctl/table.c \
	src/ctl/write.c \
	$(END)

ifyang_netconf_SOURCES = \
	src/netconf/input.c \
	src/netconf/input.h \
	src/netconf/main.c \
	src/netconf/models.c \
	src/netconf/read.c \
	src/netconf/rpc.c \
	src/netconf/server.h \
	src/netconf/subtree.c \
	src/netconf/write.c \
	$(END)

ifyang_so_SOURCES = \
	src/dlmod/agent.c \
	src/dlmod/agent.h \
	src/dlmod/answer.c \
	src/dlmod/answer.h \
	src/dlmod/cache.c \
	src/dlmod/cache.h \
	src/dlmod/gate.c \
	src/dlmod/gate.h \
	src/dlmod/module.c \
	src/dlmod/parse.c \
	src/dlmod/parse.h \
	src/dlmod/polling.c \
	src/dlmod/polling.h \
	src/dlmod/sender.c \
	src/dlmod/sender.h \
	src/dlmod/vigil.c \
	src/dlmod/vigil.h \
	$(END)
