"""The MIBs that we serve, by number, since Debian ships no MIB text."""


def dotted(oid):
    return "." + ".".join(map(str, oid))


def parse(text):
    return tuple(int(number) for number in text.strip(".").split("."))


MIB_2 = (1, 3, 6, 1, 2, 1)
SYS_UP_TIME = MIB_2 + (1, 3, 0)
SYS_OR_ID = MIB_2 + (1, 9, 1, 2)
INTERFACES = MIB_2 + (2,)
IF_NUMBER = INTERFACES + (1, 0)
IF_ENTRY = INTERFACES + (2, 1)
DOT3 = MIB_2 + (10, 7)
DOT3_STATS_ENTRY, DOT3_PAUSE_ENTRY, DOT3_HC_STATS_ENTRY = (DOT3 + (table, 1) for table in (2, 10, 11))
DUPLEX_STATUS = DOT3_STATS_ENTRY + (19,)
BRIDGE_MIB = MIB_2 + (17,)
BASE_PORT_IF_INDEX = BRIDGE_MIB + (1, 4, 1, 2)
STP, STP_PORT_ENTRY = BRIDGE_MIB + (2,), BRIDGE_MIB + (2, 15, 1)
FDB_ENTRY, Q_FDB_ENTRY = BRIDGE_MIB + (4, 3, 1), BRIDGE_MIB + (7, 1, 2, 2, 1)
CURRENT_VLAN_ENTRY, STATIC_VLAN_ENTRY, PORT_VLAN_ENTRY = (BRIDGE_MIB + (7, 1, 4, n, 1) for n in (2, 3, 5))
IF_MIB = MIB_2 + (31,)
IF_X_ENTRY = IF_MIB + (1, 1, 1)
STACK_STATUS = IF_MIB + (1, 2, 1, 3)
RCV_ADDRESS_ENTRY = IF_MIB + (1, 4, 1)
TABLE_LAST_CHANGE = IF_MIB + (1, 5, 0)
STACK_LAST_CHANGE = IF_MIB + (1, 6, 0)
INVERTED_STACK = MIB_2 + (77,)
INV_STACK_STATUS = INVERTED_STACK + (1, 1, 1, 1)
LAG_MIB = (1, 2, 840, 10006, 300, 43)
AGG_ENTRY = LAG_MIB + (1, 1, 1, 1)
AGG_PORT_LIST = LAG_MIB + (1, 1, 2, 1, 1)
AGG_PORT_ENTRY = LAG_MIB + (1, 2, 1, 1)
LAG_LAST_CHANGE = LAG_MIB + (1, 3, 0)
TRAP_OID = (1, 3, 6, 1, 6, 3, 1, 1, 4, 1, 0)
LINK_DOWN = (1, 3, 6, 1, 6, 3, 1, 1, 5, 3)
LINK_UP = (1, 3, 6, 1, 6, 3, 1, 1, 5, 4)

_IF_TABLE = """ifIndex ifDescr ifType ifMtu ifSpeed ifPhysAddress ifAdminStatus ifOperStatus
    ifLastChange ifInOctets ifInUcastPkts ifInNUcastPkts ifInDiscards ifInErrors ifInUnknownProtos
    ifOutOctets ifOutUcastPkts ifOutNUcastPkts ifOutDiscards ifOutErrors ifOutQLen ifSpecific"""
_IF_X_TABLE = """ifName ifInMulticastPkts ifInBroadcastPkts ifOutMulticastPkts ifOutBroadcastPkts
    ifHCInOctets ifHCInUcastPkts ifHCInMulticastPkts ifHCInBroadcastPkts ifHCOutOctets
    ifHCOutUcastPkts ifHCOutMulticastPkts ifHCOutBroadcastPkts ifLinkUpDownTrapEnable ifHighSpeed
    ifPromiscuousMode ifConnectorPresent ifAlias ifCounterDiscontinuityTime"""

COLUMNS = {name: entry + (number,)
           for entry, names in ((IF_ENTRY, _IF_TABLE), (IF_X_ENTRY, _IF_X_TABLE))
           for number, name in enumerate(names.split(), 1)}


def cell(column, index):
    return COLUMNS[column] + (index,)
