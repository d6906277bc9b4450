import { describe, expect, it } from 'vitest';
import { pointAtSandbox } from '../../src/app/embedded-sandbox.ts';
import { chooseSources } from '../../src/app/source-choice.ts';
import { createSettings } from '../../src/config/setting.ts';
import { SOURCE_DEFINITIONS } from '../../src/sources/registry.ts';
import { chooseNodes } from '../../src/sources/rpc/settings.ts';
import { readAddress } from '../../src/sources/source-settings.ts';
import { startTestSandbox } from '../support/sandbox.ts';

const KEYLESS = ['BINANCE', 'BYBIT', 'KUCOIN', 'OKX', 'GECKOTERMINAL', 'TOKEN_AGGREGATION', 'RPC'];

describe('choosing sources', () => {
  it.each([
    [{}, 'live', KEYLESS],
    [{ MOXIE_API_KEY: 'k' }, 'live', [...KEYLESS, 'MOXIE']],
    [{ HYDRIC_API_KEY: 'k' }, undefined, ['HYDRIC']],
    [{ SOURCES: ' Binance, hydric,', HYDRIC_API_KEY: 'k', MOXIE_API_KEY: 'k' }, undefined, ['BINANCE', 'HYDRIC']],
    [{ RPC_URL_BASE: 'http://127.0.0.1:9' }, undefined, ['RPC']],
    [{ SOURCES: 'okx', RPC_URL_BASE: 'http://127.0.0.1:9' }, undefined, ['OKX']],
    [{ SOURCES: 'okx' }, 'live', ['OKX']],
  ])('runs real sources for %j in mode %s', (env, mode, expected) => {
    const { simulated, names } = chooseSources(env, mode);
    expect([simulated, names.toSorted()]).toEqual([false, expected.toSorted()]);
  });

  it.each([
    [{}, undefined, 13],
    [{ HYDRIC_API_KEY: '  ', SOURCES: '' }, undefined, 13],
    [{ NODE_ENV: 'production', HYDRIC_API_KEY: 'k' }, 'sandbox', 13],
    [{ SOURCES: 'hydric' }, 'sandbox', 1],
  ])('simulates for %j in mode %s', (env, mode, count) => {
    expect(chooseSources(env, mode)).toMatchObject({ simulated: true, names: { length: count } });
  });

  it.each([
    [{ SOURCES: 'hydric' }, /HYDRIC_API_KEY is not set/],
    [{ SOURCES: 'binanse' }, /^SOURCES must be .*binance.*not "binanse"/],
    [{ SOURCES: ',' }, /SOURCES names no source/],
    [{ NODE_ENV: 'production' }, /--sandbox/],
  ])('refuses %j', (env, message) => {
    expect(() => chooseSources(env, undefined)).toThrow(message);
  });
});

