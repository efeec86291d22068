import { quote, ScenarioError } from '../scenario/mistake';
import { addressOf, type Roster } from '../scenario/roster';
import type { NodeConfig, Scenario, ScenarioEvent } from '../scenario/types';
import { toMs } from '../time/duration';
import { KeyHider } from './hide-keys';
import { HttpError } from './http-error';
import { rosterOf } from './steering';

const DURATION_KEYS = ['time', 'for', 'over', 'every', 'jitter'];

/** A request may give a duration as a number of milliseconds, and a file may not. */
function withUnits<T extends object>(object: T): T {
  const entries = Object.entries(object).map(([key, value]: [string, unknown]) =>
    DURATION_KEYS.includes(key) && typeof value === 'number' ? [key, `${Number(value.toFixed(3))}ms`] : [key, value],
  );
  return Object.fromEntries(entries) as T;
}

function passes(check: () => void): boolean {
  try {
    check();
    return true;
  } catch (error) {
    if (error instanceof ScenarioError) return false;
    throw error;
  }
}

function storableNode(node: NodeConfig, roster: Roster): NodeConfig {
  if (!node.sketch) return node;
  const sketch = withUnits(node.sketch);
  if (
    [sketch.setup, sketch.loop, ...Object.values(sketch.sensors ?? {})].some((value) => typeof value === 'function')
  ) {
    const problem = `The sketch of ${quote(node.name)} holds a function, and a file cannot. Use sim.toScenario().`;
    throw new HttpError(409, 'NOT_EXPORTABLE', problem);
  }
  // A mote goes on sending to a node that has been removed, but a scenario cannot name that node.
  if (!passes(() => roster.checkDestination(node, []))) {
    sketch.destination = addressOf({ name: sketch.destination!, role: 'router' });
  }
  return { ...node, sketch };
}

/** Leaves out the events that the run would skip, because a node has been added or removed since they were set. */
function storableEvents(events: ScenarioEvent[], roster: Roster): ScenarioEvent[] {
  return events
    .toSorted((a, b) => toMs(a.time) - toMs(b.time))
    .flatMap((event): ScenarioEvent[] => {
      if (!passes(() => roster.checkAction(event, []))) return [];
      if ('remove' in event) roster.remove(event.remove);
      if (!('add' in event)) return [withUnits(event)];
      roster.add(event.add);
      return [withUnits({ ...event, add: storableNode(event.add, roster) })];
    });
}

/** The scenario in a form that `loadScenario` accepts from a file, with stand-ins for its keys. */
export function storableScenario(scenario: Scenario, planned: ScenarioEvent[]): Scenario {
  const [roster, keys] = [rosterOf(scenario), new KeyHider()];
  const nodes = scenario.nodes.map((node) => keys.node(storableNode(node, roster)));
  const events = storableEvents([...(scenario.events ?? []), ...planned], roster).map((event) => keys.action(event));
  return { ...scenario, nodes, events: events.length > 0 ? events : undefined };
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
