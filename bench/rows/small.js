import { poolQuery, respeltPools } from '../queries.js';
import { race, startPeers } from '../race.js';
import { detail, figure, verdict } from '../report.js';
import { post, startGateway, startVendors } from '../rig.js';

async function withPools(peerNames, { plugin } = {}) {
  const sandbox = await startVendors({ sources: ['HYDRIC'], still: true });
  const gateway = await startGateway(sandbox, { plugin });
  const known = sandbox.world.pools.filter(({ chain, kind }) => chain.slug === 'ethereum' && kind === 'V3');
  const addresses = known.map(({ address }) => address);
  const bodies = addresses.map(poolQuery);
  const pools = await Promise.all(bodies.map(async (body) => JSON.parse(await post(gateway, body)).data.pool));
  let count = 0;
  const servers = [gateway, ...(await startPeers(peerNames, { pools, plugin }))];
  return { servers, addresses, repeated: () => bodies[count++ % bodies.length] };
}

export async function smallRepeated() {
  const { servers, repeated } = await withPools(['yoga', 'mercurius', 'apollo', 'mercurius+cache']);
  const rates = await race(servers, repeated);
  verdict(
    rates.wickgate >= 0.9 * rates.mercurius,
    `${figure(rates.wickgate / rates.mercurius)} of Mercurius (at least 0.9)`,
  );
  detail(`${figure(rates.wickgate / rates['mercurius+cache'])} of Mercurius with a cache of bytes`);
}

export async function smallNew() {
  const { servers, addresses } = await withPools(['yoga', 'mercurius', 'apollo']);
  const { wickgate, yoga, mercurius } = await race(servers, respeltPools(addresses));
  verdict(wickgate >= 0.8 * yoga, `${figure(wickgate / yoga)} of Yoga (at least 0.8)`);
  detail(`${figure(wickgate / mercurius)} of Mercurius`);
}

export async function smallWithPlugin() {
  const { servers, repeated } = await withPools(['yoga'], { plugin: true });
  const { wickgate, yoga } = await race(servers, repeated);
  detail(`${figure(wickgate / yoga)} of Yoga with the same plugin`);
}
