import { readFileSync } from 'node:fs';
import { buildSchema, findBreakingChanges, findDangerousChanges, printSchema } from 'graphql';
import { describe, expect, it } from 'vitest';
import { publicSurface } from '../../scripts/public-surface.ts';
import { schema } from '../../src/graphql/schema.ts';
import { startTestGateway } from '../support/gateway.ts';
import released from './release/surface.json' with { type: 'json' };

const releasedText = readFileSync('test/project/release/schema.graphql', 'utf8');

function breaksOf(text: string) {
  const [before, now] = [buildSchema(text), buildSchema(printSchema(schema))];
  const changedDefaults = findDangerousChanges(before, now).filter(({ type }) => type === 'ARG_DEFAULT_VALUE_CHANGE');
  return [...findBreakingChanges(before, now), ...changedDefaults].map(({ description }) => description);
}

describe('a program written against the last release finds', () => {
  it('its whole schema', () => {
    expect(breaksOf(releasedText)).toEqual([]);
    const other = releasedText
      .replace('type Query {', 'type Query { gone: Int')
      .replace('fillGaps: Boolean = false', 'fillGaps: Boolean = true');
    expect(breaksOf(other)).toHaveLength(2);
  });

  it('its settings, fast paths, exports, codes and flags', () => {
    const now = publicSurface();
    for (const [kind, names] of Object.entries(released)) {
      expect([kind, names.length > 0, names.filter((name) => !now[kind].includes(name))]).toEqual([kind, true, []]);
    }
  });

  it('its routes', async () => {
    const { url } = await startTestGateway({ sources: ['BINANCE'] });
    for (const path of [
      '/',
      '/graphql?query={__typename}',
      '/chart',
      '/chart/main.js',
      '/chart/style.css',
      '/chart/icon.svg',
      '/healthz',
      '/readyz',
      '/metrics',
    ]) {
      const { status } = await fetch(url + path, { redirect: 'manual' });
      expect([path, status]).toEqual([path, path === '/' ? 302 : 200]);
    }
  });
});
