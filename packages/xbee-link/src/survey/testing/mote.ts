import { bytes, received, type ScriptedRadio, toHex } from '../../link/testing/scripted-radio';

/** An ASCII Waspmote v1.2 frame. */
export const moteFrame = (sequence: number) =>
  Buffer.from(`<=>\x80\x01#387235264#node_01#${sequence}#BAT:87#`, 'latin1');

/** Has a mote's packets arrive for ever, or until the returned function is called. */
export function transmitEvery(radio: ScriptedRadio, intervalMs: number) {
  let sequence = 0;
  const send = () => {
    radio.later(0, received(moteFrame(sequence++ & 0xff)));
    timer = radio.time.schedule(send, intervalMs);
  };
  let timer = radio.time.schedule(send, intervalMs);
  return () => timer.unsubscribe();
}

/** A script for a radio whose neighbour table holds one child. */
export function answerNeighbours(address64: string): ScriptedRadio['script'] {
  const entry = `3412000000000000 ${toHex(bytes(address64).reverse())} 3412 12 00 01 FF`;
  return ({ type, id, rest }) =>
    type === '11'
      ? [
          `8B ${id} 0000 00 00 00`,
          `91 0013A20040C04982 0000 0000 8031 0000 01 ${rest.slice(36, 38)} 00 01 00 01 ${entry}`,
        ]
      : undefined;
}
