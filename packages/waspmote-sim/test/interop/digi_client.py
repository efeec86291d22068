"""Drives two simulated modules with digi-xbee. Arguments: the gateway's port and the router's."""

import sys
import threading

from digi.xbee.devices import ZigBeeDevice
from digi.xbee.models.mode import NeighborDiscoveryMode
from digi.xbee.models.zdo import NeighborRelationship

from report import LIMIT_SECONDS, run, seen

# These must be escaped in API 2, or mean something to a terminal.
PAYLOAD = bytes([0x7E, 0x7D, 0x11, 0x13, 0x00, 0x03, 0x04, 0x0A, 0x0D, 0x7F, 0xFF])


def describe(node):
    return {"name": node.get_node_id(), "address": str(node.get_64bit_addr()), "role": node.get_role().name}


def open_device(path):
    device = ZigBeeDevice(path, 115200)
    # A reply that digi-xbee misses costs it this timeout. So a stall cannot pass unseen: it fails the run.
    device.set_sync_ops_timeout(2 * LIMIT_SECONDS)
    device.open()
    return device


def discover(network, deep):
    finished = threading.Event()
    network.clear()
    network.add_discovery_process_finished_callback(lambda *_: finished.set())
    network.start_discovery_process(deep=deep)
    finished.wait()
    return [describe(node) for node in network.get_devices()]


def client():
    gateway, router = open_device(sys.argv[1]), open_device(sys.argv[2])
    seen["opened"] = [describe(gateway), describe(router)]
    seen["protocol"] = gateway.get_protocol().name
    seen["names"] = [gateway.get_parameter("NI").decode() for _ in range(50)]

    network = gateway.get_network()
    network.set_discovery_timeout(3.2)
    seen["discovered"] = discover(network, deep=False)
    remote = network.discover_device("router")

    gateway.send_data(remote, PAYLOAD)
    message = router.read_data(LIMIT_SECONDS)
    seen["unicast"] = {"from": str(message.remote_device.get_64bit_addr()), "data": message.data.hex()}
    router.send_data_broadcast("to all")
    message = gateway.read_data_from(remote, LIMIT_SECONDS)
    seen["broadcast"] = {"text": message.data.decode(), "isBroadcast": message.is_broadcast}
    seen["rssiDbm"] = -gateway.get_parameter("DB")[0]

    remote.set_sync_ops_timeout(2 * LIMIT_SECONDS)
    remote.read_device_info()
    seen["remote"] = describe(remote)
    remote.set_parameter("DL", bytearray.fromhex("12345678"))
    seen["remoteSetting"] = [remote.get_parameter("DL").hex(), router.get_parameter("DL").hex()]

    seen["neighbours"] = [
        {"address": str(entry.node.get_64bit_addr()), "isChild": entry.relationship == NeighborRelationship.CHILD}
        for entry in gateway.get_neighbors()
    ]

    network.set_deep_discovery_options(deep_mode=NeighborDiscoveryMode.CASCADE)
    network.set_deep_discovery_timeouts(node_timeout=20, time_bw_requests=0, time_bw_scans=0)
    seen["deep"] = discover(network, deep=True)
    seen["connections"] = [
        sorted([str(link.node_a.get_64bit_addr()), str(link.node_b.get_64bit_addr())])
        for link in network.get_connections()
    ]

    gateway.reset()
    seen["afterReset"] = gateway.get_parameter("NI").decode()
    gateway.close()
    router.close()


run(client)
