import { chosenSegments, FORM_NAMES } from '../fit/choice';
import { modelFromFit } from '../fit/to-model';
import type { Fit } from '../fit/types';
import { sigmaDbOf, type PathLossModel } from '../model/model';
import { counted, metres, percent, rangeText } from '../model/wording';
import { plan as planFor } from '../plan/plan';
import type { Plan, PlanOptions } from '../plan/types';
import type { ReadingsAccount } from '../readings/account';
import { describeAccount } from '../readings/describe';
import { figure } from './chart';
import { modelsChart, profileChart, readingsChart, reliabilityChart, residualsChart } from './fit-charts';
import { equation, number } from './format';
import { keyFigures, note, paragraph, section, sideBySide, strong, table, warningList, type Content } from './html';
import { page, type ReportOptions } from './page';
import { choiceTable, coefficientsTable, FORMS_EXPLAINED, FORMS_HEADINGS, formsRows, stationsTable } from './tables';

/** What to show beside a fit. Every option may be left out. */
export interface FitReportOptions extends ReportOptions {
  /** How the files were read, from `readReadings`. Its warnings are shown too. */
  account?: ReadingsAccount;
  /** The radio and the reliability for the range. The defaults are those of `plan`. */
  plan?: PlanOptions;
}

function answer(fit: Fit, model: PathLossModel, plan: Plan): Content {
  const { segments } = model;
  const breakpointM = segments[0]!.upToM;
  const interval = fit.selection?.breakpointIntervalM;
  const doubt = interval ? `; 95\u00a0% interval ${rangeText(interval.low, interval.high)}` : '';
  const nearThenFar = segments.length > 1 ? 'near, then far' : 'over the whole range';
  const range = plan.extrapolated
    ? `extrapolated: measured only to ${metres(fit.measuredRangeM.max)}`
    : 'within the measured range';
  const equations = chosenSegments(fit).map((segment, at) => [
    at > 0 && ', and ',
    strong(equation(segment)),
    breakpointM !== null && (at === 0 ? ` up to ${metres(breakpointM)}` : ' beyond'),
  ]);
  return [
    keyFigures([
      {
        label: 'Model',
        value:
          breakpointM === null
            ? 'One line'
            : `${fit.chosen === 'piecewise' ? 'Step' : 'Bend'} at ${metres(breakpointM)}`,
        detail: breakpointM === null ? 'no breakpoint' : FORM_NAMES[fit.chosen].toLowerCase() + doubt,
      },
      {
        label: 'Path-loss exponent',
        value: segments.map(({ b }) => number(-b)).join(', '),
        detail: `${nearThenFar}; free space has 2`,
      },
      {
        label: 'Scatter of one reading',
        value: `${segments.map((each) => number(sigmaDbOf(each), 1)).join(', ')} dB`,
        detail: 'shadowing and fading together',
      },
      {
        label: `Range at ${percent(plan.reliability)}, ${number(plan.sensitivityDbm, 0)} dBm`,
        value: plan.rangeM > 0 ? metres(plan.rangeM) : 'None',
        detail: plan.rangeM > 0 ? range : 'the reliability holds nowhere',
      },
    ]),
    paragraph(['In dBm, with d in metres: ', equations, '.']),
    paragraph(fit.reason),
  ];
}

/** One fit as a self-contained HTML page that works offline. The same input always gives the same text. */
export function renderFitReport(fit: Fit, options: FitReportOptions = {}): string {
  const { title = 'Path-loss fit', notice, account } = options;
  const model = modelFromFit(fit);
  const plan = planFor(model, options.plan);
  const fileWarnings = account?.warnings ?? [];
  const { min, max } = fit.measuredRangeM;
  const lost = fit.lost > 0 ? `, and ${counted(fit.lost, 'lost packet')}` : '';
  const summary = `${counted(fit.readings, 'reading')} at ${counted(fit.distances, 'distance')} from ${rangeText(min, max)}${lost}`;
  const trimming = fit.trimmed
    ? 'At each distance, the readings within one standard deviation of the mean are kept, and their mean is fitted.'
    : 'The mean of all readings at each distance is fitted.';

  return page(title, summary, notice, [
    answer(fit, model, plan),
    fit.warnings.length > 0 && warningList(fit.warnings),
    fileWarnings.length > 0 &&
      note(`Reading the files gave ${counted(fileWarnings.length, 'warning')}. See "The survey", below.`),
    section(
      'Readings and fit',
      figure(readingsChart(fit, model)),
      sideBySide([figure(residualsChart(fit, model)), fit.profile.length > 0 && figure(profileChart(fit, model))]),
    ),
    section(
      'The models side by side',
      figure(modelsChart(fit)),
      choiceTable(fit),
      note(
        'A breakpoint always lowers the sum of squares. The cross-validated error and p allow for the search for it.',
      ),
      coefficientsTable(fit),
      note(
        'RSSI = a + 10·b·log₁₀(d), with 95 % confidence intervals. σ is the scatter of the means. ' +
          'Shadowing changes from spot to spot, and fading from packet to packet.',
      ),
      table(['Distances', ...FORMS_HEADINGS], formsRows(fit)),
      note(FORMS_EXPLAINED),
    ),
    section(
      'Reliability',
      figure(reliabilityChart(model, plan)),
      plan.warnings.length > 0 && warningList(plan.warnings),
    ),
    section(
      'The survey',
      account && describeAccount(account).map(paragraph),
      fileWarnings.length > 0 && warningList(fileWarnings),
      paragraph(trimming),
      stationsTable(fit),
    ),
  ]);
}
