export * from 'xbee-link';
