// `xbee-link/xbee-api`: what a program written for xbee-api imports in its place.
import { type Constants, original } from './original';

export { XBeeAPI } from './adapter';
export type { CodeTable, Constants, FrameObject, OriginalXBeeAPI, XBeeAPIOptions } from './original';

/** The constants of the installed xbee-api. */
export const constants: Constants = original.constants;

// xbee-api is plain CommonJS, so `import xbee from 'xbee-api'` gives the whole module, even once compiled to require().
Object.assign(module.exports as object, { default: module.exports as unknown });
