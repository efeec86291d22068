import { byId, setText } from './dom';

const SHOWN_MS = 6000;
const DISCONNECTED = 'The simulator has stopped or cannot be reached. This is its last known state.';

let timer: number | undefined;
let standing = '';

export function showMessage(text: string): void {
  clearTimeout(timer);
  setText(byId('message'), text);
  timer = window.setTimeout(() => setText(byId('message'), standing), SHOWN_MS);
}

export function showConnected(isConnected: boolean): void {
  if (isConnected === !standing) return;
  standing = isConnected ? '' : DISCONNECTED;
  document.body.classList.toggle('disconnected', !isConnected);
  showMessage(standing);
}
