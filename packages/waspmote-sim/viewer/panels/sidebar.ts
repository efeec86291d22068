import { button, byId, html } from '../dom';
import type { LiveMap } from '../map/live-map';
import type { Selection, Store } from '../store';
import { linkPanel } from './link-panel';
import { nodePanel } from './node-panel';
import { overview } from './overview';
import { packetPanel } from './packet-panel';
import type { Panel } from './parts';

function panelFor(selection: NonNullable<Selection>, store: Store): Panel {
  if (selection.kind === 'node') return nodePanel(store, selection.name);
  return selection.kind === 'link' ? linkPanel(store, selection.between) : packetPanel(selection.packet);
}

/** Shows the details of the selection, or else the whole network. */
export function startSidebar(store: Store, map: LiveMap): void {
  const side = byId('side');
  const home = overview(store, (name) => {
    store.select({ kind: 'node', name });
    map.reveal(name);
  });
  const back = button('← Network', () => store.select(undefined), { class: 'back' });
  let shown: { selection: Selection; panel: Panel } | undefined;

  store.subscribe(() => {
    const { selection } = store;
    if (shown && shown.selection === selection) return shown.panel.update();
    const hadFocus = side.contains(document.activeElement);
    const panel = selection ? panelFor(selection, store) : home;
    const page = html('div', { class: 'page', tabindex: -1 }, selection && back, panel.element);
    shown = { selection, panel };
    side.replaceChildren(page);
    side.scrollTop = 0;
    panel.update();
    if (hadFocus) page.focus({ preventScroll: true });
  });
}
