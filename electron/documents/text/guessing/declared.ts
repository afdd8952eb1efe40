// Files that name their own code page.
import { KiB } from '../../../base/units';
import { isEncoding, isUnicode, type Encoding } from '../encodings';

const DECLARATION_BYTES = 2 * KiB;

const DECLARATIONS = [
  // XML, HTML, CSS, mail, gettext, Python, Ruby, Emacs and Vim.
  /(?:@charset|(?:charset|coding)\s*[=:])\s*["']?([\w-]+)/i,
  /\\usepackage\[(\w+)\]\{inputenc\}/,
  // A batch file that switches the console, and a resource script.
  /^[ \t@]*chcp(?:\.com)?[ \t]+(\d+)/im,
  /^#pragma code_page\((\d+)\)/m,
];

/** By Microsoft's numbers, those that are not simply `cp` or `windows-` and the number. */
const NUMBERED: Partial<Record<string, Encoding>> = {
  866: 'ibm866',
  932: 'shift_jis',
  936: 'gbk',
  949: 'euc-kr',
  950: 'big5',
};

/** As browsers do, this takes Latin-1 to mean Windows-1252, which differs only where Latin-1 has no letters. */
function codePageNamed(label: string): Encoding | undefined {
  const number = /^(?:cp|ibm|ms|windows)?-?(\d+)$/i.exec(label)?.[1];
  if (number) return NUMBERED[number] ?? [`cp${number}`, `windows-${number}`].find(isEncoding);
  try {
    const { encoding } = new TextDecoder(label.replace(/^latin[-_]/i, 'latin').replace(/^latin9$/i, 'l9'));
    return isEncoding(encoding) && !isUnicode(encoding) ? encoding : undefined;
  } catch {
    return undefined;
  }
}

export function declaredCodePage(bytes: Buffer): Encoding | undefined {
  const head = bytes.toString('latin1', 0, DECLARATION_BYTES);
  return DECLARATIONS.map((pattern) => codePageNamed(pattern.exec(head)?.[1] ?? '')).find(Boolean);
}
