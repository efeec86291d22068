const { decodeWaspmoteFrame } = require('xbee-link');

const FROST_C = 1;
const SILENCE_MS = 5 * 60_000;

/** Keeps the last reading of each mote, and tells a mote that reports frost to heat. */
class Coordinator {
  motes = new Map();
  undelivered = [];

  constructor(link) {
    this.link = link;
    link.packets$.subscribe((packet) => this.receive(packet));
  }

  receive({ source64, data, rssiDbm }) {
    const frame = decodeWaspmoteFrame(data);
    const temperatureC = frame?.fields.find(({ label }) => label === 'IN_TEMP')?.values[0];
    if (temperatureC === undefined) return;

    // A packet arrives twice when its acknowledgement is lost.
    const last = this.motes.get(frame.nodeId);
    if (last?.sequence === frame.sequence) return;

    const { nodeId, sequence } = frame;
    const readings = (last?.readings ?? 0) + 1;
    this.motes.set(nodeId, { temperatureC, rssiDbm, sequence, readings, heardMs: this.link.scheduler.now() });
    if (temperatureC < FROST_C) this.link.send(source64, 'HEAT').catch(() => this.undelivered.push(nodeId));
  }

  silentMotes() {
    const nowMs = this.link.scheduler.now();
    return [...this.motes].filter(([, { heardMs }]) => nowMs - heardMs > SILENCE_MS).map(([name]) => name);
  }
}

module.exports = { Coordinator };
