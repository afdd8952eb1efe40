/** The user's languages, the preferred first, each followed by its plainer forms: `de_AT@euro`, `de_AT`, `de@euro`, `de`. */
export function messageLocales(env: NodeJS.ProcessEnv): string[] {
  const chosen = [env.LANGUAGE, env.LC_ALL || env.LC_MESSAGES || env.LANG].join(':').split(':');
  return [...new Set(chosen.flatMap(formsOf))];
}

/** Those, and then where the user lives, which the formats of an English desktop often tell. */
export function allLocales(env: NodeJS.ProcessEnv): string[] {
  const formats = [env.LANG, env.LC_CTYPE, env.LC_TIME, env.LC_NUMERIC, env.LC_MONETARY];
  return [...new Set([...messageLocales(env), ...formats.flatMap(formsOf)])];
}

function formsOf(locale = ''): string[] {
  const [, language, country = '', modifier = ''] = /^([a-z]{2,3})(_\w+)?(?:\.[^@]*)?(@.+)?$/.exec(locale) ?? [];
  return language ? [country + modifier, country, modifier, ''].map((rest) => language + rest) : [];
}
