// Readline replaces only the end of a word, from its last colon, equals sign or open quote, and quotes nothing for us.
// So each reply is that end as it was typed, followed by the rest of the candidate, quoted to suit the place.
import { harmless } from '../output/terminal';
import type { OpenQuote } from './command-line';
import type { Candidate } from './expectation';
import type { Completion, Shell } from './shell';

const script = `# Completion of gangway for bash.
_gangway() {
  local program=\${1/#\\~\\//"$HOME/"} reply
  type -P -- "$program" >/dev/null || program=gangway
  mapfile -t reply < <(command "$program" complete -- bash \\
    "\${COMP_LINE:0:COMP_POINT}" "\${COMP_LINE:COMP_POINT}" "$2" "$COMP_TYPE" 2>/dev/null </dev/null)
  case \${reply[0]-} in
    part) compopt -o nospace ;;
    default) compopt -o bashdefault -o default ;;
  esac
  COMPREPLY=("\${reply[@]:1}")
}
complete -F _gangway gangway
`;

/** Values of COMP_TYPE. With the others, readline inserts the candidates themselves, or both inserts and lists. */
const INSERTS_COMMON_START = String('\t'.charCodeAt(0));
const ONLY_LISTS = String('?'.charCodeAt(0));

const SPECIAL = { '': /[^\w@%+=:,./-]/u, "'": /'/, '"': /[$`"\\!]/ };

function quoteCharacter(character: string, quote: OpenQuote): string {
  const shown = harmless(character);
  if (shown !== character) return `${quote}$'${character === '\n' ? '\\n' : shown}'${quote}`;
  if (character >= '\x80' || !SPECIAL[quote].test(character)) return character;
  return quote === '"' && character !== '!' ? `\\${character}` : `${quote}\\${character}${quote}`;
}

function commonStart(candidates: Candidate[]): string {
  const [first, last] = [Array.from(candidates[0]?.text ?? ''), Array.from(candidates.at(-1)?.text ?? '')];
  const length = first.findIndex((character, index) => character !== last[index]);
  return (length < 0 ? first : first.slice(0, length)).join('');
}

function reply({ word, candidates, leftToShell }: Completion, [replaced = '', type]: string[]): string {
  const { openQuote } = word;
  function replacement(text: string, closing = ''): string {
    const rest = Array.from(text.slice(word.text.length), (character) => quoteCharacter(character, openQuote));
    const whole = (word.endsInEscape ? replaced.slice(0, -1) : replaced) + rest.join('') + closing;
    // Readline takes a first character that is the open quote for that quote, and drops it.
    return openQuote && whole.startsWith(openQuote) ? openQuote + whole : whole;
  }
  function lines(): string[] {
    const [first] = candidates;
    if (!first) return [leftToShell ? 'default' : 'none'];
    if (type === ONLY_LISTS && candidates.length > 1)
      return ['list', ...candidates.map(({ label }) => harmless(label))];
    if (candidates.length === 1) return [first.isPart ? 'part' : 'whole', replacement(first.text, openQuote)];
    if (type !== INSERTS_COMMON_START) return ['part', ...candidates.map(({ text }) => replacement(text))];
    // Readline's own common start could end halfway through an escape. These two have exactly ours.
    const common = replacement(commonStart(candidates));
    return ['part', common, `${common} `];
  }
  return `${lines().join('\n')}\n`;
}

export const bash: Shell = { script, addsLocalPaths: false, reply };
