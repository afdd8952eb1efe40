// How often the encoding of short text is guessed right: `npx tsx test/accuracy/encodings.ts [--tuning]`.
// The samples are the translations installed on this system. The guesser was tuned on the catalogs from a to g, so the
// figures come from the rest.
import fs from 'node:fs';
import iconv from 'iconv-lite';
import { detectEncoding } from '../../electron/documents/text/detect';

const PAGES = {
  'windows-1252 cp850': 'de fr es pt it sv da',
  'windows-1250 cp852 iso-8859-2': 'pl cs hu hr',
  'windows-1257': 'lt lv',
  'windows-1254 cp857': 'tr',
  'windows-1251 ibm866 koi8-r': 'ru bg',
  'windows-1251': 'uk sr',
  'windows-1253': 'el',
  'windows-1255': 'he',
  'windows-1256': 'ar',
  'windows-874': 'th',
  'shift_jis euc-jp': 'ja',
  gbk: 'zh_CN',
  big5: 'zh_TW',
  'euc-kr': 'ko',
};
const BYTES = { 'a word or two': [4, 15], 'a sentence': [16, 80], 'a paragraph': [81, 1000] };
const SAMPLES = 60;

function messagesOf(locale: string): string[] {
  const folder = `/usr/share/locale/${locale}/LC_MESSAGES`;
  const names = fs.readdirSync(folder).filter((name) => /^[a-g]/.test(name) === process.argv.includes('--tuning'));
  // The ISO catalogs are lists of foreign names.
  const messages = names
    .filter((name) => /^(?!iso_).*\.mo$/.test(name))
    .flatMap((name) => {
      const catalog = fs.readFileSync(`${folder}/${name}`);
      if (catalog.readUInt32LE(0) !== 0x950412de) return [];
      return Array.from({ length: catalog.readUInt32LE(8) - 1 }, (_, index) => {
        const at = catalog.readUInt32LE(16) + 8 * (index + 1);
        const start = catalog.readUInt32LE(at + 4);
        return catalog.toString('utf8', start, start + catalog.readUInt32LE(at)).split('\0')[0];
      });
    });
  // An underscore or ampersand marks a menu's key, in the middle of a word.
  return [...new Set(messages.map((text) => text.replace(/[_&]/g, '')))].filter(
    (text) => /\P{ASCII}/u.test(text) && !text.includes('\ufffd'),
  );
}

function samplesOf(messages: string[], page: string, [min, max]: number[]): { text: string; bytes: Buffer }[] {
  const samples = [];
  // A large prime as the step spreads them over the catalogs.
  for (let tried = 0; tried < messages.length && samples.length < SAMPLES; tried++) {
    const text = messages[(tried * 104729) % messages.length];
    if (text.length > max || text.length < min / 2) continue;
    const bytes = iconv.encode(text, page);
    if (bytes.length >= min && bytes.length <= max && iconv.decode(bytes, page) === text) samples.push({ text, bytes });
  }
  return samples;
}

const tallies: Record<string, Record<string, number>> = {};
for (const [pages, locales] of Object.entries(PAGES)) {
  for (const locale of locales.split(' ')) {
    const messages = messagesOf(locale);
    for (const page of pages.split(' ')) {
      for (const [length, range] of Object.entries(BYTES)) {
        for (const { text, bytes } of samplesOf(messages, page, range)) {
          const [own, english] = [locale, 'en_US'].map((one) =>
            detectEncoding(bytes, { name: 'a.txt', locales: [one] }),
          );
          const isRight = (encoding?: string) => encoding !== undefined && iconv.decode(bytes, encoding) === text;
          const outcomes = {
            samples: true,
            'own locale': isRight(own?.encoding),
            'English locale': isRight(english?.encoding),
            'English, or offered': [english?.encoding, ...(english?.others ?? [])].some(isRight),
          };
          const tally = (tallies[length] ??= {});
          for (const [name, counts] of Object.entries(outcomes)) tally[name] = (tally[name] ?? 0) + Number(counts);
        }
      }
    }
  }
}
for (const tally of Object.values(tallies)) {
  for (const name of Object.keys(tally).slice(1)) tally[name] = Math.round((1000 * tally[name]) / tally.samples) / 10;
}
console.table(tallies);
