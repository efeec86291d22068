import { counted, metres } from '../model/wording';
import { MIN_PER_SIDE } from './breakpoint-search';
import { SIGNIFICANCE } from './statistics';
import type { Fit, FittedSegment, Selection } from './types';

export const FORM_NAMES: Record<Fit['chosen'], string> = {
  single: 'One line',
  piecewise: 'Two separate segments',
  continuous: 'Two joined segments',
};

/**
 * Looser than the test for a break, since neither form is the safe default. At this level the paper's rural step and
 * joined lines with the same slopes are each recognised about 85 % of the time.
 */
const STEP_SIGNIFICANCE = 0.15;

const p = (value: number): string => `p = ${Number(value.toPrecision(2))}`;

/** The rule: one line unless the test finds a break, and then joined segments unless the data call for a step too. */
export function choose(
  selection: Pick<Selection, 'pValue' | 'stepPValue' | 'givenBreakpointM'> | null,
): Pick<Fit, 'chosen' | 'reason'> {
  if (!selection) {
    return { chosen: 'single', reason: `A breakpoint needs at least ${counted(2 * MIN_PER_SIDE, 'distance')}.` };
  }
  const { pValue, stepPValue, givenBreakpointM } = selection;
  if (givenBreakpointM !== null) {
    return {
      chosen: 'piecewise',
      reason: `The breakpoint was given as ${metres(givenBreakpointM)} (${p(pValue)} against one line).`,
    };
  }
  if (pValue > SIGNIFICANCE) {
    return { chosen: 'single', reason: `No breakpoint fits better than chance would give (${p(pValue)}).` };
  }
  const found = `A breakpoint fits better than chance would give (${p(pValue)})`;
  return stepPValue > STEP_SIGNIFICANCE
    ? {
        chosen: 'continuous',
        reason: `${found}, and a step at it adds little (${p(stepPValue)}).`,
      }
    : { chosen: 'piecewise', reason: `${found}, and a step at it helps (${p(stepPValue)}).` };
}

/** The segments of the chosen form, nearest first. */
export function chosenSegments(result: Pick<Fit, 'chosen' | 'single' | 'piecewise' | 'continuous'>): FittedSegment[] {
  if (result.chosen === 'single') return [result.single];
  const { near, far } = result[result.chosen]!;
  return [near, far];
}
