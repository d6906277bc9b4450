import ipaddr from 'ipaddr.js';
import type { ValueType } from './setting.ts';

export type IpRange = [ipaddr.IPv4 | ipaddr.IPv6, number];

/** A bare address is a range of one. Shorthands such as `10.1` are refused, since they rarely mean what was meant. */
export const ipRange: ValueType<IpRange> = {
  wanted: 'an IP address or a range such as 10.0.0.0/8',
  parse(value) {
    const [address = '', bits] = value.split('/');
    if (!ipaddr.IPv4.isValidFourPartDecimal(address) && !ipaddr.IPv6.isValid(address)) return undefined;
    if (bits !== undefined) return ipaddr.isValidCIDR(value) ? ipaddr.parseCIDR(value) : undefined;
    const single = ipaddr.process(address);
    return [single, single.kind() === 'ipv4' ? 32 : 128];
  },
};

/** Gives the form in which browsers send it. */
export const origin: ValueType<string> = {
  wanted: 'an origin such as https://app.example.com, without a path',
  parse(value) {
    if (!/^https?:\/\/[^/?#*@\s]+\/?$/i.test(value) || !URL.canParse(value)) return undefined;
    return new URL(value).origin;
  },
};

export const hostName: ValueType<string> = {
  wanted: 'a host name without a scheme or port',
  parse: (value) => (/^[\w.-]+$/.test(value) ? value.toLowerCase() : undefined),
};

export const bindAddress: ValueType<string> = {
  wanted: 'an IP address or a host name, without a scheme or port',
  parse(value) {
    const bare = value.replace(/^\[(.*)\]$/, '$1');
    return ipaddr.IPv6.isValid(bare) ? bare : hostName.parse(value);
  },
};

export function orAny(type: ValueType<string>): ValueType<string> {
  return { wanted: `${type.wanted}, or *`, parse: (value) => (value === '*' ? value : type.parse(value)) };
}
