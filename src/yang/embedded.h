/* The text of the modules in yang/, put into the programs by scripts/embed-yang. */
#ifndef IFYANG_YANG_EMBEDDED_H
#define IFYANG_YANG_EMBEDDED_H

extern const char yang_ifyang_interface_properties[];
extern const char yang_ifyang_interfaces[];
extern const char yang_ifyang_deviations[];
extern const char yang_ifyang_event_streams[];
extern const char yang_ifyang_netconf_deviations[];

#endif
