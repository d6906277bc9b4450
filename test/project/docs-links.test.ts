import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { expect, it } from 'vitest';

const ROOT = resolve(import.meta.dirname, '../..');
const MANUAL = readdirSync(resolve(ROOT, 'docs'), { recursive: true }).map((file) => `docs/${file}`);
const PAGES = ['README.md', ...MANUAL].filter((page) => page.endsWith('.md') && !page.includes('node_modules'));

const proseOf = (path) => readFileSync(path, 'utf8').replace(/^ *```[\s\S]*?^ *```/gm, '');

/** As GitHub makes them: lower case, without punctuation, and numbered from the second of a name. */
function anchorsOf(path) {
  const slugs = [...proseOf(path).matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
    heading
      .replace(/\]\([^)]*\)/g, '')
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, index) => {
    const earlier = slugs.slice(0, index).filter((other) => other === slug).length;
    return earlier === 0 ? slug : `${slug}-${earlier}`;
  });
}

function relativeLinksOf(page) {
  const prose = proseOf(resolve(ROOT, page)).replace(/`[^`\n]*`/g, '');
  return [...prose.matchAll(/\]\(([^)\s]+)|^\[[^\]]+\]: (\S+)|\b(?:href|src)="([^"]+)"/gm)]
    .map(([, inline, reference, html]) => inline ?? reference ?? html)
    .filter((target) => !/^[a-z]+:/i.test(target));
}

function leadsSomewhere(page, target) {
  const [file, anchor] = target.split('#');
  const path = file ? resolve(ROOT, dirname(page), decodeURI(file)) : resolve(ROOT, page);
  return existsSync(path) && (!anchor || !path.endsWith('.md') || anchorsOf(path).includes(anchor));
}

it('has no dead link or anchor in the README or the manual', () => {
  const links = PAGES.flatMap((page) => relativeLinksOf(page).map((target) => [page, target]));
  expect(links.length).toBeGreaterThan(50);
  expect(links.filter(([page, target]) => !leadsSomewhere(page, target))).toEqual([]);
});

it('tells a dead link from a live one', () => {
  const targets = ['upstream.md#the-vendors-clock', 'upstream.md#no-such-heading', 'no-such-page.md', '#nowhere'];
  expect(targets.map((target) => leadsSomewhere('docs/monitoring.md', target))).toEqual([true, false, false, false]);
});
