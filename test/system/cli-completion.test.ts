import { once } from 'node:events';
import fs from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { serveHost, startHost, temporaryFolder } from '../support/host';
import { typingIn } from '../support/typing';

const AWKWARD = `a b'c"d:e=f\n$(touch run)\`touch run\`!g\\h*é\x1b'`;
const LEFT = '\x02';

describe.for(['bash', 'zsh'] as const)('Tab in %s', (shell) => {
  test('completes commands, flags, shares and paths, and a name stays text', async () => {
    const { host } = startHost({ tree: { [`${AWKWARD}/${AWKWARD}`]: '', 'p q': '', p$r: '' } });
    const env = { H: `unix:${await serveHost(host)}` };
    const cwd = temporaryFolder({ 'lo cal': '' });
    const { type } = await typingIn(shell, { cwd, env });
    const last = async (keys: string) => (await type(`gangway --host $H cat ${keys}`)).words.at(-1);

    expect((await type('gangway mkd\t--par\tlo\t')).words).toEqual(['mkdir', '--parents', 'lo cal']);
    expect(await last('sh\ta\t\t')).toBe(`share:/${AWKWARD}/${AWKWARD}`);
    expect(await last("'share:/a\t\t")).toBe(`share:/${AWKWARD}/${AWKWARD}`);
    expect(await last('"share:/a\t\t')).toBe(`share:/${AWKWARD}/${AWKWARD}`);
    expect((await type(`gangway ls w:/l --share w=.${LEFT.repeat(12)}\t`)).words[1]).toBe('w:/lo cal');
    await type('gangway --host $H ls share:/\t\t', /\\x1b'\/ +p q +p\$r/);
    expect(fs.readdirSync(cwd)).toEqual(['lo cal']);
  });

  test('gives up without a word on a host that does not answer', async () => {
    const socket = join(temporaryFolder(), 'mute.sock');
    const mute = createServer((client) => client.on('error', () => undefined).resume());
    await once(mute.listen(socket), 'listening');
    onTestFinished(() => void mute.close());
    const env = { H: `unix:${socket}`, GANGWAY_COMPLETION_MS: '50' };
    const { type, home } = await typingIn(shell, { cwd: temporaryFolder(), env });
    const { words, screen } = await type('gangway --host $H ls share:/a\tb');
    expect(words.at(-1)).toBe('share:/ab');
    expect(screen).not.toMatch(/terminated|gangway:/i);
    expect(fs.existsSync(join(home, '.local/state/gangway/gangway.log'))).toBe(false);
  });
});
