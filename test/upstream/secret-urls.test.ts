import { describe, expect, it } from 'vitest';
import { GatewayError } from '../../src/domain/errors.ts';
import { openClient, reply, startServer } from './vendor.ts';

const quoting = ({ status, body }) =>
  status === 400 ? new GatewayError('UPSTREAM_BAD_RESPONSE', `It said: ${body.said.slice(0, 45)}`) : undefined;

async function open(urlOf: (origin: string) => string) {
  const node = await startServer();
  const server = { name: 'one', variable: 'NODE_URL' };
  return { ...(await openClient({ profile: { baseUrl: urlOf(node.origin), server, classify: quoting } })), node };
}

describe("an operator's URL", () => {
  it('is used as it is, with its user and password as basic authentication', async () => {
    const { node, get } = await open((origin) => `${origin.replace('//', '//me:p%40ss@')}/v2/a%2Fb/?key=x+y`);
    await get('');
    expect(node.paths()).toEqual(['/v2/a%2Fb/?key=x+y']);
    expect(node.requests[0].headers.authorization).toBe(`Basic ${btoa('me:p@ss')}`);
  });

  it.each([
    ['/canary7f3a9c1e5b2d4086/api', 'Cannot serve /canary7f3a9c1e5b2d4086/api/x'],
    ['/v3/canary7f3a9c1e5b2d4086', 'So long that it is cut inside: canary7f3a9c1e5b2d4086'],
    ['/canary', 'No route /canary/x'],
    ['/k/canary%2B9', 'Bad key canary+9'],
    ['/rpc?dkey=canary99', 'Bad key canary99'],
  ])('keeps %s out of errors and logs', async (path, said) => {
    const { node, failure, logs } = await open((origin) => origin + path);
    node.once(reply(400, {}, JSON.stringify({ said })));
    const { message } = await failure('');
    expect(message).toContain('[redacted]');
    expect(message + logs.join()).not.toContain('canary');
  });

  it('never alters data that names the same network or contract', async () => {
    const data = ['arbitrum-one-mainnet', `0x${'12'.repeat(20)}`];
    const { node, get } = await open((origin) => `${origin}/${data.join('/')}`);
    node.once(reply(200, {}, JSON.stringify(data)));
    expect((await get('')).value).toEqual(data);
  });

  it('is named by its variable in a remedy', async () => {
    const { node, failure } = await open((origin) => origin);
    node.once(reply(404));
    expect((await failure('')).message).toContain('check NODE_URL');
  });
});
