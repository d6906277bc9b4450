import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import * as AbiFunction from 'ox/AbiFunction';
import * as AbiParameters from 'ox/AbiParameters';
import { request } from 'undici';
import { anvilPath } from '../support/requirements.ts';

/** Above the first block of every contract on Ethereum. */
export const FIRST_BLOCK = 21_700_000;
export const DEPLOYER = `0x${'de'.repeat(20)}`;

export const quantity = (value: number | bigint) => `0x${value.toString(16)}`;

export type Anvil = Awaited<ReturnType<typeof startAnvil>>;

/** An empty chain with Ethereum's id, on which gas is free, anyone can send as anyone, and blocks come on request. */
export async function startAnvil() {
  const flags = `--host 127.0.0.1 --port 0 --chain-id 1 --number ${FIRST_BLOCK} --hardfork cancun --no-mining --order fifo
    --auto-impersonate --gas-price 0 --base-fee 0 --gas-limit 50000000 --disable-code-size-limit --accounts 1`;
  const child = spawn(anvilPath, flags.split(/\s+/), { stdio: ['ignore', 'pipe', 'inherit'] });
  const url = await new Promise<string>((resolve, reject) => {
    child.once('exit', (code) => reject(new Error(`anvil ended with code ${code}`)));
    createInterface(child.stdout).on('line', (line) => {
      if (line.startsWith('Listening on ')) resolve(`http://${line.split(' ')[2]}`);
    });
  });
  let pending: { hash: string; name: string }[] = [];

  async function rpc(method: string, ...params: unknown[]) {
    const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method, params });
    const reply = await request(url, { method: 'POST', headers: { 'content-type': 'application/json' }, body });
    const { result, error } = await reply.body.json();
    if (error) throw new Error(`${method}: ${error.message}`);
    return result;
  }

  async function queueRaw(name: string, transaction: object) {
    const hash = await rpc('eth_sendTransaction', { gas: quantity(12_000_000), gasPrice: '0x0', ...transaction });
    pending.push({ hash, name });
  }

  /** Puts what was queued into one block, and gives the receipts. Throws if any of it reverted. */
  async function mine() {
    const sent = pending;
    pending = [];
    await rpc('evm_mine');
    const receipts = await Promise.all(sent.map(({ hash }) => rpc('eth_getTransactionReceipt', hash)));
    const failed = sent.find((_, index) => receipts[index]?.status !== '0x1');
    if (failed) throw new Error(`${failed.name} reverted, or did not fit in the block`);
    return receipts;
  }

  function contract(address: string, abi: readonly object[]) {
    const find = (name: string, args: unknown[]) =>
      abi.find((item) => item.type === 'function' && item.name === name && item.inputs.length === args.length);
    const encode = (name: string, args: unknown[] = []) => AbiFunction.encodeData(find(name, args), args);
    const queue = (from: string, name: string, args: unknown[] = [], value = 0n) =>
      queueRaw(name, { from, to: address, data: encode(name, args), value: quantity(value) });
    return {
      address,
      abi,
      encode,
      queue,
      async read(name: string, args: unknown[] = []) {
        const data = await rpc('eth_call', { to: address, data: encode(name, args) }, 'latest');
        return AbiFunction.decodeResult(find(name, args), data, { checksumAddress: false });
      },
      /** Mines it, with whatever was queued before it, and gives its receipt. */
      async send(from: string, name: string, args: unknown[] = [], value = 0n) {
        await queue(from, name, args, value);
        return (await mine()).at(-1);
      },
    };
  }

  return {
    url,
    rpc,
    mine,
    contract,
    head: async () => Number(await rpc('eth_blockNumber')),

    /** Runs the constructor at the address itself, since some contracts remember where they are. */
    async deploy(address: string, { abi, bytecode }, args: unknown[] = []) {
      const inputs = abi.find(({ type }) => type === 'constructor')?.inputs ?? [];
      await rpc(
        'anvil_setCode',
        address,
        bytecode + (args.length > 0 ? AbiParameters.encode(inputs, args).slice(2) : ''),
      );
      const runtime = await rpc('eth_call', { from: DEPLOYER, to: address }, 'latest');
      await queueRaw(`the constructor at ${address}`, { from: DEPLOYER, to: address });
      await mine();
      await rpc('anvil_setCode', address, runtime);
      return contract(address, abi);
    },

    /** Does the work, and then takes the chain back to where it was. */
    async onSnapshot<T>(work: () => Promise<T>) {
      const id = await rpc('evm_snapshot');
      try {
        return await work();
      } finally {
        await rpc('evm_revert', id);
      }
    },

    async close() {
      child.kill('SIGKILL');
      await once(child, 'exit');
    },
  };
}
