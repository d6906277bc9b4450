import { MINUTE_MS, SECOND_MS } from '../../domain/time.ts';
import type { VendorClock } from '../../domain/vendor-clock.ts';
import type { Reply, Usage } from '../../upstream/http.ts';
import { readRateHeaders } from '../shared/rate-headers.ts';
import { headerCount } from '../shared/wire.ts';

/** Our idea of the vendor's time may be this far behind. */
const CLOCK_SLACK_MS = 2 * SECOND_MS;

/** The rate headers do not say whether they count the minute or the hour, but the time until their reset does. */
export function readUsage(reply: Reply, clock: VendorClock): Usage[] {
  const credits = headerCount(reply.headers['x-credits-remaining']);
  const rate = readRateHeaders(reply, clock);
  const isHourly = (rate?.resetsInMs ?? 0) > MINUTE_MS + CLOCK_SLACK_MS;
  return [
    ...(credits === undefined ? [] : [{ budget: 'credits', remaining: credits }]),
    ...(rate ? [{ ...rate, budget: isHourly ? 'requests-per-hour' : 'requests' }] : []),
  ];
}
