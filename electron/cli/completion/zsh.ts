// zsh does the quoting itself. A reply's fields end in NUL: what to offer from the guest's disk, then three for each
// candidate, which are its group, its text and what a list shows.
import { formatTable } from '../output/format';
import { harmless } from '../output/terminal';
import type { Completion, Shell } from './shell';

const script = `#compdef gangway
# Completion of gangway for zsh.
_gangway() {
  local program=\${\${(Q)words[1]}/#\\~\\//$HOME/} group text label ret=1
  local -a fields expl described described_labels whole whole_labels part part_labels
  whence -p -- "$program" >/dev/null || program=gangway
  fields=("\${(@0)$(command "$program" complete -- zsh \\
    "\${(j: :)words[1,CURRENT]}" " \${(j: :)words[CURRENT+1,-1]}" 2>/dev/null </dev/null)}")
  for group text label in "\${(@)fields[2,-2]}"; do
    case $group in
      described) described+=("$text") described_labels+=("$label") ;;
      whole) whole+=("$text") whole_labels+=("$label") ;;
      part) part+=("$text") part_labels+=("$label") ;;
    esac
  done
  _description values expl value
  compadd "$expl[@]" -l -d described_labels -a described && ret=0
  compadd "$expl[@]" -d whole_labels -a whole && ret=0
  compadd "$expl[@]" -S '' -d part_labels -a part && ret=0
  case $fields[1] in
    # Without a ./ before it, a name with a colon would be read as a share's.
    file) if [[ $PREFIX == */* ]]; then _files; else _files -F '(*:*)'; fi && ret=0 ;;
    folder) _files -/ && ret=0 ;;
  esac
  return ret
}
if [[ $zsh_eval_context[-1] == loadautofunc ]]; then _gangway "$@"; else compdef _gangway gangway; fi
`;

function reply({ candidates, leftToShell }: Completion): string {
  const rows = candidates.map(({ label, description }) => [harmless(label), ...(description ? [description] : [])]);
  const described = [...formatTable(rows, 'l', '  -- ')];
  const fields = candidates.flatMap(({ text, label, description, isPart }, index) =>
    description ? ['described', text, described[index]] : [isPart ? 'part' : 'whole', text, harmless(label)],
  );
  return `${[leftToShell ?? 'none', ...fields].join('\0')}\0`;
}

export const zsh: Shell = { script, addsLocalPaths: true, reply };
