import { PropagationError } from '../errors';
import { fit } from '../fit/fit';
import type { Fit } from '../fit/types';
import type { LinkBudget } from '../model/link-budget';
import { describeAccount, readReadings, type ReadingsAccount, type ReadOptions } from '../readings';
import { textOf, warn, type Io } from './io';

export interface RadioFlags {
  txPower?: number;
  txGain?: number;
  rxGain?: number;
  cableLoss?: number;
}

/** The flags that `fit` and `compare` share. */
export interface SurveyFlags extends RadioFlags, Omit<ReadOptions, 'stdin'> {
  trim: boolean;
  breakpoint?: number;
  report?: string;
  json?: boolean;
}

function linkBudgetOf({ txPower, txGain, rxGain, cableLoss }: RadioFlags): LinkBudget | null {
  if ((txPower ?? txGain ?? rxGain ?? cableLoss) === undefined) return null;
  if (txPower !== undefined && txGain !== undefined && rxGain !== undefined) {
    return { txPowerDbm: txPower, txGainDbi: txGain, rxGainDbi: rxGain, cableLossDb: cableLoss ?? 0 };
  }
  const given = { '--tx-power': txPower, '--tx-gain': txGain, '--rx-gain': rxGain };
  const missing = Object.entries(given).flatMap(([flag, value]) => (value === undefined ? flag : []));
  throw new PropagationError(
    'INVALID_OPTION',
    `A link budget is never guessed: give ${missing.join(' and ')} too. A gain may be 0.`,
  );
}

/** Reads and fits one survey. It says what was read first, which often explains why a fit then fails. */
export async function fitSurvey(
  paths: string[],
  flags: SurveyFlags,
  io: Io,
): Promise<{ result: Fit; input: ReadingsAccount }> {
  const linkBudget = linkBudgetOf(flags);
  const { tally, ...input } = await readReadings(paths, {
    ...flags,
    stdin: paths.includes('-') ? io.openStdin() : undefined,
  });
  io.stderr(textOf(describeAccount(input)));
  warn(io, input.warnings);
  return { result: fit(tally, { trim: flags.trim, breakpointM: flags.breakpoint, linkBudget }), input };
}
