// The real `gio` says what is right.
import { execFile, execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { applicationsFor } from '../../../electron/documents/applications/applications';
import { HEAD_BYTES, MediaTypes } from '../../../electron/documents/applications/media-types/media-types';
import { desktopEntry as entry, installDesktop } from '../../support/applications';
import { temporaryFolder, writeTree } from '../../support/host';
import { startJobs } from '../../support/jobs';
import { silentWav } from '../../support/media';

const BINARY = Buffer.from('01fe0000000000', 'hex');
const latin1 = (text: string) => Buffer.from(text, 'latin1');

const CONTENTS = [
  ...['words\n', '#!/bin/sh\n', '#!/usr/bin/env python3\n', '<?xml version="1.0"?>\n<a/>', '<!DOCTYPE html>\n<html>'],
  ...['%PDF-1.4\n', '<svg xmlns="http://www.w3.org/2000/svg"/>', '[Desktop Entry]\n', '[Unit]\n', 'diff -u a b\n'],
  ...[BINARY, gzipSync('a'), silentWav(0), fs.readFileSync('/bin/true').subarray(0, 200), latin1('caf\xe9\n')],
  ...[
    '\x89PNG\r\n\x1a\n',
    'PK\x03\x04\0\0',
    `OggS${'\0'.repeat(24)}\x01vorbis`,
    `G@\0\x10${'\0'.repeat(184)}`.repeat(6),
  ].map(latin1),
];

const baseEnv = () => ({ PATH: process.env.PATH, HOME: temporaryFolder(), LC_ALL: 'C.UTF-8', GIO_USE_VFS: 'local' });

function typesByGio(folder: string, env: NodeJS.ProcessEnv): Record<string, string> {
  const listing = execFileSync('gio', ['list', '-h', '-a', 'standard::content-type', folder], {
    env,
    encoding: 'utf8',
  });
  return Object.fromEntries(Array.from(listing.matchAll(/^(.*?)\t.*content-type=(.*)$/gm), ([, ...pair]) => pair));
}

test('a file has the type that gio gives it, for every ending in the database', async () => {
  const env = { ...baseEnv(), ...installDesktop(temporaryFolder(), {}) };
  writeTree(env.XDG_DATA_HOME, {
    'mime/packages/own.xml': `<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
      <mime-type type="application/x-own"><glob pattern="*.own"/><glob pattern="*.pl" weight="70"/>
      <magic><match type="string" value="OWN" mask="0xff00ff" offset="2:6"/></magic></mime-type></mime-info>`,
  });
  execFileSync('update-mime-database', [join(env.XDG_DATA_HOME, 'mime')], {
    env: { ...env, PKGSYSTEM_ENABLE_FSYNC: '0' },
  });
  const endings = new Set(fs.readFileSync('/usr/share/mime/globs2', 'utf8').match(/(?<=:\*)\.[\w.+-]+(?=$|:)/gm));
  expect(endings.size).toBeGreaterThan(500);
  const names = [
    'Makefile',
    'README',
    'README.md',
    'core',
    'CORE',
    'a.C',
    'b.c',
    'A.PNG',
    'A.TAR.GZ',
    'a.so.1',
    'a.own',
  ];
  const unclear = ['', '.unheard', '.ts', '.py', '.pl', '.ogg', '.html', '.iso', '.service', '.asc', '.json', '.m'];
  const files = Object.fromEntries([
    ...[...endings].map((ending, index) => [`file${ending}`, index % 2 ? BINARY : 'words\n']),
    ...names.map((name) => [name, 'words\n']),
    ...unclear.flatMap((ending) => [...CONTENTS, '    O-N'].map((bytes, index) => [`sample${index}${ending}`, bytes])),
  ]);
  const types = await MediaTypes.load(env);
  const ours = Object.keys(files).map((name) => [
    name,
    types.typeOf(name, Buffer.from(files[name]).subarray(0, HEAD_BYTES)),
  ]);
  const theirs = typesByGio(temporaryFolder(files), env);
  expect(
    ours.filter(([name, type]) => type !== theirs[name]).map(([name, type]) => `${name}: ${type}, not ${theirs[name]}`),
  ).toEqual([]);
});

const DESKTOP = {
  'system/applications/write.desktop': entry('Write', 'MimeType=text/plain;'),
  'system/applications/code.desktop': entry(
    'Code',
    'MimeType=text/x-csrc;application/x-shellscript;text/x-python;text/markdown;',
  ),
  'system/applications/paint.desktop': entry('Paint', 'MimeType=image/png;image/jpeg;image/gif;image/bmp;image/tiff;'),
  'system/applications/kde/view.desktop': entry('View', 'MimeType=image/png;image/jpeg;image/gif;\nNoDisplay=true'),
  'system/applications/play.desktop': entry('Play', 'MimeType=audio/x-flac;audio/mp3;audio/ogg;video/mp4;video/mp2t;'),
  'system/applications/pack.desktop': entry('Pack', 'MimeType=application/zip;application/x-gzip;application/x-tar;'),
  'system/applications/burn.desktop': entry('Burn', 'MimeType=application/x-cd-image;'),
  'system/applications/web.desktop': entry('Web', 'MimeType=text/html;application/xml;application/pdf;'),
  'system/applications/absent.desktop': entry('Absent', 'MimeType=application/pdf;\nTryExec=/nowhere/absent'),
  'system/applications/broken.desktop': entry('Broken', 'MimeType=application/pdf;', '/nowhere/broken %f'),
  'system/applications/ancient.desktop': entry('Ancient', 'MimeType=application/pdf;text/html;'),
  'system/applications/office.desktop': entry('Office', 'MimeType=text/csv;application/msword;application/rtf;'),
  'system/applications/defaults.list': '[Default Applications]\ntext/csv=write.desktop\nimage/gif=paint.desktop\n',
  'system/applications/mimeapps.list': '[Added Associations]\napplication/json=office.desktop\n',
  'data/applications/mimeapps.list': '[Removed Associations]\nimage/tiff=paint.desktop\n',
  'data/applications/ancient.desktop': entry('Ancient', 'Hidden=true'),
  'data/applications/office.desktop': entry('Office', 'MimeType=application/msword;'),
  'etc/mimeapps.list': '[Default Applications]\nimage/jpeg=paint.desktop\nimage/png=kde-view.desktop\n',
  'config/xfce-mimeapps.list':
    '[Default Applications]\ntext/markdown=web.desktop\n[Removed Associations]\nimage/bmp=paint.desktop\n',
  'config/kde-mimeapps.list': '[Default Applications]\ntext/plain=web.desktop\n',
  'config/mimeapps.list': `[Default Applications]
image/png=gone.desktop;paint.desktop;
text/markdown=code.desktop
application/x-pdf=absent.desktop;broken.desktop
text/plain=write.desktop
[Added Associations]
application/x-yaml=code.desktop;
application/yaml=code.desktop;
[Removed Associations]
application/x-shellscript=code.desktop;
text/x-tex=write.desktop;
`,
};

const ENDINGS =
  `py sh c h cpp yaml flac iso txt md csv tsv json xml html css js ts rs go java rb pl sql tex log ini toml png
  jpg gif bmp tiff svg webp mp3 ogg wav mp4 mkv pdf doc docx odt rtf zip tar tar.gz gz 7z deb jar`.split(/\s+/);

test('the default and the suited applications are those of gio', async () => {
  const env = { ...baseEnv(), ...installDesktop(temporaryFolder(), DESKTOP), XDG_CURRENT_DESKTOP: 'X-Own:XFCE' };
  const { disk, place } = await startJobs();
  writeTree(disk('share:/'), Object.fromEntries(ENDINGS.map((ending) => [`a.${ending}`, BINARY])));
  const [ours, theirs] = [{}, {}];
  for (const [name, type] of Object.entries(typesByGio(disk('share:/'), env))) {
    const [{ stdout }, applications] = await Promise.all([
      promisify(execFile)('gio', ['mime', type], { env }),
      applicationsFor(await place(`share:/${name}`), env),
    ]);
    const ids = (...fits: string[]) => applications.filter(({ fit }) => fits.includes(fit)).map(({ id }) => id);
    ours[name] = `${ids('default')[0]} of ${ids('default', 'suited').sort()}`;
    theirs[name] = `${/^Default.*: (.*)/.exec(stdout)?.[1]} of ${[...new Set(stdout.match(/\S+\.desktop/g))].sort()}`;
  }
  expect(Object.keys(ours)).toHaveLength(52);
  expect(ours).toEqual(theirs);
});
