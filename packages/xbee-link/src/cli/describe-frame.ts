// One line for each frame, for people.
import { joinStateName } from '../at/join-state';
import { atCommand } from '../at/rules';
import { decodeAtValue } from '../at/values';
import * as codes from '../frames/codes';
import { AtStatus, FrameType } from '../frames/codes';
import { decodeIoSample, sampleMillivolts } from '../frames/io-sample';
import { decodeNodeRecord } from '../frames/node-record';
import type * as types from '../frames/types';
import { describeBytes, hex, safeJson, toHex } from '../text';
import { decodeWaspmoteFragment } from '../waspmote/fragments';
import { START_MARK } from '../waspmote/layout';

const FAULT_BYTES_SHOWN = 32;
const SUPPLY_CHANNEL = '7';
const NO_SENSOR = 0xffff;

type Words = (string | false | undefined)[];

let waspmote: typeof import('../waspmote') | undefined;

function describeWaspmote(data: Buffer): string | undefined {
  if (!data.includes(START_MARK)) return undefined;
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a dozen modules, which other frames do not need
  waspmote ??= require('../waspmote') as typeof import('../waspmote');
  const frame = waspmote.decodeWaspmoteFrame(data);
  return frame && waspmote.describeWaspmoteFrame(frame);
}

function describePayload(data: Buffer): string {
  const frame = describeWaspmote(data);
  if (frame !== undefined) return `Waspmote ${frame}`;
  // The v1.1 header has no magic number, so only a first fragment is told from other data with any confidence.
  const fragment = decodeWaspmoteFragment(data);
  if (!fragment?.first) return `data ${describeBytes(data)}`;
  const part = fragment.fragmentNumber > 1 ? ` (first of ${fragment.fragmentNumber} fragments)` : '';
  return `Waspmote v1.1 from ${safeJson(fragment.sourceId)}${part} ${describeBytes(fragment.data)}`;
}

function describeNode(node: types.NodeRecord): string {
  const role = codes.codeName(codes.DeviceType, node.deviceType);
  const parent = node.deviceType === codes.DeviceType.EndDevice ? `, child of ${node.parent16}` : '';
  return `${role} ${safeJson(node.nodeIdentifier)} at ${node.remote64}/${node.remote16}${parent}`;
}

function describeLines(digitalMask: number, { digitalSamples }: types.PinSamples): string[] {
  const lines = Array.from({ length: 16 }, (_, line) => line).filter((line) => digitalMask & (1 << line));
  return lines.map((line) => `DIO${line}=${(digitalSamples! >> line) & 1}`);
}

function describeSample(sample: types.IoSample): string {
  const analog = Object.entries(sampleMillivolts(sample)).map(([channel, millivolts]) => {
    const name = channel === SUPPLY_CHANNEL ? 'supply' : `AD${channel}`;
    return `${name}=${sample.analogSamples[Number(channel)]} (${Math.round(millivolts)} mV)`;
  });
  return [...describeLines(sample.digitalMask, sample), ...analog].join(' ');
}

/** No millivolts: the reference is whatever was wired to VREF. */
function describeSeries1Samples(samples: types.Series1Samples): string {
  const describe = (pins: types.PinSamples): string => {
    const analog = Object.entries(pins.analogSamples).map(([channel, count]) => `AD${channel}=${count}`);
    return [...describeLines(samples.channelMask & 0x1ff, pins), ...analog].join(' ');
  };
  return [samples, ...(samples.laterSamples ?? [])].map(describe).join('; ');
}

function describeAtValue(command: string, bytes: Buffer): string {
  if (atCommand(command)?.kind === 'key') return '(key not shown)';
  const node = command === 'ND' && decodeNodeRecord(bytes);
  if (node) return describeNode(node);
  const sample = command === 'IS' && decodeIoSample(bytes);
  if (sample) return describeSample(sample);
  const value = decodeAtValue(command, bytes);
  if (command === 'DB' && !Buffer.isBuffer(value)) return value === null ? 'no reading' : `${value} dBm`;
  if (command === 'AI' && typeof value === 'number') return `0x${hex(value)} (${joinStateName(value)})`;
  return atCommand(command)?.kind === 'text' ? safeJson(value) : `0x${toHex(bytes)}`;
}

function describeAt(command: string, bytes: Buffer, status: number = AtStatus.Ok): string {
  if (status !== AtStatus.Ok) return `${command}: ${codes.atStatusName(status)}`;
  return bytes.length > 0 ? `${command} = ${describeAtValue(command.toUpperCase(), bytes)}` : command;
}

