import { type Client, WickgateError } from '../client/index.ts';
import { byId, element, fill, note, warnings } from './dom.ts';
import { formatUsd } from './format.ts';
import { ChartSearchDocument, type LabelledMarketFragment } from './generated/operations.ts';
import { logo } from './logo.ts';
import { joined, labelOf } from './market-label.ts';

/** A search can cost upstream calls, so it waits for a pause in the typing. */
const PAUSE_MS = 200;

/** A combobox over `markets(search:)`. Enter on a whole symbol opens it, listed or not. */
export function startSearchBox(client: () => Client, onPick: (symbol: string) => void): void {
  const input = byId('search', HTMLInputElement);
  const list = byId('suggestions');
  let symbols: string[] = [];
  let selected = 0;
  let pending = new AbortController();
  let pickWhenFound = false;

  function show(...rows: HTMLElement[]): void {
    fill(list, ...rows);
    list.hidden = rows.length === 0;
    input.ariaExpanded = String(!list.hidden);
    select(0);
  }

  function select(index: number): void {
    selected = (index + symbols.length) % symbols.length;
    input.removeAttribute('aria-activedescendant');
    for (const [i, option] of list.querySelectorAll('[role=option]').entries()) {
      option.ariaSelected = String(i === selected);
      if (i !== selected) continue;
      input.setAttribute('aria-activedescendant', option.id);
      option.scrollIntoView({ block: 'nearest' });
    }
  }

  function dismiss(): void {
    pending.abort();
    pickWhenFound = false;
    symbols = [];
    show();
  }

  function pick(symbol: string): void {
    input.value = '';
    dismiss();
    onPick(symbol);
  }

  async function search(signal: AbortSignal): Promise<void> {
    try {
      const { data, errors } = await client().query(ChartSearchDocument, { search: input.value.trim() }, signal);
      const markets = data.markets?.nodes ?? [];
      symbols = markets.map(({ symbol }) => symbol);
      const options = markets.map((market, i) =>
        element(
          'div',
          { id: `suggestion-${i}`, role: 'option', title: market.symbol, onclick: () => pick(market.symbol) },
          ...describe(market),
        ),
      );
      const problems = [...errors, ...(data.markets?.warnings ?? [])];
      const remarks = problems.length > 0 ? [warnings(problems)] : [];
      show(...(options.length + errors.length > 0 ? options : [note('No market matches.')]), ...remarks);
      if (pickWhenFound && symbols[0]) pick(symbols[0]);
    } catch (error) {
      if (error instanceof WickgateError) show(note(error.message, 'down'));
      else if (!signal.aborted) throw error;
    }
  }

  input.addEventListener('input', () => {
    pending.abort();
    pending = new AbortController();
    // What is on show answers older text, so Enter must not pick from it.
    symbols = [];
    pickWhenFound = false;
    const { signal } = pending;
    if (input.value.trim() === '') dismiss();
    else setTimeout(() => signal.aborted || search(signal), PAUSE_MS);
  });

  input.addEventListener('keydown', (event) => {
    const text = input.value.trim();
    if (event.key === 'ArrowDown' || event.key === 'ArrowUp') {
      event.preventDefault();
      select(selected + (event.key === 'ArrowDown' ? 1 : -1));
    } else if (event.key === 'Enter') {
      const choice = symbols[selected] ?? (text.includes(':') ? text : undefined);
      if (choice) pick(choice);
      else pickWhenFound = true;
    } else if (event.key === 'Escape') dismiss();
  });

  input.addEventListener('blur', dismiss);
  // Keeps the focus in the input, so that the list is still there when the click lands.
  list.addEventListener('mousedown', (event) => event.preventDefault());
  document.addEventListener('keydown', (event) => {
    if (event.key !== '/' || event.target instanceof HTMLInputElement) return;
    event.preventDefault();
    input.focus();
  });
}

/** Anyone can give a token a famous name, so a pool's row also has its liquidity. */
function describe(market: LabelledMarketFragment): HTMLElement[] {
  const { title, venue, asset, name, logoUrl } = labelOf(market);
  const aside = market.pool ? `${formatUsd(market.pool.tvlUsd)} liq.` : market.active ? '' : 'Not trading';
  return [
    logo(asset, logoUrl),
    element(
      'span',
      { className: 'names' },
      element('strong', {}, title),
      element('small', {}, joined(name !== asset && name, venue)),
    ),
    element('small', { className: market.active ? 'muted' : 'warn' }, aside),
  ];
}
