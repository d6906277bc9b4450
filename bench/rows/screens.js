import assert from 'node:assert/strict';
import { portfolioQuery, screenerQuery, watchlistQuery } from '../queries.js';
import { bestOf, race, startPeers } from '../race.js';
import { detail, figure, verdict } from '../report.js';
import { post, startGateway, startVendors, vendorCalls } from '../rig.js';

const PLAIN_PEERS = ['yoga', 'mercurius', 'apollo'];

/** One screen of an app, asked for again and again. The peers hold the gateway's first answer in memory. */
function screen(sources, body, rowsOf, length) {
  return async () => {
    const gateway = await startGateway(await startVendors({ sources, still: true }));
    const { data } = JSON.parse(await post(gateway, body));
    assert.equal(rowsOf(data).length, length);
    detail(`the first request took ${vendorCalls(gateway)} vendor calls`);
    const peers = await startPeers([...PLAIN_PEERS, 'mercurius+cache'], { screen: data });
    const rates = await race([gateway, ...peers], () => body);
    const best = bestOf(rates, PLAIN_PEERS);
    verdict(
      rates.wickgate >= best,
      `${figure(rates.wickgate / best)} times the best peer without a cache (at least 1)`,
    );
    detail(`${figure(rates.wickgate / rates['mercurius+cache'])} of Mercurius with a cache of bytes`);
  };
}

export const watchlist = screen(['BINANCE'], watchlistQuery(), ({ tickers }) => tickers, 30);
export const screener = screen(['HYDRIC'], screenerQuery(), ({ pools }) => pools.nodes, 50);
export const portfolio = screen(['RPC', 'HYDRIC'], portfolioQuery(), ({ account }) => account.positions.nodes, 25);
