import { byId, html, type Child } from '../dom';
import { roleName } from '../format';
import { glyph, GRADES, gradeSample, packetSample } from '../symbols';

const entry = (symbol: Child, label: string): HTMLElement => html('span', {}, symbol, label);
const group = (...entries: Child[]): HTMLElement => html('div', {}, ...entries);

export function showLegend(): void {
  const roles = ['coordinator', 'router', 'end-device'] as const;
  const states = ['asleep', 'joining', 'off'] as const;
  byId('legend').append(
    group(...roles.map((role) => entry(glyph({ role, state: 'joined' }), roleName({ role })))),
    group(...states.map((state) => entry(glyph({ role: 'end-device', state }), state))),
    group('margin', ...GRADES.map((grade) => entry(gradeSample(grade), grade.label))),
    group(entry(packetSample('delivered'), 'packet'), entry(packetSample('lost'), 'lost')),
  );
}
