import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { chainModules } from '../support/requirements.ts';

const read = (path: string) => readFileSync(join(chainModules, path), 'utf8');

const PATHS = {
  v2: (name: string) => `@uniswap/v2-core/build/${name}.json`,
  v3: (name: string) => `@uniswap/v3-core/artifacts/contracts/${name}.sol/${name}.json`,
  v3Periphery: (name: string) => `@uniswap/v3-periphery/artifacts/contracts/${name}.sol/${name}.json`,
  v4: (name: string) => `@uniswap/v4-core/out/${name}.sol/${name}.json`,
  v4Mocks: (name: string) => `@uniswap/v4-core/out/mocks/${name}.sol/${name}.json`,
  v4Periphery: (name: string) => `@uniswap/v4-periphery/foundry-out/${name}.sol/${name}.json`,
};

/** A contract as Uniswap published it: its ABI and its creation code. */
export function artifact(origin: keyof typeof PATHS, name: string) {
  const { abi, bytecode } = JSON.parse(read(PATHS[origin](name)));
  return { abi, bytecode: (bytecode.object ?? bytecode).replace(/^(?:0x)?/, '0x') };
}

export function multicall3() {
  const [, bytecode] = /multicall3Bytecode =\s+'(0x\w+)'/.exec(read('viem/constants/contracts.ts'));
  return { abi: [], bytecode };
}

export function permit2RuntimeCode() {
  return `0x${/hex"(\w+)"/.exec(read('@uniswap/v4-periphery/lib/permit2/test/utils/DeployPermit2.sol'))[1]}`;
}
