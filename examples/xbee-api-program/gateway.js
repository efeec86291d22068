// Usage: node gateway.js [PORT] [PACKETS]
// Prints each packet that the radio receives, and answers it.
const { SerialPort } = require('serialport');
const { XBeeAPI, constants } = require('xbee-api');

const { FRAME_TYPE } = constants;

function startGateway({ path = '/dev/ttyUSB0', packets = Infinity, log = console.log } = {}) {
  const port = new SerialPort({ path, baudRate: 115200 });
  const xbee = new XBeeAPI({ api_mode: 1 });
  let answered = 0;

  port.pipe(xbee.parser);
  xbee.builder.pipe(port);
  port.on('open', () => xbee.builder.write({ type: FRAME_TYPE.AT_COMMAND, command: 'NI', commandParameter: [] }));

  xbee.parser.on('data', (frame) => {
    if (frame.type === FRAME_TYPE.AT_COMMAND_RESPONSE) {
      log(`This radio is ${frame.commandData}`);
    } else if (frame.type === FRAME_TYPE.ZIGBEE_RECEIVE_PACKET) {
      log(`${frame.remote64} sent ${frame.data.length} bytes`);
      xbee.builder.write({ type: FRAME_TYPE.ZIGBEE_TRANSMIT_REQUEST, destination64: frame.remote64, data: 'thanks' });
    } else if (frame.type === FRAME_TYPE.ZIGBEE_TRANSMIT_STATUS) {
      log(`Answer: ${constants.DELIVERY_STATUS[frame.deliveryStatus]}`);
      if (++answered === packets) port.close();
    }
  });
  return port;
}

if (require.main === module) startGateway({ path: process.argv[2], packets: Number(process.argv[3] ?? Infinity) });

module.exports = { startGateway };
