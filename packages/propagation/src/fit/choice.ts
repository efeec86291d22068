import { counted, metres } from '../model/wording';
import { MIN_PER_SIDE } from './breakpoint-search';
import { SIGNIFICANCE } from './statistics';
import type { Fit, FittedSegment, Selection } from './types';

const p = (value: number): string => `p = ${Number(value.toPrecision(2))}`;

/** The rule: one line unless the test finds a break, and then joined segments unless the step is significant too. */
export function choose(selection: Selection | null): Pick<Fit, 'chosen' | 'reason'> {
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
  return stepPValue > SIGNIFICANCE
    ? { chosen: 'continuous', reason: `${found}, but a step at it does not (${p(stepPValue)}).` }
    : { chosen: 'piecewise', reason: `${found}, and so does a step at it (${p(stepPValue)}).` };
}

/** The segments of the chosen form, nearest first. */
export function chosenSegments(result: Pick<Fit, 'chosen' | 'single' | 'piecewise' | 'continuous'>): FittedSegment[] {
  if (result.chosen === 'single') return [result.single];
  const { near, far } = result[result.chosen]!;
  return [near, far];
}
