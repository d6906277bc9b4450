import { byId } from './dom.ts';

const STORED = 'wickgate.theme';

/** Follows the system until the user chooses. */
export function startTheme(onChange: () => void): void {
  const button = byId('theme');
  const system = matchMedia('(prefers-color-scheme: light)');

  function apply(): void {
    const theme = localStorage.getItem(STORED) ?? (system.matches ? 'light' : 'dark');
    document.documentElement.dataset.theme = theme;
    button.ariaPressed = String(theme === 'dark');
    onChange();
  }

  button.addEventListener('click', () => {
    localStorage.setItem(STORED, button.ariaPressed === 'true' ? 'light' : 'dark');
    apply();
  });
  system.addEventListener('change', apply);
  apply();
}

export function color(name: 'page' | 'line' | 'grid' | 'muted' | 'up' | 'down'): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}
