import type { ValueType } from './setting.ts';

export const text: ValueType<string> = {
  wanted: 'text on one line',
  parse: (value) => (/\p{Cc}/u.test(value) ? undefined : value),
};

/** Fit for an HTTP header. */
export const token: ValueType<string> = {
  wanted: 'printable ASCII without spaces or quotes',
  parse: (value) => (/^[!-~]+$/.test(value) && !/["']/.test(value) ? value : undefined),
};

export const flag: ValueType<boolean> = {
  wanted: 'true or false',
  parse(value) {
    if (/^(?:true|yes|on|1)$/i.test(value)) return true;
    return /^(?:false|no|off|0)$/i.test(value) ? false : undefined;
  },
};

export function integer(min: number, max = 1e12): ValueType<number> {
  return {
    wanted: `a whole number from ${min} to ${max}`,
    parse: (value) => (/^\d+$/.test(value) && Number(value) >= min && Number(value) <= max ? Number(value) : undefined),
  };
}

/** In any letter case. */
export function oneOf<const T extends string>(choices: readonly T[]): ValueType<T> {
  return {
    wanted: `one of ${choices.join(', ').toLowerCase()}`,
    parse: (value) => choices.find((choice) => choice.toLowerCase() === value.toLowerCase()),
  };
}

export function url(...schemes: string[]): ValueType<string> {
  return {
    wanted: `a URL that starts with ${schemes.map((scheme) => `${scheme}://`).join(' or ')}`,
    parse(value) {
      const fits = schemes.some((scheme) => value.toLowerCase().startsWith(`${scheme}://`));
      return fits && !/\s/.test(value) && URL.canParse(value) ? value : undefined;
    },
  };
}

export function listOf<T>(item: ValueType<T>): ValueType<T[]> {
  return {
    wanted: `a comma-separated list, each item ${item.wanted}`,
    parse(value) {
      const parts = value.split(',').map((part) => part.trim());
      const items = parts.filter((part) => part !== '').map((part) => item.parse(part));
      return items.every((entry) => entry !== undefined) ? items : undefined;
    },
  };
}
