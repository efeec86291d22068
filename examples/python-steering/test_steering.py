"""Steers a simulated network through the HTTP API, while digi-xbee listens on the gateway's port."""

import json
import unittest
from pathlib import Path

from digi.xbee.devices import ZigBeeDevice

from simulator import TIMEOUT_S, Refused, Simulator


class SteeringTest(unittest.TestCase):
    def setUp(self):
        self.sim = Simulator(Path(__file__).with_name("scenario.yaml"))
        self.addCleanup(self.sim.close)
        self.gateway = ZigBeeDevice(self.sim.ports["gateway"]["pty"], 115200)
        self.gateway.open()
        self.addCleanup(self.gateway.close)

    def next_rssi_dbm(self):
        """Waits for a fresh packet from the mote, and asks the radio how strong its last hop was."""
        self.gateway.flush_queues()
        # The first may have been on its way to the port before the last change.
        for _ in range(2):
            message = self.gateway.read_data(timeout=TIMEOUT_S)
        self.assertIn(b"#mote-1#", message.data)
        return -self.gateway.get_parameter("DB")[0]

    def test_the_signal_falls_when_the_mote_moves_away(self):
        # propagation predict --model rural --distance 50,150
        self.assertEqual(self.next_rssi_dbm(), -45)
        self.sim.post("nodes/mote-1/move", to=[150, 0])
        self.assertEqual(self.next_rssi_dbm(), -62)

    def test_a_router_carries_the_mote_past_a_cut_link(self):
        with self.sim.trace("event=membership&node=mote-1") as lines:
            self.sim.post("actions", cut=["gateway", "mote-1"])
            # Its polls go unanswered, so it leaves the network to look for another parent.
            self.assertFalse(json.loads(lines.readline())["joined"])

        self.sim.post("nodes", name="relay", role="router", position=[100, 0])
        self.sim.post("clock/advance", duration="1m")
        self.assertEqual(self.sim.get("nodes/mote-1")["route"], ["mote-1", "relay", "gateway"])
        # The last hop is now the router's, of 100 m.
        self.assertEqual(self.next_rssi_dbm(), -56)

    def test_a_mistake_names_its_field(self):
        with self.assertRaises(Refused) as refusal:
            self.sim.post("actions", move="mote-1", to=[150, "north"])
        self.assertEqual(refusal.exception.field, "to[1]")
        self.assertEqual(self.next_rssi_dbm(), -45)


if __name__ == "__main__":
    unittest.main()
