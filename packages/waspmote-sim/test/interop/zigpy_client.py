"""Forms a network with zigpy-xbee, and lets a device join. Arguments: the port, and the channel if one is wanted."""

import asyncio
import sys

from zigpy.exceptions import NetworkNotFormed
from zigpy_xbee.zigbee.application import ControllerApplication

from report import run, seen


class Listener:
    def __init__(self):
        self.joined = asyncio.Queue()
        self.initialized = asyncio.Queue()

    def device_joined(self, device):
        self.joined.put_nowait(device)

    def device_initialized(self, device):
        if device.nwk != 0:
            self.initialized.put_nowait(device)


async def client():
    network = {"extended_pan_id": "00:00:00:00:00:00:ca:fe"}
    if len(sys.argv) > 2:
        network["channel"] = int(sys.argv[2])
    config = {"device": {"path": sys.argv[1], "baudrate": 57600}, "network": network, "ota": {"enabled": False}}

    app = ControllerApplication(config)
    try:
        await app.startup(auto_form=False)
    except NetworkNotFormed:
        seen["wasUnformed"] = True

    app = ControllerApplication(config)
    await app.connect()
    await app.form_network()
    await app.disconnect()

    app = ControllerApplication(config)
    listener = Listener()
    app.add_listener(listener)
    await app.startup(auto_form=False)
    node, info = app.state.node_info, app.state.network_info
    seen["coordinator"] = {"ieee": str(node.ieee), "nwk": int(node.nwk), "type": node.logical_type.name}
    seen["network"] = {"channel": info.channel, "extendedPanId": str(info.extended_pan_id)}

    await app.permit(254)
    device = await listener.joined.get()
    seen["joined"] = {"ieee": str(device.ieee), "nwk": int(device.nwk)}
    device = await listener.initialized.get()
    seen["interviewed"] = {
        "type": device.node_desc.logical_type.name,
        "manufacturerCode": int(device.node_desc.manufacturer_code),
        "profiles": {number: int(endpoint.profile_id) for number, endpoint in device.endpoints.items() if number},
    }
    await app.shutdown()


run(lambda: asyncio.run(client()))
