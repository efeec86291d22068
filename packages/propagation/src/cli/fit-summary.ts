import { chosenSegments, FORM_NAMES } from '../fit/choice';
import type { Fit, FittedSegment, Interval } from '../fit/types';
import { counted, distanceText, fixed, grouped, metres, rangeText } from '../model/wording';
import { table } from './io';

export const withInterval = (value: number, { low, high }: Interval, decimals: number): string =>
  `${fixed(value, decimals)} (${fixed(low, decimals)} to ${fixed(high, decimals)})`;

const decibels = (value: number | null): string => (value === null ? 'unknown' : `${fixed(value, 2)} dB`);
const exponent = ({ b }: FittedSegment): string => fixed(-b, 2);

function headline(fit: Fit): string {
  if (fit.chosen === 'single')
    return `One line: path-loss exponent ${exponent(fit.single)}, ${fixed(fit.single.a, 1)} dBm at 1 m.`;
  const { near, far, breakpointM } = fit[fit.chosen]!;
  const interval = fit.selection!.breakpointIntervalM;
  const doubt = interval ? ` (${distanceText(interval.low)} to ${distanceText(interval.high)})` : '';
  const step = fit.chosen === 'piecewise' ? `a step of ${fixed(fit.piecewise!.stepDb, 1)} dB and ` : '';
  return `${FORM_NAMES[fit.chosen]}: path-loss exponent ${exponent(near)} up to ${metres(breakpointM)}${doubt}, then ${step}${exponent(far)}.`;
}

function segmentRow({ fromM, toM, a, aInterval, b, bInterval, shadowingDb, fadingDb }: FittedSegment): string[] {
  return [
    rangeText(fromM, toM),
    withInterval(a, aInterval, 2),
    withInterval(b, bInterval, 3),
    decibels(shadowingDb),
    decibels(fadingDb),
  ];
}

function formRows(fit: Fit): string[][] {
  return (['single', 'piecewise', 'continuous'] as const).flatMap((form) => {
    const each = fit[form];
    if (!each) return [];
    const breakpoint = 'breakpointM' in each ? metres(each.breakpointM) : '';
    return [
      [
        FORM_NAMES[form].toLowerCase(),
        breakpoint,
        fixed(each.rss, 3),
        decibels(each.crossValidatedRmseDb),
        form === fit.chosen ? 'chosen' : '',
      ],
    ];
  });
}

/** A small step is often fitted as a bend, and the joined segments' intervals do not allow for one. */
function stepLines({ chosen, piecewise }: Fit): string[] {
  if (chosen !== 'continuous') return [];
  const { near, far, stepDb, breakpointM } = piecewise!;
  const [first, second] = [near, far].map(({ b, bInterval }) => withInterval(b, bInterval, 3));
  return [
    `With a step of ${fixed(stepDb, 1)} dB after ${metres(breakpointM)} instead, b would be ${first}, then ${second}.`,
  ];
}

/** The answer first, then the figures behind it. */
export function fitSummary(fit: Fit): string[] {
  const trimming = fit.trimmed ? `${grouped(fit.kept)} kept after trimming` : 'not trimmed';
  return [
    headline(fit),
    fit.reason,
    '',
    'RSSI = a + 10·b·log10(metres), with 95 % intervals:',
    ...table([['Distances', 'a', 'b', 'Shadowing', 'Fading'], ...chosenSegments(fit).map(segmentRow)]),
    ...stepLines(fit),
    '',
    `${counted(fit.readings, 'reading')} at ${counted(fit.distances, 'distance')}, ${trimming}:`,
    ...table([['Form', 'Breakpoint', 'RSS', 'Cross-validated error'], ...formRows(fit)]),
  ];
}
