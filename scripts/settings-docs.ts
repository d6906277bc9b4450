import { SETTING_GROUPS } from '../src/app/all-settings.ts';

const INTRODUCTION = `# Settings

<!-- Written by \`npm run generate\` from the declarations in the source. -->

Settings come from the environment and from \`.env\` in the current folder; the environment wins, and an empty value
counts as unset. \`.env.example\` lists them all. A bad value stops the start with a line that names the variable.

\`.env\` holds one \`NAME=value\` a line, in UTF-8 or UTF-16. Quotes around a value, spaces around \`=\`, \`export\` in front
and a \` # comment\` behind are allowed. Backslashes and \`$\` mean nothing special. Any other line stops the start.

The sandbox ignores vendors' keys, addresses and options, and lists the ignored ones in its banner.`;

export function settingsPage(): string {
  const sections = SETTING_GROUPS.map(({ title, settings }) => {
    const rows = settings.map(({ name, defaultText, description }) => {
      return `| \`${name}\` | ${defaultText && `\`${defaultText}\``} | ${description.replaceAll('|', '\\|')} |`;
    });
    return [`## ${title}`, '', '| Setting | Default | Meaning |', '|---|---|---|', ...rows].join('\n');
  });
  return `${[INTRODUCTION, ...sections].join('\n\n')}\n`;
}

export function envExample(): string {
  const sections = SETTING_GROUPS.map(({ title, settings }) => {
    const entries = settings.map(({ name, defaultText, description }) => {
      return `${description.replace(/(.{1,116})(?:\s+|$)/g, '# $1\n')}#${name}=${defaultText}`;
    });
    return [`# ---- ${title} ----`, ...entries].join('\n\n');
  });
  return `${['# Copy this file to .env and uncomment what you need. The values shown are the defaults.', ...sections].join('\n\n')}\n`;
}
