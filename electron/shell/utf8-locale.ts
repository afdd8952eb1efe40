import { native } from '../base/libc';

const LC_CTYPE_MASK = 1;

interface Locales {
  /** Null where the C library lacks it, and then `use` changes nothing. */
  utf8: unknown;
  /** Sets this thread's locale, and gives the one before. */
  use: (locale: unknown) => unknown;
}

let locales: Locales | undefined;

function loadLocales(): Locales {
  const { libc } = native();
  const make = libc.func('void *newlocale(int categories, const char *name, void *base)');
  return { utf8: make(LC_CTYPE_MASK, 'C.UTF-8', null), use: libc.func('void *uselocale(void *locale)') };
}

/**
 * Chromium reads a path by the C library's locale when it makes a URL of it. If that is `C`, as it is when LANG names
 * one that is not installed, any path with an accent in it becomes `file:///`.
 */
export function inUtf8Locale(action: () => void): void {
  locales ??= loadLocales();
  const before = locales.use(locales.utf8);
  try {
    action();
  } finally {
    locales.use(before);
  }
}
