import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { badInput, GatewayError } from '../../src/domain/errors.ts';
import { pageThrough } from '../../src/onchain/lists/pager.ts';
import { createPassedRows } from '../../src/onchain/lists/passed-rows.ts';

const seeded = { seed: 4, numRuns: 300 };

/** A vendor's list of numbers, highest first, whose cursors are offsets or keys and can be made to expire. */
function vendorList(length: number, { keyset = false, ranked = true, maxSize = 500, source = 'HYDRIC' } = {}) {
  const state = { rows: Array.from({ length }, (_, index) => length - index), epoch: 0, calls: 0 };
  const route = {
    source,
    label: source,
    keyOf: String,
    rankOf: ranked ? (row) => [row] : undefined,
    isRankUnique: () => ranked && keyset,
    async page(cursor, wish) {
      state.calls++;
      const [epoch, bookmark] = cursor ? JSON.parse(cursor) : [state.epoch, null];
      if (epoch !== state.epoch) throw badInput('Expired.');
      const start = bookmark === null ? 0 : keyset ? state.rows.indexOf(bookmark) + 1 : bookmark;
      const rows = state.rows.slice(start, start + Math.min(wish, maxSize));
      const end = start + rows.length;
      const next = end < state.rows.length ? JSON.stringify([state.epoch, keyset ? rows.at(-1) : end]) : null;
      return { value: { rows, next }, provenance: { source, fetchedAtMs: 0, stale: false, simulated: true } };
    },
  };
  const arrive = (count) => {
    for (let i = 0; i < count; i++) state.rows.unshift(Math.max(0, ...state.rows) + 1);
  };
  return { state, route, arrive };
}

const read = (routes, first, after?, name = 'numbers') => pageThrough({ name, routes }, { first, after });
const nodes = (page) => page.edges.map(({ node }) => node);
const endOf = (page) => page.endCursor ?? page.edges.at(-1).cursor;

