// gangway(1), from the definitions of the commands.
import type { Command, Option } from 'commander';
import { describeProgram } from '../../electron/cli/arguments';
import { EXAMPLES, LOCATIONS } from '../../electron/cli/program';

/** Plain text as roff. A hyphen must stay one when it is copied, and no line may pass for a request. */
const text = (plain: string): string =>
  plain
    .replaceAll('\\', '\\e')
    .replaceAll('-', '\\-')
    .replaceAll('~', '\\(ti')
    .replaceAll("'", '\\(aq')
    .replace(
      /[^\0-\x7f]/gu,
      (character) => `\\[u${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}]`,
    )
    .replace(/^\./gm, '\\&.');

/** What is typed as it stands is bold, and what stands for something is italic. */
const syntax = (usage: string): string =>
  usage.replace(
    /<([^>]+)>|(?<=\[)([a-z][\w.]*)(?=\])|([\w-]+)/g,
    (_, required?: string, optional?: string, word = '') =>
      (required ?? optional) ? `\\fI${text(required ?? optional ?? '')}\\fR` : `\\fB${text(word as string)}\\fR`,
  );

const sentence = (words: string) => text(`${words.charAt(0).toUpperCase()}${words.slice(1)}.`);

const entry = (term: string, meaning: string) => ['.TP', term, meaning];

const table = (rows: Record<string, string>, font: 'B' | 'I') =>
  Object.entries(rows).flatMap(([term, meaning]) => entry(`\\f${font}${text(term)}\\fR`, text(meaning)));

function describeOption({ flags, description, argChoices, defaultValue }: Option): string[] {
  const choices = argChoices?.map((choice) => (choice === defaultValue ? `${choice} (the default)` : choice));
  return entry(syntax(flags), text(choices ? `${description}: ${choices.join(', ')}` : description));
}

function describeCommand(command: Command): string[] {
  const options = command.options.filter(({ hidden }) => !hidden);
  const usage = options.length > 0 ? command.usage() : command.usage().replace('[options]', '').trim();
  return [
    ...entry(syntax(`${command.name()} ${usage}`.trim()), sentence(command.description())),
    ...(options.length > 0 ? ['.RS', ...options.flatMap(describeOption), '.RE'] : []),
  ];
}

const EXIT_STATUS = {
  0: 'Success.',
  1: 'An operation failed, or diff found a difference. With several operands, the others were still done.',
  2: 'Wrong usage, host or mount options. Nothing was done.',
};

const FILES = {
  '$XDG_CONFIG_HOME/gangway/settings.json': "Each share's settings.",
  '$XDG_STATE_HOME/gangway/': 'The log, and the journal of unfinished transfers.',
};

export function manualPage(version: string, docsFolder: string): string {
  const program = describeProgram();
  const help = program.createHelp();
  const sections = {
    NAME: [`gangway \\- ${text(program.description())}`],
    SYNOPSIS: [syntax(`gangway ${program.usage()}`)],
    DESCRIPTION: [text(`With no command it opens the window. The other commands need no display.\n${LOCATIONS}`)],
    OPTIONS: ['Every command takes these.', ...help.visibleOptions(program).flatMap(describeOption)],
    COMMANDS: help.visibleCommands(program).flatMap(describeCommand),
    'EXIT STATUS': table(EXIT_STATUS, 'B'),
    FILES: table(FILES, 'I'),
    EXAMPLES: ['.EX', ...EXAMPLES.map(text), '.EE'],
    'SEE ALSO': [
      `The manual is in \\fI${text(docsFolder)}\\fR.`,
      text('command-line.md lists what differs from coreutils, and mount-options.md what -o takes.'),
    ],
  };
  const body = Object.entries(sections).flatMap(([title, lines]) => [`.SH ${title}`, ...lines]);
  return `${[`.TH GANGWAY 1 "" "Gangway ${text(version)}" "User Commands"`, '.nh', '.ad l', ...body].join('\n')}\n`;
}
