import * as AbiFunction from 'ox/AbiFunction';
import * as AbiParameters from 'ox/AbiParameters';
import * as HexCodec from 'ox/Hex';
import type { Hex } from '../../../domain/uniswap/deployments.ts';

/** An error of the node's own. */
export class NodeError extends Error {
  readonly code: number;

  constructor(code: number, message: string) {
    super(message);
    this.code = code;
  }
}

/** A contract's refusal. */
export class Revert extends Error {
  get data(): Hex {
    return this.message
      ? HexCodec.concat('0x08c379a0', AbiParameters.encode([{ type: 'string' }], [this.message]))
      : '0x';
  }
}

export function revert(reason = ''): never {
  throw new Revert(reason);
}

export function hex(text: string): Hex {
  return `0x${text.slice(2)}`;
}

/** A number or an address as 32 bytes. */
export function word(value: bigint | number | string): Hex {
  return HexCodec.fromNumber(BigInt.asUintN(256, BigInt(value)), { size: 32 });
}

/** One function of a contract. `Self` is what the contract stands for, such as a pool. */
export interface Method<Self> {
  readonly selector: Hex;
  run(self: Self, data: Hex, block: number): Hex;
}

type Fn = AbiFunction.AbiFunction;

type Answer<Self, F extends Fn> = (self: Self, args: AbiFunction.decodeData.ReturnType<F>, block: number) => unknown;

/** Gives the means to define the functions of one kind of contract. One with several outputs answers with a list. */
export function methodsOf<Self>(): <const F extends Fn>(fn: F, answer: Answer<Self, F>) => Method<Self> {
  return (fn, answer) => ({
    selector: AbiFunction.getSelector(fn),
    run(self, data, block) {
      const { outputs }: Fn = fn;
      const result = answer(self, AbiFunction.decodeData(fn, data, { checksumAddress: false }), block);
      return AbiParameters.encode(outputs, outputs.length > 1 && Array.isArray(result) ? result : [result]);
    },
  });
}

/** Answers call data at a block, or throws a `Revert`. */
export type Code = (data: Hex, block: number) => Hex;

export function deploy<Self>(methods: readonly Method<Self>[], self: Self): Code {
  return (data, block) => methods.find(({ selector }) => data.startsWith(selector))?.run(self, data, block) ?? revert();
}

/** A log before the node has added its block's hash and time. */
export interface NodeLog {
  readonly address: string;
  readonly topics: readonly Hex[];
  readonly data: Hex;
  readonly blockNumber: number;
  readonly transactionHash: string;
  readonly transactionIndex: number;
  readonly logIndex: number;
}

export interface LogQuery {
  readonly address: string;
  /** The values that each topic may have. Null is any. */
  readonly topics: readonly (readonly string[] | null)[];
  readonly from: number;
  readonly to: number;
}

/** The logs that may match a query, in any order. The node drops those that do not. */
export type Emitter = (query: LogQuery) => Iterable<NodeLog>;
