import type { WickgateError } from '../client/index.ts';
import { byId } from './dom.ts';

const STORED = 'wickgate.key';

export function storedKey(): string | undefined {
  return sessionStorage.getItem(STORED) ?? undefined;
}

export function isRefusal({ code }: WickgateError): boolean {
  return code === 'UNAUTHENTICATED' || code === 'FORBIDDEN';
}

/** Returns the function that asks for a key. The key never enters the URL, which gets shared and logged. */
export function startKeyDialog(onKey: () => void): (refusal: WickgateError) => void {
  const dialog = byId('key-dialog', HTMLDialogElement);
  const input = byId('key', HTMLInputElement);
  const button = byId('key-open');

  button.hidden = storedKey() === undefined;
  button.addEventListener('click', () => dialog.showModal());
  byId('key-form').addEventListener('submit', () => {
    sessionStorage.setItem(STORED, input.value.trim());
    input.value = '';
    byId('key-problem').textContent = '';
    onKey();
  });

  return (refusal) => {
    button.hidden = false;
    byId('key-problem').textContent = storedKey() === undefined ? '' : refusal.message;
    if (!dialog.open) dialog.showModal();
  };
}
