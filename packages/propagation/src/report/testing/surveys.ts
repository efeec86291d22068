import { fit } from '../../fit/fit';
import { rssiAt, type PathLossModel } from '../../model/model';
import { paper } from '../../model/paper';

export const HOSTILE_NAME = '</text><img src=//x.invalid>{a} zr0-c0';

export const PUBLISHED = { ...paper, reference: paper.fits.rural, other: paper.fits.suburban };

/** A fit of three readings at each of the paper's stations, with a fixed wobble in place of noise. */
export function surveyOf(model: PathLossModel) {
  const readings = paper.stationsM.flatMap((distanceM, at) =>
    [-1, 0, 1].map((offset) => ({
      distanceM,
      rssiDbm: Math.round(rssiAt(model, distanceM) + Math.sin(at * 2.4) + offset),
    })),
  );
  return fit(readings, { linkBudget: paper.linkBudget });
}
