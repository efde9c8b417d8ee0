"""BRIDGE-MIB and Q-BRIDGE-MIB as a poller reads them, and the same from `bridge -j`."""
import json
import socket

from . import oids
from .process import run


def port_names(lab):
    return {varbind.oid[-1]: socket.if_indextoname(varbind.value)
            for varbind in lab.snmp.walk(oids.BASE_PORT_IF_INDEX)}


def addresses(lab):
    """From dot1dTpFdbTable: the name of the port for each address."""
    names = port_names(lab)
    return {bytes(v.oid[-6:]).hex(":"): names[v.value] for v in lab.snmp.walk(oids.FDB_ENTRY + (2,))}


def addresses_by_vlan(lab):
    """From dot1qTpFdbTable: the same for each VLAN and address."""
    names = port_names(lab)
    return {(v.oid[-7], bytes(v.oid[-6:]).hex(":")): names[v.value]
            for v in lab.snmp.walk(oids.Q_FDB_ENTRY + (2,))}


def ports_in(octets):
    return [8 * at + bit + 1 for at, octet in enumerate(octets) for bit in range(8) if octet & 0x80 >> bit]


def port_lists(lab, column):
    """The names of the ports for each VLAN, in a column of either VLAN table."""
    names = port_names(lab)
    return {v.oid[-1]: {names[port] for port in ports_in(v.value)} for v in lab.snmp.walk(column)}


def pvids(lab):
    names = port_names(lab)
    return {names[v.oid[-1]]: v.value for v in lab.snmp.walk(oids.PORT_VLAN_ENTRY + (1,))}


def from_kernel(*command):
    return json.loads(run("bridge", "-j", *command).stdout)


def change(*commands):
    run("bridge", "-batch", "-", input="".join(command + "\n" for command in commands))


def send_from(name, address, vlan=None):
    """A broadcast, so that every bridge that it reaches learns the address."""
    tag = b"\x81\0" + vlan.to_bytes(2, "big") if vlan else b""
    with socket.socket(socket.AF_PACKET, socket.SOCK_RAW) as raw:
        raw.bind((name, 0))
        raw.send((b"\xff" * 6 + bytes.fromhex(address.replace(":", "")) + tag + b"\x88\xb5").ljust(64, b"\0"))