describe('the pager', () => {
  it('gives every row once, from any edge and with any size, while rows arrive and vendor cursors expire', async () => {
    const step = fc.record({
      first: fc.integer({ min: 1, max: 45 }),
      taken: fc.nat(),
      arrivals: fc.nat(9),
      expires: fc.boolean(),
    });
    const shape = fc.record({ keyset: fc.boolean(), ranked: fc.boolean(), odd: fc.boolean() });
    await fc.assert(
      fc.asyncProperty(
        fc.nat(90),
        shape,
        fc.array(step, { minLength: 1, maxLength: 8 }),
        async (length, kind, steps) => {
          const { state, route, arrive } = vendorList(length, kind);
          const routes = [{ ...route, keep: kind.odd ? (row) => row % 2 === 1 : undefined }];
          let rest = state.rows.filter((row) => !kind.odd || row % 2 === 1);
          let after: string | undefined;
          for (const { first, taken, arrivals, expires } of steps) {
            const page = await read(routes, first, after);
            expect(nodes(page)).toEqual(rest.slice(0, first));
            if (rest.length > first) expect(page.hasNextPage).toBe(true);
            if (rest.length < first) expect(page.hasNextPage).toBe(false);
            if (page.edges.length === 0) return;
            const index = taken % page.edges.length;
            after = page.edges[index].cursor;
            rest = rest.slice(index + 1);
            arrive(arrivals);
            if (expires) state.epoch++;
          }
        },
      ),
      seeded,
    );
  });

  it.each([
    ['falls to the bottom', (rows) => [...rows.filter((row) => row !== 41), 41], [40, 39, 38]],
    ['rises to the top', (rows) => [41, ...rows.filter((row) => row !== 41)], [40, 39, 38]],
    ['leaves the list', (rows) => rows.filter((row) => row !== 41), [40, 39, 38]],
  ])('keeps its place in a changing order when the row at the cursor %s', async (_, change, expected) => {
    const { state, route } = vendorList(50, { ranked: false });
    const after = endOf(await read([route], 10));
    state.rows = change(state.rows);
    expect(nodes(await read([route], 3, after))).toEqual(expected);
  });

  it('refuses a cursor whose rows have all left a list that has no fixed order', async () => {
    const { state, route } = vendorList(50, { ranked: false });
    const after = endOf(await read([route], 10));
    state.rows = state.rows.slice(10);
    await expect(read([route], 3, after)).rejects.toMatchObject({ code: 'BAD_USER_INPUT' });
  });

  it('goes on by rank when the rows at the cursor have left a list with a fixed order', async () => {
    const { state, route } = vendorList(50);
    const after = endOf(await read([route], 10));
    state.rows = state.rows.filter((row) => row > 45 || row < 40);
    expect(nodes(await read([route], 3, after))).toEqual([39, 38, 37]);
  });

  it('says so when the search for its place stops at the bound, and goes on from there', async () => {
    const { state, route, arrive } = vendorList(30, { keyset: true });
    const after = endOf(await read([route], 5));
    arrive(600);
    state.calls = 0;
    const bounded = await read([route], 5, after);
    expect(bounded).toMatchObject({ edges: [], hasNextPage: true, warnings: [{ code: 'SCAN_LIMIT' }] });
    expect(state.calls).toBe(25);
    expect(nodes(await read([route], 5, endOf(bounded)))).toEqual([25, 24, 23, 22, 21]);
  });

  it('says so when a filter finds too little within the bound, and goes on from there', async () => {
    const routes = [{ ...vendorList(600).route, keep: (row) => row % 550 === 7 }];
    const bounded = await read(routes, 5);
    expect(bounded).toMatchObject({ edges: [{ node: 557 }], hasNextPage: true, warnings: [{ code: 'SCAN_LIMIT' }] });
    expect(await read(routes, 5, endOf(bounded))).toMatchObject({ edges: [{ node: 7 }], hasNextPage: false });
  });

  it('warns of rows that a filter could not be applied to', async () => {
    const page = await read([{ ...vendorList(3).route, keep: (row) => (row === 2 ? undefined : true) }], 5);
    expect(nodes(page)).toEqual([3, 1]);
    expect(page.warnings).toMatchObject([{ code: 'INEXACT' }]);
  });

  it('gives tied rows once, from any edge, however the vendor orders them between two requests', async () => {
    const step = fc.record({ first: fc.integer({ min: 1, max: 25 }), taken: fc.nat(), shuffle: fc.nat() });
    await fc.assert(
      fc.asyncProperty(fc.integer({ min: 2, max: 30 }), fc.array(step, { maxLength: 8 }), async (tied, steps) => {
        const { state, route } = vendorList(70, { maxSize: 20 });
        const rankOf = (row) => [Math.floor(row / tied)];
        const routes = [{ ...route, rankOf }];
        const seen = [];
        let after: string | undefined;
        for (const { first, taken, shuffle } of steps) {
          const { edges } = await read(routes, first, after);
          for (const edge of edges.slice(0, (taken % edges.length) + 1)) {
            seen.push(edge.node);
            after = edge.cursor;
          }
          const luck = (row) => Math.sin(row * 12.9 + shuffle);
          state.rows.sort((a, b) => rankOf(b)[0] - rankOf(a)[0] || luck(a) - luck(b));
        }
        seen.push(...nodes(await read(routes, 500, after)));
        expect(seen.toSorted((a, b) => a - b)).toEqual(state.rows.toSorted((a, b) => a - b));
      }),
      seeded,
    );
  });

  it("stops where a source's own search does, and goes on from there even if it found nothing", async () => {
    const { route } = vendorList(0);
    const page = async (cursor) => ({
      ...(await route.page(null, 1)),
      ...(cursor === '2'
        ? { value: { rows: [7], next: null } }
        : {
            value: { rows: [], next: `${Number(cursor) + 1}` },
            warnings: [{ code: 'SCAN_LIMIT', message: `${cursor}` }],
          }),
    });
    const routes = [{ ...route, page }];
    const one = await read(routes, 5);
    const two = await read(routes, 5, endOf(one));
    expect(two).toMatchObject({ edges: [], hasNextPage: true, warnings: [{ code: 'SCAN_LIMIT', message: '1' }] });
    expect(await read(routes, 5, endOf(two))).toMatchObject({ edges: [{ node: 7 }], hasNextPage: false, warnings: [] });
  });

  it('spends one request on a whole page of a list whose ranks are unique', async () => {
    const { state, route } = vendorList(100, { keyset: true });
    await read([route], 30, endOf(await read([route], 30)));
    expect(state.calls).toBe(2);
  });

  describe('in a ranking whose passed rows it remembers', () => {
    const reader =
      (route, passedRows = createPassedRows()) =>
      (first, after?) =>
        pageThrough({ name: 'numbers', routes: [route], passedRows }, { first, after });

    it('gives every row once, from any edge, while one row a request falls any way or rises up to 15 places', async () => {
      const step = fc.record({
        first: fc.integer({ min: 1, max: 30 }),
        taken: fc.nat(),
        row: fc.nat(119),
        by: fc.integer({ min: -15, max: 119 }),
      });
      await fc.assert(
        fc.asyncProperty(fc.array(step, { minLength: 1, maxLength: 5 }), async (steps) => {
          const { state, route } = vendorList(120, { ranked: false });
          const next = reader(route);
          const seen = [];
          let after: string | undefined;
          for (const { first, taken, row, by } of steps) {
            const { edges } = await next(first, after);
            for (const edge of edges.slice(0, (taken % edges.length) + 1)) {
              seen.push(edge.node);
              after = edge.cursor;
            }
            state.rows.splice(Math.max(0, row + by), 0, ...state.rows.splice(row, 1));
          }
          seen.push(...nodes(await next(500, after)));
          expect(seen.toSorted((a, b) => a - b)).toEqual(state.rows.toSorted((a, b) => a - b));
        }),
        seeded,
      );
    });

    it('goes on after the last rows passed in a process that has not seen them, or when the vendor forgets', async () => {
      const { state, route } = vendorList(100, { ranked: false });
      const [here, elsewhere] = [reader(route), reader(route)];
      const after = endOf(await here(45, endOf(await here(5))));
      const moved = await elsewhere(2, after);
      expect([...nodes(moved), ...nodes(await elsewhere(2, endOf(moved)))]).toEqual([50, 49, 48, 47]);
      state.epoch++;
      expect(nodes(await here(2, after))).toEqual([50, 49]);
    });
  });

  describe('with two sources', () => {
    const down = (route) => ({
      ...route,
      page: () => Promise.reject(new GatewayError('UPSTREAM_UNAVAILABLE', 'Down.')),
    });
    const first = (length) => vendorList(length).route;
    const second = (length) => vendorList(length, { source: 'GECKOTERMINAL' }).route;

    it('hands over from one that fails, with a warning, and from one that has no rows, without', async () => {
      expect(await read([down(first(9)), second(2)], 5)).toMatchObject({
        edges: [{ node: 2 }, { node: 1 }],
        warnings: [{ code: 'SOURCE_SKIPPED', source: 'HYDRIC' }],
      });
      expect(await read([first(0), second(1)], 5)).toMatchObject({ edges: [{ node: 1 }], warnings: [] });
    });

    it('does not call a list empty when a source that may have rows failed', async () => {
      await expect(read([down(first(9)), second(0)], 5)).rejects.toMatchObject({ code: 'UPSTREAM_UNAVAILABLE' });
    });

    it('keeps a cursor with its source, whether the other recovers or its own fails', async () => {
      const after = endOf(await read([down(first(9)), second(4)], 2));
      expect(nodes(await read([first(9), second(4)], 5, after))).toEqual([2, 1]);
      await expect(read([first(9), down(second(4))], 5, after)).rejects.toMatchObject({ code: 'UPSTREAM_UNAVAILABLE' });
      await expect(read([first(9)], 5, after)).rejects.toMatchObject({ code: 'BAD_USER_INPUT' });
    });
  });
});
