"""Usage: python client.py PORT [PACKETS]

Lists the nodes of the network with digi-xbee, then prints the packets that arrive.
"""

import sys
import threading

from digi.xbee.devices import ZigBeeDevice


def discover(device):
    network = device.get_network()
    finished = threading.Event()
    network.add_discovery_process_finished_callback(lambda *_: finished.set())
    network.set_discovery_timeout(3.2)
    network.start_discovery_process()
    finished.wait(timeout=30)
    return network.get_devices()


def main(port, packets="3"):
    device = ZigBeeDevice(port, 115200)
    device.open()
    try:
        print(f"Opened {device.get_node_id()}, a {device.get_role().description.lower()}")
        for node in discover(device):
            print(f"Found {node.get_node_id()} at {node.get_64bit_addr()}")

        device.flush_queues()
        for _ in range(int(packets)):
            message = device.read_data(timeout=30)
            # DB holds the last hop of the last packet, so this is right only while packets are far apart.
            rssi_dbm = -device.get_parameter("DB")[0]
            print(f"{message.remote_device.get_64bit_addr()} at {rssi_dbm} dBm: {bytes(message.data)!r}")
    finally:
        device.close()


if __name__ == "__main__":
    main(*sys.argv[1:])
