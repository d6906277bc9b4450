import type { Client } from '../client/index.ts';
import { keepTrying } from '../client/retry.ts';
import { byId, element, fill } from './dom.ts';
import { PositionChainsDocument } from './generated/operations.ts';
import { displayName } from './market-label.ts';
import { showPortfolio } from './portfolio.ts';
import { go, readUrlState } from './url-state.ts';

const SANDBOX_ACCOUNT = `0x${'1'.repeat(40)}`;
const DEFAULT_CHAIN = 'ethereum';

function setOpen(isOpen: boolean): void {
  byId('account').hidden = !isOpen;
  byId('portfolio-toggle').ariaExpanded = String(isOpen);
}

export function startAccountForm(): void {
  const [address, chain] = [byId('account-address', HTMLInputElement), byId('account-chain', HTMLSelectElement)];
  byId('portfolio-toggle').addEventListener('click', () => {
    const isOpening = byId('account').hidden === true;
    if (isOpening && !byId('simulated').hidden) go({ account: SANDBOX_ACCOUNT });
    else if (!isOpening) go({ account: undefined, chain: undefined });
    setOpen(isOpening);
    if (isOpening) byId('account').scrollIntoView({ block: 'start' });
    if (isOpening && address.value === '') address.focus();
  });
  byId('account-form').addEventListener('submit', (event) => {
    event.preventDefault();
    go({ account: address.value.trim(), chain: chain.value === DEFAULT_CHAIN ? undefined : chain.value });
  });
}

/** Shows the account that the URL names, if any. */
export function showAccount(client: Client, signal: AbortSignal): void {
  const { account: address, chain = DEFAULT_CHAIN } = readUrlState();
  setOpen(address !== undefined);
  byId('account-address', HTMLInputElement).value = address ?? '';
  if (address === undefined) fill(byId('positions'));
  else showPortfolio(client, { chain, address }, signal);

  const select = byId('account-chain', HTMLSelectElement);
  function offer(chains: readonly { slug: string; name: string }[]): void {
    const all = chains.some(({ slug }) => slug === chain)
      ? chains
      : [{ slug: chain, name: displayName(chain) }, ...chains];
    fill(select, ...all.map(({ slug, name }) => element('option', { value: slug }, name)));
    select.value = chain;
  }
  async function readChains(): Promise<void> {
    const { data } = await client.query(PositionChainsDocument, {}, signal);
    offer(
      (data.chains ?? []).filter(({ sources }) =>
        sources?.some((name) => name === 'RPC' || name === 'LP_INTELLIGENCE'),
      ),
    );
  }
  offer([]);
  void keepTrying(readChains, { signal, onError: () => offer([]) });
}
