import type { Runtime } from '../config/runtime.ts';
import type { Call } from '../domain/call.ts';
import type { PoolFacts, TokenFacts } from '../domain/onchain.ts';
import { POOL_FIELD_ORDER, TOKEN_FIELD_ORDER } from '../sources/onchain-order.ts';
import type { SourceSet } from '../sources/source.ts';
import { type BatchGate, createBatchGate } from './entities/batch-gate.ts';
import { EntityReader } from './entities/entity-reader.ts';
import { createRecentReports } from './entities/recent-reports.ts';
import { createRouteTable, type Question } from './entities/routes.ts';
import { createPassedRows, type PassedRows } from './lists/passed-rows.ts';

/** The graph as one operation or subscription event sees it. It forgets nothing, so it must not outlive that. */
export interface Reader {
  readonly sources: SourceSet;
  readonly call: Call;
  readonly gate: BatchGate;
  /** Shared by all operations. */
  readonly passedRows: PassedRows;
  readonly pools: EntityReader<PoolFacts>;
  readonly tokens: EntityReader<TokenFacts>;
}

const TOKEN_METADATA: Question<TokenFacts> = ['symbol', 'name', 'decimals'];

/** A source that left a token's symbol empty in one reply, as opposed to not mentioning it, has none in another. */
function leftEmpty(token: TokenFacts, question: Question<TokenFacts>): boolean {
  return question.some((fact) => TOKEN_METADATA.includes(fact) && fact in token);
}

/** A source that calls a fee dynamic without giving its value does not know the value. */
function lacksCurrentFee(pool: PoolFacts, question: Question<PoolFacts>): boolean {
  return question.includes('feeRate') && pool.dynamicFee === true;
}

export function createReaderFactory(runtime: Runtime, sources: SourceSet): (call: Call) => Reader {
  const poolRoutes = createRouteTable(sources.offering('poolLookups'), POOL_FIELD_ORDER);
  const tokenRoutes = createRouteTable(sources.offering('tokenLookups'), TOKEN_FIELD_ORDER);
  const recentPools = createRecentReports<PoolFacts>(runtime);
  const recentTokens = createRecentReports<TokenFacts>(runtime);
  const passedRows = createPassedRows();

  return (call) => {
    const gate = createBatchGate(runtime.clock);
    const tokens = new EntityReader({ table: tokenRoutes, recent: recentTokens, gate, call, rulesOut: leftEmpty });
    const pools = new EntityReader({
      table: poolRoutes,
      recent: recentPools,
      gate,
      call,
      rulesOut: lacksCurrentFee,
      onNote({ token0, token1, extraTokens }, provenance) {
        if (token0) tokens.note(token0, provenance);
        if (token1) tokens.note(token1, provenance);
        if (extraTokens) for (const token of extraTokens) if (token) tokens.note(token, provenance);
      },
    });
    return { sources, call, gate, passedRows, pools, tokens };
  };
}
