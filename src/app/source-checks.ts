import type { Runtime } from '../config/runtime.ts';
import { ownCall } from '../domain/call.ts';
import { GatewayError } from '../domain/errors.ts';
import { cleanText } from '../domain/foreign-text.ts';
import { SECOND_MS } from '../domain/time.ts';
import type { ClockOffset } from '../domain/vendor-clock.ts';
import type { Probe, ProbeResult } from '../sources/probe.ts';
import type { EnabledSource } from '../sources/source.ts';

/** One line of `wickgate doctor`. */
export interface Finding {
  readonly verdict: ProbeResult['verdict'] | 'FAIL';
  readonly subject: string;
  readonly check: string;
  readonly detail?: string;
}

type Result = Pick<Finding, 'verdict' | 'detail'>;

const PROBE_TIMEOUT_MS = 45 * SECOND_MS;
const MAX_DETAIL_LENGTH = 300;
/** Less is within the grain of the `Date` header and the time on the way. */
const NOTABLE_OFFSET_MS = 2 * SECOND_MS;

/** One probe at a time, to stay inside the smallest plan's limits. `redact` comes before any text is cut. */
export async function checkSource(
  { vendorClocks }: Runtime,
  { definition, adapter }: EnabledSource,
  redact: (text: string) => string,
): Promise<Finding[]> {
  const subject = definition.name.toLowerCase();
  const clean = (text: string): string | undefined => cleanText(redact(text), MAX_DETAIL_LENGTH);
  const findings: Finding[] = [];
  for (const probe of adapter.probes) findings.push({ subject, check: probe.name, ...(await run(probe, clean)) });
  return [...findings, { subject, check: 'clock', ...describeClock(vendorClocks.of(definition.name).measured()) }];
}

async function run(probe: Probe, clean: (text: string) => string | undefined): Promise<Result> {
  const signal = AbortSignal.timeout(PROBE_TIMEOUT_MS);
  try {
    const { verdict, detail = '' } = await probe.run(ownCall(signal));
    return { verdict, detail: clean(detail) };
  } catch (error) {
    if (error instanceof GatewayError) return { verdict: 'FAIL', detail: explain(error, clean) };
    const late = `no answer within ${PROBE_TIMEOUT_MS / SECOND_MS} s`;
    return { verdict: 'FAIL', detail: signal.aborted ? late : clean(String(error)) };
  }
}

/** Clients are not shown the cause, and are sent to this very command. */
function explain({ code, message, cause }: GatewayError, clean: (text: string) => string | undefined): string {
  const detail = typeof cause === 'string' ? ` (${clean(cause)})` : '';
  return `${code}: ${message.replace(/ [^.]*`wickgate doctor`[^.]*\.$/, '')}${detail}`;
}

function describeClock(offset: ClockOffset | undefined): Result {
  if (!offset) return { verdict: 'note', detail: "no reply showed its time, so this machine's is used" };
  const { offsetMs, uncertaintyMs } = offset;
  const seconds = (ms: number): string => `${(Math.abs(ms) / SECOND_MS).toFixed(1)} s`;
  const figure = `offset ${offsetMs < 0 ? '-' : '+'}${seconds(offsetMs)}, give or take ${seconds(uncertaintyMs)}`;
  if (Math.abs(offsetMs) < NOTABLE_OFFSET_MS) return { verdict: 'pass', detail: figure };
  const side = offsetMs < 0 ? 'behind' : 'ahead of';
  return { verdict: 'note', detail: `${figure}. It is ${side} this machine's clock, and decides when candles close` };
}
