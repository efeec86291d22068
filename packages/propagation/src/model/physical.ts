const LIGHT_M_PER_MICROSECOND = 299.792458;

/** Friis: 20·log10(4πd / λ). */
export function freeSpaceLossDb(distanceM: number, frequencyMhz: number): number {
  return 20 * Math.log10((4 * Math.PI * distanceM * frequencyMhz) / LIGHT_M_PER_MICROSECOND);
}

/**
 * Two-ray ground, in its usual envelope form: free space up to the crossover at 4π·ht·hr / λ, and
 * 40·log10(d) - 20·log10(ht·hr) beyond. The two meet there, so it is the larger loss of the two.
 */
export function twoRayLossDb(distanceM: number, frequencyMhz: number, txHeightM: number, rxHeightM: number): number {
  const planeEarthDb = 40 * Math.log10(distanceM) - 20 * Math.log10(txHeightM * rxHeightM);
  return Math.max(freeSpaceLossDb(distanceM, frequencyMhz), planeEarthDb);
}
