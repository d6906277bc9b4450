import { expect, it } from 'vitest';
import type { SourceDescription } from './description.ts';
import { bounds, openSession } from './session.ts';

const MALFORMED = [
  { title: 'JSON of another shape', reply: { body: { unexpected: true } } },
  { title: 'JSON null', reply: { text: 'null' } },
  { title: 'a web page', reply: 'html' as const },
];

export function itReportsFailures(description: SourceDescription) {
  const { source, replies } = description;

  it.each(MALFORMED)('reports $title as a bad response, and does not remember it as empty', async ({ reply }) => {
    const { vendor, failure, page, past, expected } = await openSession(description);
    const mend = vendor.fail(reply, { path: replies.path });
    expect(await failure(bounds(past))).toMatchObject({ code: 'UPSTREAM_BAD_RESPONSE', source });
    mend();
    expect((await page(bounds(past))).nodes).toMatchObject(expected(past));
  });

  it('reports rows that it cannot read as a bad response', async () => {
    const { failure, past, editRows } = await openSession(description);
    editRows((rows) => rows.map(() => 'junk'));
    expect(await failure(bounds(past))).toMatchObject({ code: 'UPSTREAM_BAD_RESPONSE', source });
  });

  it.each(description.errors)('reports $title as $code', async ({ reply, code, retryAfterSeconds }) => {
    // The error is the same after every retry, so the test need not sit through them.
    const env = { UPSTREAM_RETRIES: '0', ...description.env };
    const { vendor, failure, past } = await openSession({ ...description, env });
    vendor.fail(reply, { path: replies.path });
    const error = await failure(bounds(past));
    expect(error).toMatchObject({ code, ...(retryAfterSeconds !== undefined && { retryAfterSeconds }) });
    if (code.startsWith('UPSTREAM_')) expect(error.source).toBe(source);
    expect(error.message).not.toContain('127.0.0.1');
    expect(error.message).not.toContain(vendor.apiKey);
  });
}
