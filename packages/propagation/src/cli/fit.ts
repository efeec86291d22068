import { modelFromFit } from '../fit/to-model';
import { parseModel } from '../model/parse';
import { fitSummary } from './fit-summary';
import { jsonOf, textOf, warn, type Io } from './io';
import { checkOutputs, writeOutput } from './output';
import { fitSurvey, type SurveyFlags } from './survey';

export interface FitFlags extends SurveyFlags {
  out?: string;
}

export async function runFit(paths: string[], flags: FitFlags, io: Io): Promise<void> {
  const { out, report, json } = flags;
  const { result, input } = await fitSurvey(paths, flags, io);
  checkOutputs(
    [out, report, json ? '-' : undefined],
    input.tables.map(({ file }) => file),
  );
  const { warnings: inputWarnings, ...account } = input;

  if (json) io.stdout(jsonOf({ ...result, warnings: [...inputWarnings, ...result.warnings], input: account }));
  else if (out !== '-' && report !== '-') io.stdout(textOf(fitSummary(result)));
  warn(io, result.warnings);
  if (out !== undefined) writeOutput(out, 'model', jsonOf(parseModel(modelFromFit(result))), io);
  if (report === undefined) return;
  const { renderFitReport } = await import('../report');
  writeOutput(report, 'report', renderFitReport(result, { account: input }), io);
}
