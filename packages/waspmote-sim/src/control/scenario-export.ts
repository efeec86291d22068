import { quote } from '../scenario/mistake';
import { storable } from '../scenario/storable';
import type { NodeConfig, Scenario, ScenarioEvent } from '../scenario/types';
import { KeyHider } from './hide-keys';
import { HttpError } from './http-error';

function refuseFunctions({ name, sketch = {} }: NodeConfig): void {
  const values = [sketch.setup, sketch.loop, ...Object.values(sketch.sensors ?? {})];
  if (values.every((value) => typeof value !== 'function')) return;
  const problem = `The sketch of ${quote(name)} holds a function, and a file cannot. Use sim.toScenario().`;
  throw new HttpError(409, 'NOT_EXPORTABLE', problem);
}

/** The scenario for a file, with the events that requests have planned, and stand-ins for its keys. */
export function downloadableScenario(present: Scenario, planned: ScenarioEvent[]): Scenario {
  const scenario = storable({ ...present, events: [...(present.events ?? []), ...planned] });
  scenario.nodes.forEach(refuseFunctions);
  for (const event of scenario.events ?? []) if ('add' in event) refuseFunctions(event.add);
  const keys = new KeyHider();
  const nodes = scenario.nodes.map((node) => keys.node(node));
  return { ...scenario, nodes, events: scenario.events?.map((event) => keys.action(event)) };
}

export async function toYaml(scenario: Scenario): Promise<string> {
  const { Document, isScalar, visit } = await import('yaml');
  const document = new Document(scenario, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_, list) {
      list.flow = list.items.every(isScalar);
    },
  });
  return document.toString({ flowCollectionPadding: false, lineWidth: 0 });
}
