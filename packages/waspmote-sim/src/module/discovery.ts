import { Address, AtStatus, DeviceType, encodeNodeRecord, SourceEvent, type Role } from 'xbee-link';
import type { Delivery, Service } from '../network/message';
import type { AtResponder } from './at-commands';
import { Cluster, dataMessage, DIGI_MANUFACTURER, DIGI_PROFILE, replyTo, serviceMessage } from './digi-profile';
import type { XBeeModule } from './module';

const DEVICE_TYPES: Record<Role, number> = {
  coordinator: DeviceType.Coordinator,
  router: DeviceType.Router,
  'end-device': DeviceType.EndDevice,
};

// Bits of NO.
const APPEND_DEVICE_TYPE = 0x01;
const INCLUDE_SELF = 0x02;

/** The end of the window is left for the answer to travel. */
const ANSWERING_SHARE = 0.85;
/** A record starts with the 16-bit and the 64-bit address, which are all that DN returns. */
const ADDRESSES_BYTES = 10;

interface Search {
  command: 'ND' | 'DN';
  name: string | undefined;
  responder: AtResponder;
}

/** ND, DN and node identification. */
export class Discovery {
  private readonly searches = new Map<number, Search>();
  private lastId = 0;

  constructor(private readonly module: XBeeModule) {}

  start(command: 'ND' | 'DN', name: string | undefined, responder: AtResponder): void {
    const { module } = this;
    const { at, node } = module;
    if (!node.pan || (command === 'DN' && name === undefined)) return responder.reply({ status: AtStatus.Error });
    const id = ++this.lastId;
    const windowMs = 100 * at.number('NT');
    const wantsDeviceType = (at.number('NO') & APPEND_DEVICE_TYPE) !== 0;
    this.searches.set(id, { command, name, responder });
    module.sleep.stayAwake(windowMs);
    module.after(windowMs, () => {
      if (!this.searches.delete(id)) return;
      if (name === undefined) responder.discoveryEnded?.();
      else responder.reply({ status: AtStatus.Error });
    });
    if (at.number('NO') & INCLUDE_SELF && this.isNamed(name)) this.collect(id, this.record(SourceEvent.Discovery));
    const service: Service = { kind: 'discovery', id, name, windowMs, wantsDeviceType };
    module.broadcast(serviceMessage(service, Buffer.from(`${command}${name ?? ''}`, 'latin1')));
  }

  answer({ id, name, windowMs, wantsDeviceType }: Service & { kind: 'discovery' }, delivery: Delivery): void {
    const { module } = this;
    if (!this.isNamed(name)) return;
    // Answers are spread over the window so that they do not collide. A named node is alone.
    const delayMs = module.node.random.between(0, name === undefined ? ANSWERING_SHARE * windowMs : 100);
    module.sleep.stayAwake(delayMs + 1);
    module.after(delayMs, () => {
      const record = this.record(SourceEvent.Discovery, wantsDeviceType);
      module.node.outbox.send(replyTo(delivery, serviceMessage({ kind: 'discovery-reply', id }, record)));
    });
  }

  collect(id: number, record: Buffer): void {
    const search = this.searches.get(id);
    if (!search) return;
    const value = search.command === 'DN' ? record.subarray(0, ADDRESSES_BYTES) : record;
    search.responder.reply({ status: AtStatus.Ok, value });
    if (search.name === undefined) return;
    this.searches.delete(id);
    search.responder.discoveryEnded?.();
  }

  identify(sourceEvent: number): void {
    this.module.broadcast(dataMessage(Cluster.NodeIdentification, this.record(sourceEvent)));
  }

  stop(): void {
    this.searches.clear();
  }

  private isNamed(name: string | undefined): boolean {
    return name === undefined || name === this.module.at.value('NI');
  }

  private record(sourceEvent: number, wantsDeviceType = false): Buffer {
    const { node, at } = this.module;
    return encodeNodeRecord({
      remote16: node.address16,
      remote64: node.address64,
      nodeIdentifier: String(at.value('NI')),
      parent16: node.parent?.address16 ?? Address.Unknown16,
      deviceType: DEVICE_TYPES[node.settings.role],
      sourceEvent,
      profileId: DIGI_PROFILE,
      manufacturerId: DIGI_MANUFACTURER,
      ...(wantsDeviceType || at.number('NO') & APPEND_DEVICE_TYPE ? { digiDeviceType: at.number('DD') } : {}),
    });
  }
}
