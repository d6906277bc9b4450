import { element } from './dom.ts';
import { httpsUrl } from './links.ts';

/** Simulated data names hosts that must not be asked, so logos are off until the sources are known to be real. */
export function allowRemoteLogos(isAllowed: boolean): void {
  document.documentElement.toggleAttribute('data-remote-logos', isAllowed);
}

/** A lettered disc, which the logo replaces once it has loaded. */
export function logo(name: string, logoUrl?: string | null): HTMLElement {
  const disc = element('span', { className: 'logo', ariaHidden: 'true' });
  disc.dataset.letter = /[\p{L}\p{N}]/u.exec(name)?.[0].toUpperCase() ?? '?';
  const hue = [...name].reduce((sum, letter) => (sum * 53 + letter.charCodeAt(0) * 137) % 359, 0);
  disc.style.setProperty('--hue', String(hue));

  const src = httpsUrl(logoUrl);
  if (src && document.documentElement.hasAttribute('data-remote-logos')) {
    const image = element('img', { alt: '', referrerPolicy: 'no-referrer', onload: () => disc.append(image), src });
  }
  return disc;
}
