import { byId } from './dom.ts';
import { recall, remember } from './storage.ts';

/** Follows the system until the user chooses. */
export function startTheme(onChange: () => void): void {
  const button = byId('theme');
  const system = matchMedia('(prefers-color-scheme: light)');
  let chosen = recall('theme');

  function apply(): void {
    const theme = chosen ?? (system.matches ? 'light' : 'dark');
    document.documentElement.dataset.theme = theme;
    button.ariaPressed = String(theme === 'dark');
    onChange();
  }

  button.addEventListener('click', () => {
    chosen = button.ariaPressed === 'true' ? 'light' : 'dark';
    remember('theme', chosen);
    apply();
  });
  system.addEventListener('change', apply);
  apply();
}

export function color(name: 'page' | 'line' | 'grid' | 'muted' | 'up' | 'down' | 'accent' | 'average'): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}
