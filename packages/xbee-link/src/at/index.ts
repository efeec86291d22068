export { bdToBaudRate } from './baud';
export { joinStateName } from './join-state';
export {
  type FirmwareImage,
  type Hardware,
  identifyModule,
  type ModuleIdentity,
  type ModuleKind,
  type Role,
} from './module';
export { atAccepts, atCommand, atDefault, atSupported } from './rules';
export { AT_COMMANDS, type AtCommand, type AtRange } from './table';
export { type AtInput, type AtValue, decodeAtValue, encodeAtValue } from './values';