/** The fields that many types share. */
function describeAddressing(frame: types.Frame): Words {
  const { frameId, source64, source16, dest64, dest16 } = frame as Partial<types.Addressed & types.Sourced>;
  const [from, to] = [
    [source64, source16],
    [dest64, dest16],
  ].map((addresses) => addresses.filter(Boolean).join('/'));
  return [frameId !== undefined && `#${frameId}`, from && `from ${from}`, to && `to ${to}`];
}

function describeOptions(frame: types.Frame): string | undefined {
  if (!('options' in frame) || frame.options === 0) return undefined;
  const isReceived = 'source64' in frame && !('rssi' in frame);
  const isSent = 'radius' in frame || frame.type === FrameType.RemoteAtCommand;
  if (!isReceived && !isSent) return `options 0x${hex(frame.options)}`;
  return codes.bitNames(isSent ? codes.TransmitOption : codes.ReceiveOption, frame.options).join(', ');
}

function describeEndpoints({ sourceEndpoint, destEndpoint, clusterId, profileId }: types.Endpoints): string {
  const endpoints = `${hex(sourceEndpoint)} to ${hex(destEndpoint)}`;
  return `endpoint ${endpoints}, cluster ${hex(clusterId, 4)}, profile ${hex(profileId, 4)}`;
}

function describeContent(frame: types.Frame): Words {
  if ('parameter' in frame) return [describeAt(frame.command, frame.parameter)];
  if ('hops' in frame) return [frame.hops.length > 0 ? `via ${frame.hops.join(' ')}` : 'direct'];
  if ('channelMask' in frame) return [`${-frame.rssi} dBm`, describeSeries1Samples(frame)];
  if ('data' in frame) {
    return [
      'rssi' in frame && `${-frame.rssi} dBm`,
      'clusterId' in frame && describeEndpoints(frame),
      'options' in frame ? describePayload(frame.data) : toHex(frame.data),
    ];
  }
  switch (frame.type) {
    case FrameType.AtResponse:
    case FrameType.RemoteAtResponse: {
      const isBare = frame.status === AtStatus.Ok && frame.value.length === 0;
      return [isBare ? `${frame.command}: OK` : describeAt(frame.command, frame.value, frame.status)];
    }
    case FrameType.ModemStatus:
      return [codes.modemStatusName(frame.status)];
    case FrameType.TransmitStatus:
      return [
        codes.deliveryStatusName(frame.deliveryStatus),
        frame.retries > 0 && `retries ${frame.retries}`,
        frame.discoveryStatus > 0 && `discovery: ${codes.discoveryStatusName(frame.discoveryStatus)}`,
      ];
    case FrameType.IoSample:
      return [describeSample(frame)];
    case FrameType.NodeIdentification:
      return [describeNode(frame), `event: ${codes.codeName(codes.SourceEvent, frame.sourceEvent)}`];
    case FrameType.SensorRead:
      return [
        frame.adcA !== NO_SENSOR && `A/D ${frame.adcA} ${frame.adcB} ${frame.adcC} ${frame.adcD}`,
        frame.temperature !== NO_SENSOR && `temperature 0x${hex(frame.temperature, 4)}`,
      ];
    case FrameType.FirmwareUpdateStatus:
      return [codes.bootMessageName(frame.messageType), `block ${frame.block}`, `target ${frame.target64}`];
    case FrameType.RegisterDevice:
      return [frame.key.length > 0 ? '(key not shown)' : 'remove'];
    case FrameType.RegisterDeviceStatus:
    case FrameType.DeviceAuthenticated:
      return [codes.registerStatusName(frame.status)];
    case FrameType.Series1TransmitStatus:
      return [codes.series1StatusName(frame.status)];
    case FrameType.ManyToOneRequest:
      return [];
  }
}

/** Safe to print: nothing from the air comes through as a control character. */
export function describeFrame(frame: types.Frame): string {
  const options = describeOptions(frame);
  const head = [codes.frameTypeName(frame.type), ...describeAddressing(frame), options && `(${options})`];
  const content = describeContent(frame).filter(Boolean).join(', ');
  return head.filter(Boolean).join(' ') + (content && `: ${content}`);
}

export function describeFault({ fault, offset, length, bytes, message }: types.Fault): string {
  const shown = toHex(bytes.subarray(0, FAULT_BYTES_SHOWN)) + (length > FAULT_BYTES_SHOWN ? '...' : '');
  return `FAULT ${fault} at byte ${offset}: ${message} [${shown}]`;
}