describe("a source's address", () => {
  function address(name: string, env: Record<string, string | undefined>) {
    const definition = SOURCE_DEFINITIONS.find((entry) => entry.name === name);
    return readAddress(definition, createSettings(env));
  }

  it.each([
    [{}, 'wss://stream.bybit.com/v5/public/spot'],
    [{ BYBIT_BASE_URL: 'https://api.bybit.com/' }, 'wss://stream.bybit.com/v5/public/spot'],
    [{ BYBIT_BASE_URL: 'http://127.0.0.1:9/bybit/' }, 'ws://127.0.0.1:9/bybit/v5/public/spot'],
    [{ BYBIT_BASE_URL: 'http://127.0.0.1:9', BYBIT_WS_URL: 'ws://127.0.0.1:8/x' }, 'ws://127.0.0.1:8/x'],
    [{ BYBIT_WS_URL: 'OFF' }, null],
  ])('has the socket follow %j', (env, socketUrl) => {
    expect(address('BYBIT', env).socketUrl).toBe(socketUrl);
  });

  it('never echoes a bad key', () => {
    expect(() => address('HYDRIC', { HYDRIC_API_KEY: 'two words' })).toThrow(/^HYDRIC_API_KEY must be [^"]*$/);
  });

  it('is on loopback and without the real key in the sandbox, whatever the operator set', async () => {
    const real = SOURCE_DEFINITIONS.flatMap(({ name }) => [
      [`${name}_BASE_URL`, 'https://vendor.example'],
      [`${name}_WS_URL`, 'wss://vendor.example'],
      [`${name}_API_KEY`, 'real-key'],
    ]);
    const nodes = { RPC_URL_ETHEREUM: 'https://vendor.example', RPC_URL_BSC: 'https://vendor.example' };
    const env = pointAtSandbox({ ...Object.fromEntries(real), ...nodes }, await startTestSandbox());
    const urls = chooseNodes(createSettings(env), true).flatMap((chain) => chain.urls);
    expect(new Set(urls.map((url) => new URL(url).hostname))).toEqual(new Set(['127.0.0.1']));
    for (const { name } of SOURCE_DEFINITIONS.filter(({ baseUrl }) => baseUrl)) {
      const { baseUrl, socketUrl, apiKey } = address(name, env);
      expect([baseUrl, socketUrl ?? baseUrl].map((url) => new URL(url).hostname)).toEqual(['127.0.0.1', '127.0.0.1']);
      expect(apiKey).not.toBe('real-key');
    }
  });
});

describe('choosing nodes', () => {
  const chainsOf = (env, simulated = false) =>
    chooseNodes(createSettings(env), simulated).map(({ deployment, urls }) => [deployment.chain.slug, urls.length]);

  it('takes the public ones only while no chain has its own, and never in the sandbox', () => {
    expect(
      chainsOf({})
        .map(([slug]) => slug)
        .join(),
    ).toBe('ethereum,base,arbitrum,optimism,polygon,bsc,unichain');
    expect(chainsOf({ RPC_URL_BSC: 'http://127.0.0.1:8, http://127.0.0.1:9' })).toEqual([['bsc', 2]]);
    expect(chainsOf({}, true)).toEqual([]);
  });

  it.each(['wss://127.0.0.1/secret', ',', 'secret'])('refuses %s without echoing it', (text) => {
    expect(() => chainsOf({ RPC_URL_BASE: text })).toThrow(/^RPC_URL_BASE must be (?!.*secret)/);
  });
});

it.each([
  ['RPC_URL_MAINNET', 'Use RPC_URL_ETHEREUM,'],
  ['RPC_URL_ETH', 'Use RPC_URL_ETHEREUM,'],
  ['rpc_url_base', 'Use RPC_URL_BASE,'],
  ['RPC_URL_137', 'Use RPC_URL_POLYGON,'],
  ['RPC_URL_ARBITRUM_ONE', 'Use RPC_URL_ARBITRUM,'],
  ['RPC_URL_SOLANA', 'Use one of RPC_URL_ETHEREUM, '],
  ['RPC_URL', 'Use one of RPC_URL_ETHEREUM, '],
])('stops for a node under %s, and names the variable to use', (name, remedy) => {
  const node = { [name]: 'http://127.0.0.1:1/hush' };
  for (const [environment, mode] of [
    [{ ...node, SOURCES: 'rpc' }],
    ...(name === 'RPC_URL' ? [] : [[{ ...node, RPC_URL_BSC: 'http://127.0.0.1:1' }, 'live']]),
  ]) {
    expect(() => chooseSources(environment, mode)).toThrow(remedy);
    expect(() => chooseSources(environment, mode)).not.toThrow(/hush|\n/);
  }
});

it("lets another program's node variable be, where it cannot be a mistake", () => {
  const url = 'http://127.0.0.1:1';
  const foreign = { RPC_URL_MAINNET: url, RPC_URL: url, RPC_URL_BLANK: ' ' };
  expect(chooseSources({ ...foreign, RPC_URL_ETHEREUM: url }, undefined).names).toEqual(['RPC']);
  expect(chooseSources({ ...foreign, SOURCES: 'binance' }, undefined).names).toEqual(['BINANCE']);
  expect([undefined, 'sandbox', 'live'].map((mode) => chooseSources(foreign, mode).simulated)).toEqual([
    true,
    true,
    false,
  ]);
});
