"""What ovs-vswitchd asks of the kernel for its bridges, so that the tests need no Open vSwitch."""
import contextlib
import socket
import struct

from . import links
from .process import run

NETLINK_GENERIC, CONTROL, GET_FAMILY, REQUEST, ACK, ERROR = 16, 16, 3, 1, 4, 2
NEW, DELETE, NETDEV, INTERNAL = 1, 2, 1, 2


def _attribute(kind, value):
    data = value.encode() + b"\0" if isinstance(value, str) else struct.pack("=I", value)
    return struct.pack("=HH", 4 + len(data), kind) + data + bytes(-len(data) % 4)


def _call(family, command, body, flags=REQUEST | ACK):
    with socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, NETLINK_GENERIC) as kernel:
        kernel.send(struct.pack("=IHHIIBBxx", 20 + len(body), family, flags, 1, 0, command, 2) + body)
        reply = kernel.recv(65536)
    assert struct.unpack_from("=H", reply, 4) != (ERROR,) or reply[16:20] == bytes(4), reply
    return reply[20:]


def _family(name):
    reply = _call(CONTROL, GET_FAMILY, _attribute(2, name), REQUEST)
    return struct.unpack_from("=H", reply, reply.index(struct.pack("=HH", 6, 1)) + 4)[0]


@contextlib.contextmanager
def datapath(bridges, ports):
    run("/dev/shm/modprobe", "openvswitch")
    name = bytes(4) + _attribute(1, "ovs-system")
    _call(_family("ovs_datapath"), NEW, name + _attribute(2, 0))
    try:
        for port in bridges + ports:
            _call(_family("ovs_vport"), NEW, struct.pack("=i", links.index("ovs-system"))
                  + _attribute(2, INTERNAL if port in bridges else NETDEV) + _attribute(3, port)
                  + _attribute(5, 0))
        yield
    finally:
        _call(_family("ovs_datapath"), DELETE, name)
