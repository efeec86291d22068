import type { RssiSummary } from '../../survey';

/** Such as `mean -41.3 dBm, spread 0.7 dB, -42 to -40 dBm`. */
export function describeRssi({ meanDbm, spreadDb, minDbm, maxDbm }: RssiSummary): string {
  if (meanDbm === null) return 'no readings';
  const spread = spreadDb === null ? '' : `, spread ${spreadDb.toFixed(1)} dB, ${minDbm} to ${maxDbm} dBm`;
  return `mean ${meanDbm.toFixed(1)} dBm${spread}`;
}
