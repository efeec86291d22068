/** What the radios, antennas and cables add to a link. */
export interface LinkBudget {
  txPowerDbm: number;
  txGainDbi: number;
  rxGainDbi: number;
  /** Both ends together. */
  cableLossDb: number;
}

/** The RSSI over a path with no loss, so that path loss is this minus the RSSI. */
export function linkBudgetDb({ txPowerDbm, txGainDbi, rxGainDbi, cableLossDb }: LinkBudget): number {
  return txPowerDbm + txGainDbi + rxGainDbi - cableLossDb;
}
