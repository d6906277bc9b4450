import ipaddr from 'ipaddr.js';
import type { IpRange } from '../../config/network-types.ts';

export interface Address {
  readonly ip: ipaddr.IPv4 | ipaddr.IPv6;
  readonly loopback: boolean;
  /** What limits are counted by: an IPv4 address, or an IPv6 /64, since one subscriber line holds all of that. */
  readonly network: string;
}

/** Stands in for an address that cannot be read. It is not loopback and lies in no sensible range. */
const UNKNOWN: Address = { ip: ipaddr.parse('0.0.0.0'), loopback: false, network: 'unknown' };

export function parseAddress(text: string | undefined): Address {
  // Some proxies add the port.
  const bare = text?.trim().replace(/^\[(.+)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2');
  if (!bare || !ipaddr.isValid(bare)) return UNKNOWN;
  const ip = ipaddr.process(bare);
  const network = ip instanceof ipaddr.IPv6 ? `${new ipaddr.IPv6([...ip.parts.slice(0, 4), 0, 0, 0, 0])}/64` : `${ip}`;
  return { ip, loopback: ip.range() === 'loopback', network };
}

export function inRanges({ ip }: Address, ranges: readonly IpRange[]): boolean {
  return ranges.some((range) => range[0].kind() === ip.kind() && ip.match(range));
}

/** Each proxy appends its peer, so the client is the last entry that is not a proxy; what precedes it is hearsay. */
export function clientAddress(peer: Address, forwardedFor: string | undefined, proxies: readonly IpRange[]): Address {
  if (forwardedFor === undefined) return peer;
  const hops = forwardedFor.split(',');
  let address = peer;
  while (hops.length > 0 && address !== UNKNOWN && inRanges(address, proxies)) address = parseAddress(hops.pop());
  return address;
}
