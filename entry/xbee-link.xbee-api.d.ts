export * from 'xbee-link/xbee-api';
