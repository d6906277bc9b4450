import type { ListedMarket } from '../sources/shared/capabilities/candles.ts';
import type { MarketListSource, MarketRow } from '../sources/shared/capabilities/markets.ts';
import type { Provider, SourceSet } from '../sources/source.ts';

/** Serves sources that still offer `markets`, until each has `marketList`. */
export function marketLists(sources: SourceSet): Provider<MarketListSource>[] {
  const lists = sources.offering('marketList');
  const old = sources.offering('markets').filter(({ source }) => !lists.some((list) => list.source === source));
  return [
    ...lists,
    ...old.map(({ source, label, capability }): Provider<MarketListSource> => {
      const known = new Map<string, ListedMarket>();
      const rowOf = (market: ListedMarket): MarketRow => {
        known.set(market.name, market);
        return { ...market, id: market.name };
      };
      const marketOf = ({ id }: MarketRow): ListedMarket => {
        const market = known.get(id);
        if (!market) throw new RangeError(`Not listed: ${id}`);
        return market;
      };
      return {
        source,
        label,
        capability: {
          renewal: null,
          async load(call) {
            const list = await capability.list(call);
            return { ...list, value: list.value.map(rowOf) };
          },
          series: (row) => marketOf(row).series(),
          async find(name, call) {
            const market = await capability.find?.(name, call);
            return market ? rowOf(market) : null;
          },
          lastPrice:
            source === 'MOXIE'
              ? async (row, call) => ({
                  ...(await capability.list(call)),
                  value: (await marketOf(row).lastPrice?.(call)) ?? null,
                })
              : undefined,
        },
      };
    }),
  ];
}
